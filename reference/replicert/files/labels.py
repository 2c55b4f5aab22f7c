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

_RARE = 10

composed = partial(unicodedata.normalize, "NFC")


class Tally:
    """The count of each label in a grid, and the line that it was first seen on."""

    def __init__(self, grid: Grid) -> None:
        self.counts: Counter[str] = Counter()
        self.rows = 0
        self.last_line = 0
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
        self.last_line = max([self.last_line, *numbers[-1:]])
        new = list(islice(reversed(self.counts), len(self.counts) - before))[::-1]
        position = 0
        for label in new:
            position = labels.index(label, position)
            self._first_lines.append(numbers[position])
        limits.LISTED_LABELS.check(len(self.counts), f"The part of {self.sheet.name} read so far")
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
        _check_totals(tally, total, is_complete=not grid.omissions.counts["empty_cells"])
    if not grid.layout.doubtful:
        grid.point_out_odd_header()
    grid.point_out_lost_rows()
    name = grid.name(indices[0])
    is_name = has_header or names_labels(name) or _is_rare(name, tally.counts)
    _point_out_odd(tally, expected, name if is_name else "")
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
    whole = ", or give --separator none if each line is one label" * bool(grid.sheet.separator)
    raise InputError(
        f"There are {len(columns):,} columns in {grid.sheet.name}, read as {grid.sheet.form}: "
        f"{listed(columns, grid.title)}; choose the outcomes with --column, and any counts with "
        f"--count-column{whole}."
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


def _check_totals(tally: Tally, total: int, is_complete: bool) -> None:
    """A row of totals anywhere is the largest. `is_complete` says that no row lacked a cell."""
    label = max(tally.counts, key=tally.counts.__getitem__)
    is_sum = 2 * tally.counts[label] == total and len(tally.counts) > 2
    is_last = is_complete and tally.line(label) == tally.last_line
    if is_sum and may_mean_total(label):
        raise total_error(tally.place(label), label, is_last=is_last)
    if means_total(label):
        reason = "which was counted as a label"
    elif is_sum and len(tally.counts) > 3 and label == next(reversed(tally.counts)):
        reason = "whose count is the sum of the others"
    else:
        return
    remedy = "give --total-row skip" if is_last else "remove it"
    warn(f"{tally.place(label)} has {quoted(label)}, {reason}; if it is a row of totals, {remedy}.")


def _is_rare(label: str, counts: Mapping[str, int]) -> bool:
    """Whether a label is far rarer than any other, as the header of files joined end to end is."""
    others = (count for other, count in counts.items() if other != label)
    return len(counts) > 2 and label in counts and all(n >= _RARE * counts[label] for n in others)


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
