"""Whether the first cell of a column of labels is its name, or a label like the rest."""

import re
from collections.abc import Callable, Mapping
from itertools import islice

from replicert.errors import InputError, quoted
from replicert.files.numerals import is_number
from replicert.files.words import names_labels
from replicert.problems.labels import coin_side, folded
from replicert.problems.messages import warn

# With this many of every other label, a label seen once and first is hardly chance.
_COMMON = 5
_JUDGED_LABELS = 10_000


def is_heading(
    word: str, place: str, below: Mapping[str, int], size: int, is_known: Callable[[str], bool]
) -> bool:
    """Judge `word` by the counts `below` it, among `size` labels of which some are known.

    A judgement on weak evidence is pointed out, and one on none is refused.
    """
    if word in below:
        return False
    unjudged = max(0, len(below) - _JUDGED_LABELS)
    below = dict(islice(below.items(), _JUDGED_LABELS))
    if folded(word) in (others := set(map(folded, below))):
        return False
    is_full = len(others) + unjudged >= size
    numbers = sum(label.isdigit() or is_number(label) for label in below)
    over_numbers = numbers == len(below)
    if numbers and is_number(word):
        return False
    if is_known(word):
        # A coin's column may be called "heads", over 0s and 1s.
        return is_full or (over_numbers and word.isalpha() and bool(coin_side(word)))
    is_name = names_labels(word) and not all(map(names_labels, below))
    if is_full or is_name or (over_numbers and not re.search(r"\b\d", word)):
        return True
    shape = _shape(word)
    is_alike = any(_shape(label) == shape for label in below)
    # A code like the others, such as w17 or FR.
    is_code = "9" in shape or (word.isupper() and {len(label) for label in below} == {len(word)})
    is_out_of_place = not is_alike or 2 * numbers > len(below) or min(below.values()) >= _COMMON
    if is_code and not is_out_of_place:
        return False
    if is_out_of_place or all(map(is_known, below)):
        warn(f"{place}, {quoted(word)}, was taken for a header; if it is data, give --no-header.")
        return True
    raise InputError(
        f"{place}, {quoted(word)}, may be a header or a label; give --header or --no-header."
    )


def _shape(label: str) -> str:
    """The runs of capitals, small letters and digits: "Ab12" is "Aa9"."""
    kinds = (
        "9" if c.isdigit() else "A" if c.isupper() else "a" if c.isalpha() else c for c in label
    )
    return re.sub(r"(.)\1+", r"\1", "".join(kinds))
