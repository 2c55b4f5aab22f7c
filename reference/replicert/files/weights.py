"""References and hypotheses: a column of labels, and one or more of weights."""

from collections.abc import Sequence
from fractions import Fraction

from replicert import limits
from replicert.errors import InputError, quoted
from replicert.files.grid import Grid, open_grid
from replicert.files.labels import composed
from replicert.files.layout import counts_rows
from replicert.files.numerals import Numerals, is_number
from replicert.files.options import Reading
from replicert.files.streams import FilePath
from replicert.files.words import may_mean_total, name_key, names_labels, names_weights
from replicert.problems.labels import plain_integer, point_out_lookalikes
from replicert.problems.messages import listed, warn

Weights = dict[str, Fraction]

_READING = Reading(total_row="keep", flags=False)
# Rounded percentages miss their total by a little.
_TOTAL_TOLERANCE = Fraction(1, 50)


def read_weights(path: FilePath) -> Weights:
    """The weight of each label, exactly as written, in a file of two columns."""
    with open_grid(path, _READING, several=True) as grid:
        labels, columns = _columns(grid, grid.without_index(_filled(grid), 2))
        if len(columns) > 1:
            named = [k for k in columns if names_weights(grid.name(k))]
            if len(named) != 1:
                raise InputError(
                    f"A reference has two columns, label and weight, but {grid.sheet.name} has "
                    f"{listed(grid.filled_columns(), grid.title)}; remove the others, or name "
                    "those two 'label' and 'weight'."
                )
            columns = named
        return _read(grid, labels, columns)[0]


def read_weight_columns(path: FilePath) -> dict[str, Weights]:
    """The weights of each hypothesis, by the name that heads its column."""
    with open_grid(path, _READING, several=True) as grid:
        columns = _filled(grid)
        # A column that numbers the rows holds the labels, unless another column does.
        second = columns[1]
        is_codes = names_labels(grid.name(second)) and counts_rows(grid.first_cells(second))
        if is_codes or name_key(grid.name(second)) == "label" or _is_text(grid, second):
            columns = grid.without_index(columns, 2)
        labels, columns = _columns(grid, columns)
        names = [composed(grid.name(index)) for index in columns]
        if not all(names) or len(set(names)) < len(names):
            raise InputError(
                f"The columns of weights in {grid.sheet.name} are "
                f"{listed(columns, grid.title)}, but each needs a name of its own; begin the file "
                "with a header such as: label,first,second."
            )
        return dict(zip(names, _read(grid, labels, columns), strict=True))


def _filled(grid: Grid) -> list[int]:
    if len(columns := grid.filled_columns()) < 2:
        raise InputError(
            f"There is one column in {grid.sheet.name}, but there must be a column of labels, and "
            "a column of weights beside it."
        )
    return columns


def _columns(grid: Grid, columns: list[int]) -> tuple[int, list[int]]:
    """The column of labels, and those that may hold weights."""
    labels = _label_column(grid, columns)
    others = [index for index in columns if index != labels]
    return labels, [index for index in others if not grid.holds_words(index)] or others


def _is_text(grid: Grid, index: int) -> bool:
    cells = grid.first_cells(index)
    return 2 * sum(bool(cell) and not is_number(cell) for cell in cells) > len(cells)


def _is_distinct(grid: Grid, index: int) -> bool:
    return len(set(grid.first_cells(index))) == len(grid.first_rows)


def _holds_codes(grid: Grid, index: int) -> bool:
    return _is_distinct(grid, index) and all(map(plain_integer, grid.first_cells(index)))


def _label_column(grid: Grid, columns: list[int]) -> int:
    """The first column, unless its name or its cells speak for another."""
    first, *later = columns
    for index in columns:
        if name_key(grid.name(index)) in ("label", "labels"):
            return index
    if _is_text(grid, first) or names_labels(grid.name(first)):
        return first

    later = [k for k in later if _is_distinct(grid, k) and not names_weights(grid.name(k))]
    likely = [index for index in later if _is_text(grid, index)]
    # One letter, such as n, names labels as often as weights.
    is_misplaced = len(grid.name(first)) > 1 and names_weights(grid.name(first))
    if is_misplaced or not _holds_codes(grid, first):
        likely += [k for k in later if names_labels(grid.name(k)) and _holds_codes(grid, k)]
    if is_misplaced and later and not likely and len(columns) == 2:
        raise InputError(
            f"Either column of {grid.sheet.name} may hold the labels: "
            f"{listed(columns, grid.title)}; name the one that does 'label'."
        )
    return next(iter(likely), first)


def _point_out_choice(grid: Grid, labels: int, weights: Sequence[int]) -> None:
    """Say which columns were used, unless the file had the expected ones or named them."""
    is_named = name_key(grid.name(labels)) in ("label", "labels")
    used = sorted([labels, *weights]) if is_named else [labels, *weights]
    if used != grid.filled_columns():
        warn(
            f"The labels of {grid.sheet.name} were taken from column {grid.title(labels)}, and "
            f"the weights from {listed(weights, grid.title)}."
        )


def _read(grid: Grid, label_index: int, indices: Sequence[int]) -> list[Weights]:
    numerals = Numerals(grid.reading, grid.sheet.usual_mark)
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
    grid.point_out_odd_header()
    grid.omissions.point_out("rows_above", "comments", "total_rows")
    _point_out_choice(grid, label_index, indices)
    point_out_lookalikes(lines, grid.sheet.name)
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
    for label in list(filter(may_mean_total, lines))[:3]:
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
