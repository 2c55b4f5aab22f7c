"""Many short decimals at once, to the same doubles as `float` gives, and several times quicker."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from replicert.files.blocks import Block

# Up to here, the digits as an integer and the power of ten are both exact doubles, so their
# quotient is rounded once and is the nearest double (Clinger, 1990).
_DIGITS = 15
_IN_NUMBERS = b"0123456789.-"
_POWERS = np.array([10**places for places in range(_DIGITS + 1)], dtype=np.float64)


def short_decimals(text: str, size: int) -> NDArray[np.float64] | None:
    """The numbers in ASCII text, if it is exactly `size` short decimals parted by single spaces.

    >>> short_decimals("-1.25 3 .5", 3).tolist(), short_decimals("1e3", 1)
    ([-1.25, 3.0, 0.5], None)
    """
    data = f"{text} ".encode()
    if len(data) > (_DIGITS + 3) * size or data.translate(None, _IN_NUMBERS + b" "):
        return None
    codes = np.frombuffer(data, np.uint8)
    ends, points = np.flatnonzero(codes == ord(" ")), np.flatnonzero(codes == ord("."))
    if len(ends) != size:
        return None
    starts = np.append(0, ends[:-1] + 1)
    is_minus = codes == ord("-")
    is_negative = is_minus[starts]
    # As many points as numbers must be one in each, which the next check confirms.
    owners = slice(None) if len(points) == size else ends.searchsorted(points)
    places = np.full(size, -1)
    places[owners] = ends[owners] - points - 1
    has_point = (places >= 0) & (places < ends - starts)
    digits = ends - starts - is_negative - has_point
    in_place = np.count_nonzero(has_point) + np.count_nonzero(is_negative)
    has_stray_mark = in_place != len(points) + np.count_nonzero(is_minus)
    if has_stray_mark or digits.min() < 1 or digits.max() > _DIGITS:
        return None
    integers = np.fromstring(data.translate(None, b".-"), np.int64, sep=" ")
    sizes = integers / _POWERS[places * has_point]
    values: NDArray[np.float64] = np.copysign(sizes, 0.5 - is_negative)
    return values


def decimal_block(lines: list[str], start: int, separator: str) -> Block | None:
    """The lines as a block with its `reals`, if they are rows of one length of short decimals."""
    whole = "\n".join(lines)
    if not lines or not whole.isascii():
        return None
    width = lines[0].count(separator) + 1
    marks = whole.encode().translate(None, _IN_NUMBERS).decode() + "\n"
    row = separator * (width - 1) + "\n"
    if len(marks) != len(row) * len(lines) or marks != row * len(lines):
        return None
    spaced = whole.replace(separator, " ").replace("\n", " ")
    if (values := short_decimals(spaced, width * len(lines))) is None:
        return None
    numbers, cells = range(start, start + len(lines)), _Unsplit(lines, separator)
    return Block(numbers, cells, width, width, is_bare=True, reals=values.reshape(-1, width))


class _Unsplit(Sequence[str]):
    """The cells of some lines, which are split only if they are looked at."""

    def __init__(self, lines: list[str], separator: str) -> None:
        self._lines = lines
        self._separator = separator

    @cached_property
    def _cells(self) -> list[str]:
        return self._separator.join(self._lines).split(self._separator)

    def __len__(self) -> int:
        return len(self._cells)

    def __getitem__(self, index: Any) -> Any:
        return self._cells[index]
