"""What labels mean: the sides of a coin, and spellings that may be meant as one."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Hashable
from decimal import Decimal

from replicert.errors import quoted
from replicert.problems.messages import listed, warn

_COIN_WORDS = {
    **dict.fromkeys(["1", "true", "yes", "heads"], 1),
    **dict.fromkeys(["0", "false", "no", "tails"], 0),
}
COIN_SPELLINGS = "0/1, false/true, no/yes or tails/heads"
_DECIMAL = re.compile(r"-?(?:0|[1-9]\d{0,30})(?:\.\d{0,30}|,0{1,2})?(?:[eE][+-]?\d\d?)?", re.ASCII)
# How Python writes its numbers, to which truth values belong.
_NUMBER = re.compile(r"True|False|-?(?:inf|\d+(?:/\d+|\.\d+)?(?:[eE][+-]?\d+)?)", re.ASCII)
_TRUTH_SPELLINGS: dict[object, tuple[str, ...]] = {0: ("0", "False"), 1: ("1", "True")}
_SPACING = re.compile("[\\s\x00\xad\u200b-\u200f\u2060]+")


def plain_integer(label: object) -> str | None:
    """The integer that a program wrote as a float. A code such as 01 is not one.

    >>> plain_integer("3.0"), plain_integer("1.000e+00"), plain_integer("01"), plain_integer(2.5)
    ('3', '1', None, None)
    """
    if not _DECIMAL.fullmatch(text := str(label)):
        return None
    number = Decimal(text.replace(",", "."))
    return str(int(number)) if number == int(number) else None


def folded(label: object) -> str:
    """A label without its case, its spacing, a last full stop, or the zeros round an integer.

    >>> folded("New  York."), folded("01"), folded("1.0")
    ('newyork', '1', '1')
    """
    text = str(label)
    if not (text.isascii() and text.isalnum()):
        text = _SPACING.sub("", unicodedata.normalize("NFKC", text)).removesuffix(".")
    if text.isdigit():
        return text.lstrip("0") or "0"
    return plain_integer(text) or text.casefold()


def is_number(label: object) -> bool:
    """Whether a label is written as a number. Its type is no matter: a saved plan keeps text."""
    return bool(_NUMBER.fullmatch(str(label)) or plain_integer(folded(label)))


def equal_spellings(label: Hashable) -> tuple[str, ...]:
    """The other ways to write what a label equals: 1.0 and True both equal 1."""
    return (plain_integer(label) or str(label), *_TRUTH_SPELLINGS.get(label, ()))


def coin_side(label: object) -> int | None:
    """1 for a usual spelling of heads, 0 for one of tails, and otherwise None."""
    return _COIN_WORDS.get(plain_integer(label) or str(label).strip().casefold())


def point_out_lookalikes(labels: Collection[Hashable], owner: str) -> None:
    """Warn of labels that are one label once folded. `owner` says whose labels they are."""
    if groups := _lookalikes(labels):
        shown = listed(groups, lambda group: " and ".join(map(quoted, group[:4])), 5)
        warn(
            f"Some labels of {owner} differ only in case, spacing or the way a number is written, "
            f"and were kept apart: {shown}."
        )


def _lookalikes(labels: Collection[Hashable]) -> list[list[Hashable]]:
    # Most labels are their own folded form, and need no entry.
    changed: dict[str, list[Hashable]] = defaultdict(list)
    for label in labels:
        if (key := folded(label)) != label:
            changed[key].append(label)
    groups = ([key, *others] if key in labels else others for key, others in changed.items())
    return [group for group in groups if len(group) > 1]
