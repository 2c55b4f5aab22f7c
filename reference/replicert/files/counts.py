"""A column of counts, which makes each row stand for that many observations."""

from collections.abc import Sequence

import numpy as np

from replicert.errors import InputError
from replicert.files.grid import Cells, Grid
from replicert.files.numerals import Numerals

_QUICK_DIGITS = 18


class CountColumn:
    """Reads one column of a grid as whole numbers."""

    def __init__(self, grid: Grid, name: str) -> None:
        self.index = grid.find(name)
        self._grid = grid
        # As a count, 2.000 is as likely 2000 as 2; but where commas part cells, 2,000 is 2000.
        self._numerals = Numerals(grid.reading, "," if grid.sheet.separator == "," else "")

    def check_apart_from(self, columns: Sequence[int]) -> None:
        if self.index in columns:
            raise InputError(
                f"--column and --count-column both name column {self._grid.title(self.index)}; "
                "the counts must have a column of their own."
            )

    def values(self, cells: Sequence[str], numbers: Sequence[int]) -> list[int]:
        whole = "".join(cells)
        if (
            whole.isascii()
            and whole.isdigit()
            and all(cells)
            and max(map(len, cells)) <= _QUICK_DIGITS
        ):
            quick: list[int] = np.fromstring(" ".join(cells), np.int64, sep=" ").tolist()
            return quick
        # Each spelling is read once, at its first line.
        lines = dict(zip(reversed(cells), reversed(numbers), strict=True))
        self._numerals.learn(dict.fromkeys(cells))
        known = {
            cell: self._numerals.count(cell, self._grid.place(lines[cell], self.index))
            for cell in dict.fromkeys(cells)
        }
        return [known[cell] for cell in cells]


def without_rows(grid: Grid, cells: Cells, filled: Sequence[bool]) -> Cells:
    """Leave out, and record, the rows that are not `filled`."""
    empty = [number for number, kept in zip(cells.numbers, filled, strict=True) if not kept]
    grid.omissions.add("empty_cells", empty)
    return cells.only(filled)


def no_observations(grid: Grid, index: int) -> InputError:
    return InputError(
        f"Column {grid.title(index)} of {grid.sheet.name} has no values; choose another with "
        "--column."
    )
