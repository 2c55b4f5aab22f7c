"""What labels mean: the sides of a coin, and spellings that may be meant as one."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Iterable

_COIN_WORDS = {
    **dict.fromkeys(["1", "true", "yes", "heads"], 1),
    **dict.fromkeys(["0", "false", "no", "tails"], 0),
}
COIN_SPELLINGS = "0/1, false/true, no/yes or tails/heads"
_WHOLE = re.compile(r"\+?0*(\d+?)(?:[.,]0*)?")
_SPACING = re.compile("[\\s\x00\xad\u200b-\u200f\u2060]+")


def folded(label: object) -> str:
    """A label without its case, its spacing, or the zeros round a whole number.

    >>> folded("New  York"), folded("01"), folded("1.0")
    ('newyork', '1', '1')
    """
    text = _SPACING.sub("", unicodedata.normalize("NFKC", str(label))).casefold()
    whole = _WHOLE.fullmatch(text) if len(text) < 100 else None
    return whole[1] if whole else text


def coin_side(label: object) -> int | None:
    """1 for a usual spelling of heads, 0 for one of tails, and otherwise None."""
    return _COIN_WORDS.get(folded(label))


def lookalikes(labels: Iterable[Hashable]) -> list[list[Hashable]]:
    """The groups of labels that are one label once folded."""
    groups: dict[str, list[Hashable]] = defaultdict(list)
    first: dict[str, Hashable] = {}
    for label in labels:
        key = folded(label)
        if first.setdefault(key, label) is not label:
            groups[key].append(label)
    return [[first[key], *others] for key, others in groups.items()]
