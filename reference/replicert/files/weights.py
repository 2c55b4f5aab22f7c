"""References and hypotheses: a column of labels, and one or more of weights."""

from collections.abc import Sequence
from fractions import Fraction

from replicert import limits
from replicert.errors import InputError, quoted
from replicert.files.grid import Grid, open_grid
from replicert.files.labels import composed
from replicert.files.layout import numeric_columns
from replicert.files.numerals import Numerals, is_number
from replicert.files.options import Reading
from replicert.files.streams import FilePath
from replicert.files.words import means_total, name_key, names_labels, names_weights
from replicert.problems.labels import lookalikes
from replicert.problems.messages import listed, warn

Weights = dict[str, Fraction]

_READING = Reading(total_row="keep", flags=False)
# Rounded percentages miss their total by a little.
_TOTAL_TOLERANCE = Fraction(1, 50)


def read_weights(path: FilePath) -> Weights:
    """The weight of each label, exactly as written, in a file of two columns."""
    with open_grid(path, _READING, several=True) as grid:
        labels, columns = _columns(grid)
        if len(columns) > 1:
            named = [k for k in columns if names_weights(grid.name(k))]
            if len(named) != 1:
                raise InputError(
                    f"A reference has two columns, label and weight, but {grid.sheet.name} has "
                    f"{listed(sorted([labels, *columns]), grid.title)}; remove the others, or "
                    "name those two 'label' and 'weight'."
                )
            columns = named
        return _read(grid, labels, columns)[0]


def read_weight_columns(path: FilePath) -> dict[str, Weights]:
    """The weights of each hypothesis, by the name that heads its column."""
    with open_grid(path, _READING, several=True) as grid:
        labels, columns = _columns(grid)
        names = [composed(grid.name(index)) for index in columns]
        if not all(names) or len(set(names)) < len(names):
            raise InputError(
                f"The columns of weights in {grid.sheet.name} are "
                f"{listed(columns, grid.title)}, but each needs a name of its own; begin the file "
                "with a header such as: label,first,second."
            )
        return dict(zip(names, _read(grid, labels, columns), strict=True))


def _columns(grid: Grid) -> tuple[int, list[int]]:
    """The column of labels, and those that may hold weights."""
    columns = grid.filled_columns()
    if len(columns) < 2:
        raise InputError(
            f"There is one column in {grid.sheet.name}, but there must be a column of labels, and "
            "a column of weights beside it."
        )
    # An unnamed first column is an index only if the labels have another.
    has_other = any(not _is_numeric(grid, k) or names_labels(grid.name(k)) for k in columns[1:])
    if has_other or grid.name(columns[0]) == "rownames":
        columns = grid.without_index(columns, 2)
    labels = max(columns, key=lambda index: _likeness_to_labels(grid, index))
    others = [index for index in columns if index != labels]
    weights = [k for k in others if any(map(is_number, grid.first_cells(k)))] or others
    if unused := [index for index in others if index not in weights]:
        warn(
            f"The labels of {grid.sheet.name} were taken from column {grid.title(labels)}, and "
            f"these columns, which hold no numbers, were left out: {listed(unused, grid.title)}."
        )
    return labels, weights


def _is_numeric(grid: Grid, index: int) -> bool:
    return index in numeric_columns(grid.first_rows)


def _likeness_to_labels(grid: Grid, index: int) -> tuple[bool, ...]:
    """Evidence that a column holds the labels, strongest first. Of equals, the first wins."""
    name, cells = grid.name(index), grid.first_cells(index)
    is_text = all(cells) and not any(map(is_number, cells))
    is_distinct = len(set(cells)) == len(cells)
    return (
        name_key(name) in ("label", "labels"),
        is_text and is_distinct and (not index or not _may_be_codes(grid)),
        index == 0 and not names_weights(name) and _may_be_codes(grid),
        is_distinct and names_labels(name),
        any(cell and not is_number(cell) for cell in cells),
        is_distinct and all(map(str.isdigit, cells)) and not names_weights(name),
        not names_weights(name),
    )


def _may_be_codes(grid: Grid) -> bool:
    """Whether the first column's name says that it holds the labels, though they be numbers."""
    return names_labels(grid.name(0)) and not names_weights(grid.name(0))


def _read(grid: Grid, label_index: int, indices: Sequence[int]) -> list[Weights]:
    numerals = Numerals(grid.reading, grid.sheet.decimal)
    lines: dict[str, int] = {}
    columns: list[list[str]] = [[] for _ in indices]
    for cells in grid.read([label_index, *indices]):
        for number, label in zip(cells.numbers, map(composed, cells.columns[0]), strict=True):
            _check_label(grid, label, number, lines, label_index)
        for column, more in zip(columns, cells.columns[1:], strict=True):
            column += more
            numerals.learn(more)
        limits.WEIGHT_CELLS.check(
            len(lines) * len(indices), f"The part of {grid.sheet.name} read so far"
        )
    tables = [
        _weights(grid, index, lines, column, numerals)
        for index, column in zip(indices, columns, strict=True)
    ]
    _leave_out_totals(grid, lines, tables)
    grid.omissions.point_out("rows_above", "comments", "total_rows")
    if groups := lookalikes(lines):
        warn(
            f"Some labels of {grid.sheet.name} differ only in case, spacing or zeros, and were "
            f"kept apart: {listed(groups, lambda g: ' and '.join(map(quoted, g[:4])), 5)}."
        )
    return tables


def _check_label(grid: Grid, label: str, number: int, lines: dict[str, int], index: int) -> None:
    if not label:
        raise InputError(f"{grid.place(number, index)} is empty, but every weight needs a label.")
    if lines.setdefault(label, number) != number:
        raise InputError(
            f"{grid.sheet.place(number)} repeats the label {quoted(label)} of "
            f"{grid.sheet.unit} {lines[label]:,}; give each label one row."
        )


def _weights(
    grid: Grid, index: int, lines: dict[str, int], cells: list[str], numerals: Numerals
) -> Weights:
    known: Weights = {}
    for cell, number in zip(cells, lines.values(), strict=True):
        if cell not in known:
            known[cell] = numerals.weight(cell, grid.place(number, index))
    return dict(zip(lines, map(known.__getitem__, cells), strict=True))


def _leave_out_totals(grid: Grid, lines: dict[str, int], tables: list[Weights]) -> None:
    """Remove a row that is called a total and is one. One that is only called so is kept."""
    for label in list(filter(means_total, lines))[:3]:
        pairs = [(table[label], sum(table.values()) - table[label]) for table in tables]
        if len(lines) > 2 and all(abs(a - b) <= _TOTAL_TOLERANCE * b for a, b in pairs):
            grid.omissions.add("total_rows", [lines[label]])
            for table in tables:
                del table[label]
        else:
            warn(
                f"{grid.sheet.place(lines[label])} has {quoted(label)}, which was kept as a label "
                "because its weight is not the sum of the others."
            )
