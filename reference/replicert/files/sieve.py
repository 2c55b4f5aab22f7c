"""Which rows of a table are data, and not empty rows, comments, headers again or totals."""

from collections.abc import Iterator, Sequence
from itertools import chain, compress

from replicert.errors import InputError, quoted
from replicert.files.blocks import Block, Row, Sheet
from replicert.files.layout import Layout
from replicert.files.numerals import is_number
from replicert.files.omissions import Kind, Omissions
from replicert.files.options import Reading
from replicert.files.words import COMMENT_STARTS, is_comment, may_mean_total, means_total
from replicert.problems.messages import counted, listed, warn

_SPARE_COLUMNS = 8


class Sieve:
    """Sorts the rows of each block in turn. `rows` are the file's first, header and all.

    `width` is the most cells that a row may fill.
    """

    def __init__(
        self, sheet: Sheet, reading: Reading, layout: Layout, names: list[str], rows: Sequence[Row]
    ) -> None:
        self._sheet = sheet
        self._reading = reading
        self._first_rows = rows[layout.above :]
        self._above = rows[layout.above - 1].number if layout.above else 0
        # Empty lines between a title and the data are layout; under a header they may be cells.
        self._counted_from = self._above if layout.header else self._first_rows[0].number
        self._header = [] if layout.doubtful or len(names) < 2 else names
        self._is_header_numeric = bool(self._header) and all(map(is_number, self._header))
        model = layout.header or self._first_rows[0]
        # A row may leave out the empty cells at its end, but aligned text cannot show any.
        self._fewest = len(names) or len(model.cells)
        self.width = self._fewest if sheet.aligned else max(model.length, len(names))
        self._is_records = sheet.names is not None
        self._has_warned = False
        # The first and the number of the empty rows since the last row of data.
        self._gap = (0, 0)
        self.omissions = Omissions(sheet)
        above = [row.number for row in rows[: layout.above] if row is not layout.header]
        self.omissions.add("rows_above", above)

    def data_rows(self, block: Block, key_index: int, key: list[str]) -> list[bool]:
        """Which rows are data. `key` is one column's cells; most rows are judged by it alone."""
        kept = [True] * len(block)
        empty = list(block.blank)
        for index in sorted(set(self._suspects(block, key_index, key))):
            row = block.row(index)
            kind = "rows_above" if row.number <= self._above else self._kind(row)
            kept[index] = kind is None
            if kind == "empty_rows":
                empty.append(row.number)
            elif kind not in (None, "rows_above"):
                self.omissions.add(kind, [row.number])
        empty = sorted(number for number in empty if number > self._counted_from)
        self._count_empty(empty, block.numbers[_last(kept)] if any(kept) else 0)
        return kept

    def is_all_data(self, block: Block) -> bool:
        """Whether a block that holds only numbers can be taken whole, with no look at its rows."""
        is_full = block.width == self._fewest == self.width
        is_below = block.numbers[0] > self._above
        return self._is_records or (is_full and is_below and not self._is_header_numeric)

    def all_rows(self, block: Block) -> list[bool]:
        self._count_empty([], block.numbers[-1])
        return [True] * len(block)

    def _count_empty(self, numbers: list[int], last_data: int) -> None:
        """Empty rows count only once data follows them."""
        first, count = self._gap
        if last_data:
            self.omissions.add("empty_rows", [first] if count else [], count)
            self.omissions.add("empty_rows", [number for number in numbers if number < last_data])
            numbers, count = [number for number in numbers if number > last_data], 0
        self._gap = (first if count or not numbers else numbers[0], count + len(numbers))

    def _suspects(self, block: Block, key_index: int, key: list[str]) -> Iterator[int]:
        """The rows that need a look of their own, which is slow."""
        everything = range(len(block))
        if self._is_records or not block:
            return
        if block.numbers[0] <= self._above:
            yield from (k for k in everything if block.numbers[k] <= self._above)
        for odd in {"", *self._header[key_index : key_index + 1]}:
            if odd in key:
                yield from compress(everything, map(odd.__eq__, key))
        first = [] if block.is_bare else key if key_index == 0 else block.column(0)
        if any(map("".join(first).__contains__, COMMENT_STARTS)):
            yield from compress(everything, map(is_comment, first))
        lengths = block.lengths or [block.width] * len(block)
        if block.lengths or block.width < self._fewest:
            yield from compress(everything, map(self._fewest.__gt__, lengths))
        if block.width > self.width + _SPARE_COLUMNS:
            yield from compress(everything, map(self.width.__lt__, lengths))
        else:
            for spare in range(self.width, block.width):
                yield from compress(everything, block.column(spare))

    def _kind(self, row: Row) -> Kind | None:
        if not row.cells:
            return "empty_rows"
        # A full row that begins with # is data, and so is a lone #.
        if is_comment(row.cells[0]) and (
            len(row.cells) != self._fewest or (self._fewest == 1 and len(row.cells[0]) > 2)
        ):
            return "comments"
        if row.cells == self._header:
            return "repeated_headers"
        if len(row.cells) > self.width or (row.length < self._fewest and self._sheet.aligned):
            remedy = self._reading.remedy(", or give --separator or --skip", "")
            cause = (
                "put quotes round a cell that holds the separator"
                if len(row.cells) > self.width
                else 'write "" for an empty cell, which spaces cannot show'
            )
            raise InputError(f"{self._uneven(row)}; correct that row, or {cause}{remedy}.")
        if row.length < self._fewest and not self._has_warned:
            self._has_warned = True
            warn(f"{self._uneven(row)}; in such rows, the last cells were taken to be empty.")
        return None

    def _uneven(self, row: Row) -> str:
        cells = len(row.cells) if len(row.cells) > self.width else row.length
        return (
            f"{self._sheet.place(row.number)} has {counted(cells, 'cell')}, but the table, read "
            f"as {self._sheet.form}, has {counted(self._fewest, 'column')}"
        )

    def check_last(self, block: Block, kept: list[bool]) -> None:
        """Stop at a last row that is marked as a total, unless the user said what it is."""
        last = _last(kept)
        number, cells, _ = block.row(last)
        if self._reading.total_row == "skip":
            kept[last] = False
            self.omissions.add("total_rows", [number])
            if cells[0] and not any(map(may_mean_total, cells)):
                warn(
                    f"{self._sheet.place(number)}, {listed(cells, most=5)}, was left out by "
                    "--total-row skip, though no word marks it as a row of totals."
                )
        elif self._reading.total_row is None and self._fewest > 1:
            column, word = next(((k, cell) for k, cell in enumerate(cells) if cell), (0, ""))
            first = (r.cells[column : column + 1] for r in self._first_rows if r.number < number)
            if means_total(word) and word not in chain(*first, block.column(column)[:last]):
                raise total_error(self._sheet.place(number), word, is_last=True)


def _last(kept: list[bool]) -> int:
    return len(kept) - 1 - kept[::-1].index(True)


def total_error(place: str, word: str, *, is_last: bool) -> InputError:
    skip = "--total-row skip to leave it out, or " if is_last else ""
    return InputError(
        f"{place} has {quoted(word)}, and looks like a row of totals; remove it, or give "
        f"{skip}--total-row keep if it is data."
    )
