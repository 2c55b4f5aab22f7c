"""Where a table begins among a file's first rows, and whether it has a header."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from replicert.files.blocks import Row
from replicert.files.numerals import is_number
from replicert.files.options import Reading
from replicert.files.words import is_comment, means_missing, name_key, names_labels, names_weights
from replicert.problems.labels import plain_integer

_TITLE_ROWS = 30
_COLUMN_TITLES = 3
_UNIT = re.compile(r"[-–—]|[(\[].*[)\]]|%")
_LOOSE_COMMENT = re.compile(r"#(?:$|.*[ :=])")
_RULE = re.compile(r":?[-=_]{2,}:?")
_YEAR = re.compile(r"(?:19|20)\d\d")
# Digits among marks, or among the letter O: a mistyped number, or a hidden one such as <5.
_NEAR_NUMBER = re.compile(r"(?=.*\d)[\W\dOo]+")


@dataclass(frozen=True)
class Layout:
    """The `header` if there is one, and how many rows lie `above` the data, that one included.

    A `doubtful` header is text that only the rest of the file can tell from a row of labels.
    """

    header: Row | None
    above: int
    doubtful: bool = False


def numeric_columns(rows: Sequence[Row]) -> list[int]:
    """The columns in which most cells that hold anything are numbers."""
    balance: Counter[int] = Counter()
    for row in rows:
        for index, cell in enumerate(row.cells):
            if cell and not (means_missing(cell) or is_comment(row.cells[0])):
                balance[index] += 1 if is_number(cell) else -1
    return sorted(index for index, excess in balance.items() if excess > 0)


def counts_rows(cells: Sequence[str]) -> bool:
    """Whether cells run 0, 1, 2, … or 1, 2, 3, …, as the index that pandas or R writes does."""
    numbers = [plain_integer(cell) for cell in cells if not is_comment(cell)]
    return any(numbers == list(map(str, range(k, k + len(numbers)))) for k in (0, 1))


def find_layout(rows: Sequence[Row], reading: Reading) -> Layout:
    """The layout of a table whose first rows, none of them empty, are `rows`."""
    numeric = numeric_columns(rows[len(rows) // 2 :])
    if reading.header is False:
        return Layout(None, _past_comments(rows))
    start = _first_of_table(rows, numeric)
    if (named := _named_header(rows, reading.names, start)) is not None:
        start = named
    elif start == len(rows):
        return Layout(None, start)
    elif not (reading.header or reading.names):
        cells = rows[start].cells
        if len(cells) == 1 == _usual_width(rows) and (_is_text(cells[0]) or not numeric):
            return Layout(rows[start], _past_units(rows, start + 1, numeric), doubtful=True)
        if not _is_header(cells, rows[start + 1 :], numeric):
            return Layout(None, start) if numeric else Layout(rows[start], start + 1, True)
    return Layout(rows[start], _past_units(rows, start + 1, numeric))


def may_be_data(header: Sequence[str]) -> bool:
    """Whether a header has cells like numbers, other than years or the positions of pandas."""
    numbers = [cell for cell in header if _NEAR_NUMBER.fullmatch(cell) or is_number(cell)]
    are_years = len(numbers) > 1 and all(map(_YEAR.fullmatch, numbers))
    are_positions = numbers == list(map(str, range(len(numbers)))) == list(filter(None, header))
    return bool(numbers) and not (are_years or are_positions or name_key(header[0]) == "label")


def _named_header(rows: Sequence[Row], names: Sequence[str], likely: int) -> int | None:
    """The row that has all the names. A title may have them too, so the `likely` row wins."""
    keys = set(map(name_key, names))
    found = [k for k, row in enumerate(rows) if keys and keys <= set(map(name_key, row.cells))]
    width = _usual_width(rows)
    full = [k for k in found if len(rows[k].cells) >= width]
    return likely if likely in found else next(iter(full or found), None)


def _usual_width(rows: Sequence[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows[len(rows) // 2 :])
    return max(widths, key=lambda width: (widths[width], width), default=0)


def _past_comments(rows: Sequence[Row]) -> int:
    # "#Source: us" is a comment, but "#1" and "#ff0000" are labels.
    marked = [_LOOSE_COMMENT.match(row.cells[0]) is not None for row in rows]
    are_comments = not all(marked) and not any(marked[marked.index(False) :])
    for index, row in enumerate(rows):
        if not (is_comment(row.cells[0]) or (marked[index] and are_comments)):
            return index
    return len(rows)


def _has_number(row: Row, numeric: Sequence[int]) -> bool:
    return any(is_number(row.cells[index]) for index in numeric if index < len(row.cells))


def _first_of_table(rows: Sequence[Row], numeric: Sequence[int]) -> int:
    """The first row below any comments, titles and details of an export."""
    start, width = _past_comments(rows), _usual_width(rows)
    start = _past_preamble(rows, start, numeric, width)
    if width == 1:
        return _top_of_column(rows, start, numeric)
    while len(rows[start:]) > 1 and _is_title(rows[start], rows[-1], numeric):
        start += 1
    first_data = next((k for k in range(start, len(rows)) if _has_number(rows[k], numeric)), start)
    if not start < first_data <= start + _TITLE_ROWS:
        return start
    # Of the rows of text over the numbers, the header is the fullest.
    return max(range(start, first_data), key=lambda k: _likeness_to_header(rows[k].cells))


def _likeness_to_header(cells: list[str]) -> tuple[int, int]:
    return sum(map(_is_text, cells)), sum(names_labels(c) or names_weights(c) for c in cells)


def _top_of_column(rows: Sequence[Row], start: int, numeric: Sequence[int]) -> int:
    """Past the titles over one column, if a name for that column follows."""
    for index in range(start, min(start + _TITLE_ROWS, len(rows) - 1)):
        cell = rows[index].cells[0]
        if _recur(rows, range(index, index + 1)) or not _is_text(cell):
            break
        following = rows[index + 1].cells[0]
        is_word = " " not in cell
        if (is_word and names_labels(cell)) or (numeric and is_number(following)):
            return index
        if is_word and not (numeric and names_labels(following)):
            break
    return start


def _is_title(row: Row, data: Row, numeric: Sequence[int]) -> bool:
    """Whether a row is a comment, a lone cell of text, or a detail such as "Year:,2024"."""
    colons = [cell.endswith(":") for cell in row.cells]
    is_detail = colons == [True, False] and not data.cells[0].endswith(":")
    is_lone = len(row.cells) == 1 and not _has_number(row, numeric)
    return is_comment(row.cells[0]) or is_detail or is_lone


def _past_preamble(rows: Sequence[Row], start: int, numeric: Sequence[int], width: int) -> int:
    """Past rows that an empty line parts from a header."""
    top = rows[: start + _TITLE_ROWS]
    gaps = [k for k, (a, b) in enumerate(pairwise(top), 1) if b.number > a.number + 1 and k > start]
    # Where empty lines are common, as after every row, they mark nothing.
    if len(gaps) > 3 or len(gaps) >= len(top) - start - 1:
        return start
    fits = _heads_column if width == 1 else _heads_table
    headers = (k for k in gaps if k < len(rows) - 1 and len(rows[k].cells) >= width)
    return next((gap for gap in headers if fits(rows, range(start, gap), numeric)), start)


def _heads_column(rows: Sequence[Row], above: range, numeric: Sequence[int]) -> bool:
    """Whether the rows `above` are titles, and the next one is the name of a lone column."""
    chosen = range(above.start, above.stop + 1)
    if not all(_is_text(rows[k].cells[0]) for k in chosen) or _recur(rows, chosen):
        return False
    labels_recur = 2 * len({row.cells[0] for row in rows}) < len(rows)
    is_name = labels_recur or names_labels(rows[above.stop].cells[0])
    return bool(numeric) or (len(above) <= _COLUMN_TITLES and is_name)


def _heads_table(rows: Sequence[Row], above: range, numeric: Sequence[int]) -> bool:
    """Whether the row after `above` is a header, and no table with a header lies before it."""

    def is_header(row: Row) -> bool:
        return all(k < len(row.cells) and _is_text(row.cells[k]) for k in numeric)

    pairs = pairwise(rows[k] for k in above)
    has_table = any(is_header(upper) and _has_number(lower, numeric) for upper, lower in pairs)
    return bool(numeric) and is_header(rows[above.stop]) and not has_table


def _recur(rows: Sequence[Row], chosen: range) -> bool:
    """Whether any of the chosen rows is repeated, as data is and titles are not."""
    seen = Counter(row.cells[0] for row in rows)
    return any(seen[rows[k].cells[0]] > 1 for k in chosen)


def _is_text(cell: str) -> bool:
    return bool(cell) and not (is_number(cell) or means_missing(cell) or _UNIT.fullmatch(cell))


def _is_header(cells: list[str], below: Sequence[Row], numeric: Sequence[int]) -> bool:
    over = [cells[index] for index in numeric if index < len(cells)]
    if any(map(_is_text, over)) and not any(map(is_number, over)):
        return True
    # Some names are numbers or empty, or there are no numbers to compare with.
    if any(_names_its_column(cells, index, below, numeric) for index in range(len(cells))):
        return True
    # An empty corner stands over the rows' numbers or names.
    firsts = [row.cells[0] for row in below]
    are_names = any(map(_is_text, firsts)) and len(set(firsts)) == len(firsts)
    if not cells[0] and len(below) > 1 and (are_names or counts_rows(firsts)):
        return True
    # pandas numbers the columns that have no names.
    seen = {cell for row in below for cell in row.cells}
    has_fractions = any("." in cell for cell in seen) and not any(c in seen for c in cells)
    return cells == list(map(str, range(len(cells)))) and has_fractions


def _names_its_column(
    cells: list[str], index: int, below: Sequence[Row], numeric: Sequence[int]
) -> bool:
    """Whether a cell is a usual name of labels, and not a label such as "class A" or "day"."""
    word = cells[index]
    if not names_labels(word):
        return False
    column = [cell for row in below for cell in row.cells[index : index + 1]]
    is_one_of_many = not word.isalpha() and 2 * sum(map(names_labels, column)) > len(column)
    if word in column or is_one_of_many:
        return False
    if len(cells) != 2 or index in numeric or name_key(word) == "label":
        return True
    # Beside it may stand a year, or the 0 of pandas; any other number makes a row of data.
    other = cells[1 - index]
    return not is_number(other) or other == "0" or _YEAR.fullmatch(other) is not None


def _past_units(rows: Sequence[Row], start: int, numeric: Sequence[int]) -> int:
    """Past a row of units or a rule, if one stands under the header."""
    filled = {
        k: cell for row in rows[start : start + 1] for k, cell in enumerate(row.cells) if cell
    }
    is_rule = all(_RULE.fullmatch(cell) for cell in filled.values())
    is_units = all(k in numeric and _UNIT.fullmatch(cell) for k, cell in filled.items())
    # A rule may close the table too, but what comes more often than that is a label.
    is_label = bool(filled) and sum(row.cells == rows[start].cells for row in rows[start:]) > 2
    return start + bool(filled and (is_rule or is_units) and not is_label)
