"""Counting the labels in a file, in memory that grows with the labels and not with the rows."""

import unicodedata
from array import array
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice

from replicert import limits
from replicert.errors import InputError, quoted
from replicert.files.account import Account
from replicert.files.counts import CountColumn, no_observations, without_rows
from replicert.files.grid import Cells, Grid, open_grid
from replicert.files.headings import is_heading
from replicert.files.numerals import is_number
from replicert.files.options import Reading
from replicert.files.sieve import total_error
from replicert.files.streams import FilePath
from replicert.files.words import may_mean_total, means_missing, means_total, names_labels
from replicert.problems.messages import listed, warn

composed = partial(unicodedata.normalize, "NFC")


class Tally:
    """The count of each label in a grid, and the line that it was first seen on."""

    def __init__(self, grid: Grid) -> None:
        self.counts: Counter[str] = Counter()
        self.rows = 0
        self.sheet = grid.sheet
        self._first_lines = array("q")

    def add(self, labels: list[str], numbers: Sequence[int], counts: list[int] | None) -> list[str]:
        """Count some rows, and return the labels that are new, in order."""
        before = len(self.counts)
        if counts is None:
            self.counts.update(labels)
        else:
            # A plain dict is much quicker to write to than a Counter.
            totals = dict.fromkeys(labels, 0)
            for label, count in zip(labels, counts, strict=True):
                totals[label] += count
            self.counts.update(totals)
        self.rows += len(labels)
        new = list(islice(reversed(self.counts), len(self.counts) - before))[::-1]
        if new:
            lines = dict(zip(reversed(labels), reversed(numbers), strict=True))
            self._first_lines.extend(map(lines.__getitem__, new))
            limits.LISTED_LABELS.check(
                len(self.counts), f"The part of {self.sheet.name} read so far"
            )
        return new

    def line(self, label: str) -> int:
        return self._first_lines[list(self.counts).index(label)]

    def place(self, label: str) -> str:
        return self.sheet.place(self.line(label))

    def located(self, label: str) -> str:
        return f"{quoted(label)} ({self.sheet.unit} {self.line(label):,})"


@dataclass(frozen=True)
class Expected:
    """What the problem knows of the labels: about how many, and some by name.

    `admit(tally, new)` raises an error if the new labels are too many.
    """

    size: int
    is_known: Callable[[str], bool]
    admit: Callable[[Tally, list[str]], None] = lambda tally, new: None


def read_labels(path: FilePath, reading: Reading, expected: Expected) -> Account:
    """The counts of a file with a row for each observation, or with a column of counts."""
    with open_grid(path, reading, several=reading.count_column is not None) as grid:
        counter = None if reading.count_column is None else CountColumn(grid, reading.count_column)
        indices = [_label_column(grid, counter), *([counter.index] if counter else [])]
        tally = Tally(grid)
        for cells in grid.read(indices):
            expected.admit(tally, _add(tally, grid, cells, counter))
    if not tally.counts:
        raise no_observations(grid, indices[0])
    has_header = bool(grid.names) and _keeps_header(grid, indices[0], tally, expected)
    total = tally.counts.total()
    limits.OBSERVATIONS.check(total, grid.sheet.name)
    if counter and reading.total_row != "keep":
        _refuse_total(tally, total)
    grid.point_out_lost_rows()
    name = grid.name(indices[0])
    _point_out_odd(tally, expected, name if has_header or names_labels(name) else "")
    count_column = counter.index if counter else None
    return Account(grid, has_header, indices[:1], count_column, tally.rows, total, tally.counts)


def _label_column(grid: Grid, counter: CountColumn | None) -> int:
    if len(grid.reading.columns) > 1:
        raise InputError("Labels come from one column, so give --column once for each file.")
    if grid.reading.columns:
        index = grid.find(grid.reading.columns[0])
        if counter:
            counter.check_apart_from([index])
        return index
    columns = [k for k in grid.filled_columns() if not counter or k != counter.index]
    if not columns:
        raise InputError(f"There is no column of labels in {grid.sheet.name}, beside the counts.")
    columns = grid.without_index(columns, 1)
    if len(columns) == 1:
        return columns[0]
    raise InputError(
        f"There are {len(columns):,} columns in {grid.sheet.name}, read as {grid.sheet.form}: "
        f"{listed(columns, grid.title)}; choose the outcomes with --column, and any counts with "
        "--count-column, or give --separator none if each line is one label."
    )


def _add(tally: Tally, grid: Grid, cells: Cells, counter: CountColumn | None) -> list[str]:
    if not all(map(all, cells.columns)):
        cells = without_rows(grid, cells, list(map(all, zip(*cells.columns, strict=True))))
    labels = cells.columns[0]
    # An accent may be stored with its letter or after it, and nobody can see which.
    if not "".join(labels).isascii():
        labels = list(map(composed, labels))
    counts = counter.values(cells.columns[1], cells.numbers) if counter else None
    return tally.add(labels, cells.numbers, counts)


def _keeps_header(grid: Grid, index: int, tally: Tally, expected: Expected) -> bool:
    """Settle a doubtful header, and count it if it is data."""
    header, word = grid.layout.header, composed(grid.name(index))
    if header is None or not grid.layout.doubtful or not word:
        return True
    place = grid.sheet.place(header.number)
    if is_heading(word, place, tally.counts, expected.size, expected.is_known):
        return True
    expected.admit(tally, tally.add([word], [header.number], None))
    return False


def _refuse_total(tally: Tally, total: int) -> None:
    """A row of totals that is not the last one shows itself by its count."""
    for label, count in tally.counts.items():
        if 2 * count == total and len(tally.counts) > 2:
            if may_mean_total(label):
                raise total_error(tally.place(label), label)
            if len(tally.counts) > 3 and label == next(reversed(tally.counts)):
                warn(
                    f"{tally.place(label)} has {quoted(label)}, whose count is the sum of the "
                    "others; if it is a row of totals, give --total-row skip."
                )


def _point_out_odd(tally: Tally, expected: Expected, header: str) -> None:
    suspects = dict.fromkeys([*_odd_ones(tally.counts), header])
    if odd := [x for x in suspects if x in tally.counts and not expected.is_known(x)]:
        found = listed(odd, tally.located, 5)
        warn(f"Counted as labels in {tally.sheet.name}, though they may not be data: {found}.")


def _odd_ones(counts: Mapping[str, int]) -> list[str]:
    """A few words among numbers, marks of missing values, and a lone total."""
    others = [label for label in counts if not label.isdigit()]
    words = list(islice((label for label in others if not is_number(label)), 4))
    if len(words) <= 3 and len(words) < len(counts) / 2:
        return words
    short = (label for label in others if len(label) < 12 and len(counts) > 2)
    return [x for x in short if means_missing(x) or (counts[x] == 1 and means_total(x))]
