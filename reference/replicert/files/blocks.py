"""Rows of text cells, some thousands at a time: what every format is turned into."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple

from numpy.typing import NDArray

_PADDED_CELLS = 2**21


class Row(NamedTuple):
    """A row's line number, and its cells without padding or empty cells at the end.

    `length` counts those empty cells too.
    """

    number: int
    cells: list[str]
    length: int


class TypedNumber(str):
    """A cell that its format stores as a number, so that its point is a decimal point."""

    __slots__ = ()


@dataclass(frozen=True)
class Block:
    """Rows laid end to end in `cells`, `stride` apart, so that a column is one quick slice.

    Rows shorter than `width` are padded, and then `lengths` has their true lengths. `blank` lists
    the empty lines that were left out.
    """

    numbers: Sequence[int]
    cells: Sequence[str]
    width: int
    stride: int
    lengths: Sequence[int] = ()
    blank: Sequence[int] = ()
    # Whether no cell has padding or begins a comment.
    is_bare: bool = False
    # The same rows as numbers, where the format stores them so, or text gives them with a point.
    reals: NDArray[Any] | None = None

    def __len__(self) -> int:
        return len(self.numbers)

    def column(self, index: int) -> list[str]:
        """The cells of one column, without padding."""
        if index >= self.width:
            return [""] * len(self)
        cells = self.cells[index :: self.stride]
        # Stripping would turn a TypedNumber into plain text.
        return list(
            cells if self.is_bare or isinstance(self.cells, tuple) else map(str.strip, cells)
        )

    def row(self, index: int) -> Row:
        start, length = index * self.stride, self.lengths[index] if self.lengths else self.width
        return Row(self.numbers[index], trimmed(self.cells[start : start + length]), length)

    def rows(self) -> Iterator[Row]:
        return map(self.row, range(len(self)))


def trimmed(cells: Sequence[str]) -> list[str]:
    """Cells without their padding, and without the empty ones at the end."""
    kept = [cell if isinstance(cell, TypedNumber) else cell.strip() for cell in cells]
    while kept and not kept[-1]:
        kept.pop()
    return kept


def blocks_of(
    numbers: Sequence[int],
    rows: Sequence[Sequence[str]],
    blank: Sequence[int] = (),
    hold: Callable[[Any], Sequence[str]] = list,
) -> Iterator[Block]:
    """Rows of any lengths as blocks. With `hold=tuple`, cells are kept just as they are."""
    lengths = list(map(len, rows))
    width = max([1, *lengths])
    if width * len(rows) > _PADDED_CELLS and len(rows) > 1:
        half = len(rows) // 2
        yield from blocks_of(numbers[:half], rows[:half], blank, hold)
        yield from blocks_of(numbers[half:], rows[half:], (), hold)
    elif lengths.count(width) == len(rows):
        yield Block(numbers, hold(chain.from_iterable(rows)), width, width, (), blank)
    else:
        padded = ([*row, *[""] * (width - len(row))] for row in rows)
        yield Block(numbers, hold(chain.from_iterable(padded)), width, width, lengths, blank)


@dataclass(frozen=True)
class Sheet:
    """The rows of a file, before anything is known of its header.

    `names` are the columns' names if the format holds them apart from the rows, and empty if it
    can hold none. `separator` is that of delimited text.
    """

    name: str
    form: str
    blocks: Iterator[Block] = field(repr=False)
    unit: str = "line"
    names: list[str] | None = None
    separator: str | None = None

    @property
    def aligned(self) -> bool:
        """Whether spaces part the columns, so that an empty cell cannot be shown."""
        return self.separator is not None and self.separator.strip(" ") == ""

    @property
    def usual_mark(self) -> str:
        """A point, unless the format is often written in countries that group digits by it."""
        return "" if self.separator == ";" or (self.unit == "row" and self.names is None) else "."

    def place(self, number: int) -> str:
        """A line, to begin a sentence with."""
        return f"{self.unit.capitalize()} {number:,} of {self.name}"
