"""Numbers as spreadsheets write them: decimal commas, marks between thousands, exponents."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from replicert import limits
from replicert.errors import InputError, quoted
from replicert.exact.numbers import exact
from replicert.files.blocks import TypedNumber
from replicert.files.decimals import short_decimals
from replicert.files.options import Reading


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    marks = f"[{thousands} '’]"
    # The second kind of grouping is the Indian one, as in 12,34,567.
    grouped = rf"[1-9]\d{{0,2}}(?:{marks}\d{{3}})+|[1-9]\d?(?:{marks}\d\d)+{marks}\d{{3}}"
    plain = rf"(?:\d+(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?"
    return re.compile(rf"[+-]?(?:{plain}|(?:{grouped})(?:[{decimal}]\d*)?)", re.ASCII)


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_TO_PLAIN = {
    "point": str.maketrans("", "", ", '’"),
    "comma": str.maketrans(",", ".", ". '’"),
}
_RATIO = re.compile(r"\d+\s*/\s*\d+", re.ASCII)


def _readings(cell: str) -> dict[str, str]:
    """The cell as a plain decimal, under each decimal mark that fits it."""
    if isinstance(cell, TypedNumber):
        return dict.fromkeys(_PATTERNS, str(cell))
    if not cell.isascii():
        # Only spaces and full-width forms are folded: a full normalisation would make 10² 102.
        wide = (
            unicodedata.normalize("NFKC", c) if c.isspace() or c > "\uff00" else c for c in cell
        )
        cell = "".join(wide).replace("−", "-")
    return {
        mark: cell.translate(_TO_PLAIN[mark])
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(cell)
    }


def is_number(cell: str) -> bool:
    """Whether a cell is a number under either decimal mark, a percentage or a ratio."""
    return bool(_readings(cell.removesuffix("%").rstrip()) or _RATIO.fullmatch(cell))


class Numerals:
    """Reads the numbers of one file, under one decimal mark.

    The mark comes from the user, or else from a cell that fits one mark alone. Without either, a
    cell such as 1,234 or 1.234 is refused, unless its mark is `usual`: then it is read as in
    English. Each method takes the `place` of its cell, to begin a message with.
    """

    def __init__(self, reading: Reading, usual: str) -> None:
        self.mark = reading.decimal
        self._usual = usual
        self._reading = reading

    def _assume(self, text: str) -> None:
        if self.mark is None and [mark for mark in ".," if mark in text] == [self._usual]:
            self.mark = "point"

    def learn(self, cells: Iterable[str]) -> None:
        """Look for a cell that shows which the decimal mark is."""
        if self.mark is None:
            marked = (c for c in cells if ("." in c or "," in c) and type(c) is not TypedNumber)
            fits = (_readings(cell.rstrip("% ")) for cell in marked)
            self.mark = next((mark for fit in fits if len(fit) == 1 for mark in fit), None)

    def plain(self, cell: str, place: str, wanted: str) -> str:
        """The cell with a decimal point and no other mark. `wanted` says what it must be."""
        limits.NUMBER_DIGITS.check(len(cell), place)
        readings = _readings(cell)
        if not readings:
            found = f"has {quoted(cell)}" if cell else "is empty"
            raise InputError(f"{place} {found}, but must be {wanted}; correct or remove it.")
        if len(readings) == 2 and readings["point"] == readings["comma"]:
            return readings["point"]
        if self.mark is None and len(readings) == 1:
            (self.mark,) = readings
        self._assume(cell)
        if self.mark in readings:
            return readings[self.mark]
        if self.mark is not None:
            raise InputError(
                f"{place} has {quoted(cell)}, but the file is being read with a decimal "
                f"{self.mark}; write every number one way"
                + self._reading.remedy(", or give --decimal point or --decimal comma.", ".")
            )
        remedy = self._reading.remedy(
            "give --decimal point or --decimal comma",
            "leave out the mark between thousands, or add a 0 after the last decimal",
        )
        raise InputError(
            f"{place} has {quoted(cell)}, which is {readings['point']} with a decimal point and "
            f"{readings['comma']} with a decimal comma; {remedy}."
        )

    def quick_reals(self, cells: Sequence[str]) -> NDArray[np.float64] | None:
        """All the cells at once, or None if any needs the care of `plain`."""
        whole = " ".join(cells)
        self._assume(whole)
        # Python's own syntax for numbers also has underscores and other scripts' digits.
        if not whole.isascii() or "_" in whole or ("." in whole and self.mark != "point"):
            return None
        if self.mark == "comma":
            whole = whole.replace(",", ".")
        if (values := short_decimals(whole, len(cells))) is not None:
            return values
        if self.mark == "comma" and len(changed := whole.split(" ")) == len(cells):
            cells = changed
        try:
            return np.fromiter(map(float, cells), np.float64, len(cells))
        except ValueError:
            return None

    def count(self, cell: str, place: str) -> int:
        wanted = "a count: a whole number, 0 or more"
        number = exact(self.plain(cell, place, wanted), place)
        if number < 0 or number.denominator != 1:
            raise InputError(f"{place} has {quoted(cell)}, but must be {wanted}.")
        limits.OBSERVATIONS.check(int(number), place)
        return int(number)

    def weight(self, cell: str, place: str) -> Fraction:
        wanted = "a weight: a number, 0 or more"
        if cell.endswith("%"):
            number = exact(self.plain(cell[:-1].rstrip(), place, wanted), place) / 100
        else:
            number = exact(
                cell if _RATIO.fullmatch(cell) else self.plain(cell, place, wanted), place
            )
        if number < 0:
            raise InputError(f"{place} has {quoted(cell)}, but must be {wanted}.")
        return number
