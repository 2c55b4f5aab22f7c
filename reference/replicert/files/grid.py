"""A table with named columns, read a block at a time. Every row left out is accounted for."""

import difflib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, compress
from typing import Any

from numpy.typing import NDArray

from replicert import limits
from replicert.errors import InputError, quoted
from replicert.files.blocks import Block, Row, Sheet
from replicert.files.formats import open_sheet
from replicert.files.layout import Layout, counts_rows, find_layout, may_be_data
from replicert.files.numerals import is_number
from replicert.files.options import Reading, is_position
from replicert.files.sieve import Sieve
from replicert.files.streams import FilePath
from replicert.files.words import means_missing, name_key
from replicert.problems.messages import listed, warn

_JUDGED_ROWS = 200
_JUDGED_CELLS = 20_000
_JUDGED_LINES = 10_000


@dataclass(frozen=True)
class Cells:
    """Some rows of the chosen columns, as text or, if the format stores numbers, as those."""

    numbers: Sequence[int]
    columns: list[list[str]]
    reals: NDArray[Any] | None = None

    def only(self, kept: Sequence[bool]) -> "Cells":
        if all(kept):
            return self
        columns = [list(compress(column, kept)) for column in self.columns]
        reals = None if self.reals is None else self.reals[list(kept)]
        return Cells(list(compress(self.numbers, kept)), columns, reals)


class Grid:
    """The table in a sheet. `first_rows` are its first rows of data, for judging its columns."""

    def __init__(self, sheet: Sheet, reading: Reading) -> None:
        self.sheet = sheet
        self.reading = reading
        rows, self._blocks = _preview(sheet)
        if not rows:
            raise InputError(f"There is no data in {sheet.name}: it is empty.")
        self.layout = Layout(None, 0) if sheet.names is not None else find_layout(rows, reading)
        header = self.layout.header
        self.first_rows = rows[self.layout.above :]
        if not self.first_rows:
            raise InputError(
                f"{sheet.place(rows[-1].number)} is a header or a title, with no rows of data "
                "below it; a table has one row for each observation or label."
            )
        self.names = self._names(header)
        self._sieve = Sieve(sheet, reading, self.layout, self.names, rows)
        self.width, self.omissions = self._sieve.width, self._sieve.omissions

    def _names(self, header: Row | None) -> list[str]:
        if header is None:
            return self.sheet.names or []
        # Between commas, a cell too many may be half of a number such as 2,000.
        may_lack_name = self.sheet.separator == "\t" and header.length == len(header.cells)
        if not (self.sheet.aligned or may_lack_name):
            return header.cells
        # NumPy writes a comment mark before the names, and R a number before each row.
        names = header.cells[1:] if header.cells[0] == "#" and self.sheet.aligned else header.cells
        is_longer = all(len(row.cells) == len(names) + 1 for row in self.first_rows)
        return ["", *names] if is_longer and counts_rows(self.first_cells(0)) else names

    def name(self, index: int) -> str:
        return self.names[index] if index < len(self.names) else ""

    def title(self, index: int) -> str:
        """What messages call a column: its name, or else its position."""
        return quoted(self.name(index)) if self.name(index) else str(index + 1)

    def place(self, number: int, index: int) -> str:
        """A cell, to begin a sentence with."""
        return f"{self.sheet.place(number)}, column {self.title(index)},"

    def first_cells(self, index: int) -> list[str]:
        return [row.cells[index] if index < len(row.cells) else "" for row in self.first_rows]

    def holds_words(self, index: int) -> bool:
        """Whether a column has text and no number, so that it cannot be meant as numbers."""
        cells = [cell for cell in self.first_cells(index) if not means_missing(cell)]
        return any(cells) and not any(map(is_number, cells))

    def filled_columns(self) -> list[int]:
        """The columns that have a name or a value."""
        used = {k for row in self.first_rows for k, cell in enumerate(row.cells) if cell}
        return [k for k in range(self.width) if k in used or self.name(k)]

    def without_index(self, columns: list[int], most: int) -> list[int]:
        """Leave out a column that only numbers the rows, if there are more than `most`."""
        if len(columns) <= most or not self.names:
            return columns
        keys = {index: name_key(self.name(index)) for index in columns}
        unnamed = (k for k in columns if keys[k] in ("", "index", "id", "row", "unnamed:0"))
        found = [k for k in columns if keys[k] == "rownames"] or [
            k for k in unnamed if counts_rows(self.first_cells(k))
        ]
        return [index for index in columns if index not in found[:1]]

    def find(self, wanted: str) -> int:
        """The column of a name, in any case or spacing, or at a position counted from 1."""
        found = [k for k, name in enumerate(self.names) if name == wanted.strip()] or [
            k for k, name in enumerate(self.names) if name_key(name) == name_key(wanted)
        ]
        if len(found) > 1:
            raise InputError(
                f"Columns {listed([k + 1 for k in found], str)} of {self.sheet.name} are all "
                f"named {quoted(wanted)}; choose one by its number."
            )
        if found or (is_position(wanted) and 0 < int(wanted) <= self.width):
            return found[0] if found else int(wanted) - 1
        keys = {name_key(name): name for name in self.names[:1000]}
        near = difflib.get_close_matches(name_key(wanted), keys, 1)
        hint = f" Did you mean {quoted(keys[near[0]])}?" if near else ""
        raise InputError(
            f"There is no column {quoted(wanted)} in {self.sheet.name}, read as {self.sheet.form}; "
            f"choose among {listed(self.filled_columns(), self.title)}, by name or by number "
            f"from 1.{hint}"
        )

    def point_out_odd_header(self) -> None:
        """Warn of a header that was guessed, if it may be a row of data."""
        header = self.layout.header
        if header and not (self.reading.header or self.reading.names) and may_be_data(header.cells):
            warn(
                f"{self.sheet.place(header.number)}, {listed(header.cells, most=5)}, was taken for "
                "a header; if it is data, "
                + self.reading.remedy("give --no-header.", "put a header of words above it.")
            )

    def point_out_lost_rows(self) -> None:
        """Warn of the rows left out that may have been observations."""
        self.omissions.point_out("empty_cells", "comments")
        if self.width == 1:
            self.omissions.point_out("empty_rows")

    def read(
        self, indices: Sequence[int], takes_reals: Callable[[], bool] = lambda: False
    ) -> Iterator[Cells]:
        """The cells of some columns: as numbers if a block has them and the caller takes them."""
        held: tuple[Block, list[bool], Cells] | None = None
        for block in self._blocks:
            if block.reals is not None and takes_reals() and self._sieve.is_all_data(block):
                cells = Cells(block.numbers, [], block.reals[:, indices])
                kept = self._sieve.all_rows(block)
            else:
                cells = Cells(block.numbers, [block.column(index) for index in indices])
                kept = self._sieve.data_rows(block, indices[0], cells.columns[0])
            # A block waits for the next, since the last row of all may be a row of totals.
            if any(kept):
                if held is not None:
                    yield held[2].only(held[1])
                held = block, kept, cells
        if held is not None:
            self._sieve.check_last(*held[:2])
            yield held[2].only(held[1])


def _preview(sheet: Sheet) -> tuple[list[Row], Iterable[Block]]:
    """The first rows that are not empty, and all the blocks."""
    rows: list[Row] = []
    seen: list[Block] = []
    cells = lines = 0
    for block in sheet.blocks:
        seen.append(block)
        for row in (row for row in block.rows() if row.cells):
            rows.append(row)
            cells += len(row.cells)
            if len(rows) >= _JUDGED_ROWS or (cells > _JUDGED_CELLS and len(rows) > 5):
                return rows, chain(seen, sheet.blocks)
        # Spreadsheets can end in a million empty rows, which must not all be held.
        lines += len(block) + len(block.blank)
        if lines > _JUDGED_LINES and len(rows) > 1:
            break
        limits.LEADING_LINES.check(lines, f"The top of {sheet.name}", "remove the empty ones")
    return rows, chain(seen, sheet.blocks)


@contextmanager
def open_grid(path: FilePath, reading: Reading, several: bool) -> Iterator[Grid]:
    """The table in a file. `several` says that the caller needs more than one column."""
    with open_sheet(path, reading, several) as sheet:
        yield Grid(sheet, reading)
