"""Real-valued observations from a file, kept in a scratch file and not in memory."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import IO

import numpy as np

from replicert import limits
from replicert.errors import InputError, quoted
from replicert.files.account import Account
from replicert.files.counts import CountColumn, no_observations, without_rows
from replicert.files.grid import Cells, Grid, open_grid
from replicert.files.layout import counts_rows
from replicert.files.numerals import Numerals
from replicert.files.options import Reading
from replicert.files.scratch import append
from replicert.files.streams import FilePath
from replicert.problems.messages import counted, listed, warn
from replicert.problems.points import Matrix

_FINITE = "a finite number"
_COPIED_VALUES = 2**18


class StoredRows:
    """A matrix of doubles in a file: written a block at a time, and then read by slices."""

    def __init__(self, file: IO[bytes], dim: int) -> None:
        self._file = file
        self._dim = dim
        self._size = 0

    @property
    def shape(self) -> tuple[int, ...]:
        return self._size, self._dim

    def extend(self, rows: Matrix) -> None:
        append(self._file, rows.tobytes())
        self._size += len(rows)

    def __getitem__(self, rows: slice, /) -> Matrix:
        start, stop, _ = rows.indices(self._size)
        self._file.seek(8 * self._dim * start)
        return np.frombuffer(self._file.read(8 * self._dim * (stop - start))).reshape(-1, self._dim)


def read_points(path: FilePath, reading: Reading, store: StoredRows) -> Account:
    """Add a file's points to `store`. Each number becomes the double nearest to it."""
    dim = store.shape[1]
    reading = replace(reading, reals=reading.count_column is None)
    with open_grid(path, reading, several=dim > 1 or reading.count_column is not None) as grid:
        counter = None if reading.count_column is None else CountColumn(grid, reading.count_column)
        columns = _coordinates(grid, dim, counter)
        numerals = Numerals(reading, grid.sheet.usual_mark)

        def takes_reals() -> bool:
            return reading.reals and (grid.sheet.separator is None or numerals.mark == "point")

        rows = 0
        for cells in grid.read([*columns, *([counter.index] if counter else [])], takes_reals):
            cells = _without_empty(grid, cells, dim)
            points = _points(grid, cells, columns, numerals)
            rows += len(points)
            counts = counter.values(cells.columns[-1], cells.numbers) if counter else None
            for part in [points] if counts is None else _repeated(points, counts, store):
                store.extend(part)
    if not rows:
        raise no_observations(grid, columns[0])
    grid.point_out_odd_header()
    grid.point_out_lost_rows()
    count_column = counter.index if counter else None
    return Account(grid, bool(grid.names), columns, count_column, rows, store.shape[0])


def _coordinates(grid: Grid, dim: int, counter: CountColumn | None) -> list[int]:
    if wanted := grid.reading.columns:
        columns = [grid.find(name) for name in wanted]
        if len(set(columns)) != dim or len(columns) != dim:
            raise InputError(
                f"--column names {counted(len(set(columns)), 'different column')} in "
                f"{len(columns):,} uses, but dim is {dim:,}; name each coordinate once."
            )
        if counter:
            counter.check_apart_from(columns)
        return columns
    filled = [k for k in grid.filled_columns() if not counter or k != counter.index]
    columns = grid.without_index(filled, dim) if filled else []
    if len(columns) > dim:
        columns = [k for k in columns if not grid.holds_words(k)]
    if len(columns) != dim:
        commas = ", or --separator none if its commas are decimal" * (dim == 1)
        raise InputError(
            f"Read as {grid.sheet.form}, {grid.sheet.name} has {counted(len(filled), 'column')} "
            f"({listed(filled, grid.title)}), but dim is {dim:,}; correct dim, or give --column "
            f"for each coordinate{commas}."
        )
    if len(grid.first_rows) > 5 and counts_rows(grid.first_cells(columns[0])):
        warn(
            f"Column {grid.title(columns[0])} of {grid.sheet.name} seems to number the rows, "
            "but was read as a coordinate."
        )
    return columns


def _without_empty(grid: Grid, cells: Cells, dim: int) -> Cells:
    """Leave out rows with no coordinate at all. A row that lacks only some is an error later."""
    if not cells.columns or all(cells.columns[0]):
        return cells
    return without_rows(grid, cells, list(map(any, zip(*cells.columns[:dim], strict=True))))


def _points(grid: Grid, cells: Cells, columns: Sequence[int], numerals: Numerals) -> Matrix:
    if cells.reals is not None:
        with np.errstate(all="ignore"):
            points = cells.reals.astype(np.float64)
    else:
        text = list(chain.from_iterable(cells.columns[: len(columns)]))
        numerals.learn(text)
        values = numerals.quick_reals(text)
        if values is None:
            values = np.array(list(_careful_reals(grid, cells, columns, numerals)), ndmin=1)
            points = values.reshape(-1, len(columns))
        else:
            points = values.reshape(len(columns), -1).T
    if not np.isfinite(points).all():
        row, column = np.argwhere(~np.isfinite(points))[0]
        value = cells.columns[column][row] if cells.columns else float(points[row, column])
        raise InputError(
            f"{grid.place(cells.numbers[row], columns[column])} has {quoted(value)}, but must be "
            f"{_FINITE}; correct or remove it."
        )
    return points


def _careful_reals(
    grid: Grid, cells: Cells, columns: Sequence[int], numerals: Numerals
) -> Iterator[float]:
    for number, *row in zip(cells.numbers, *cells.columns, strict=True):
        for index, cell in zip(columns, row, strict=False):
            yield float(numerals.plain(cell, grid.place(number, index), _FINITE))


def _repeated(points: Matrix, counts: list[int], store: StoredRows) -> Iterator[Matrix]:
    size, dim = store.shape
    total = sum(counts)
    limits.SAMPLES_IN_MEMORY.check(
        (size + total) * dim, "With each row repeated by its count, the data"
    )
    ends, step = np.cumsum(counts), max(1, _COPIED_VALUES // dim)
    for start in range(0, total, step):
        yield points[ends.searchsorted(np.arange(start, min(start + step, total)), "right")]
