"""Which separator a text table has, judged from its first lines."""

import csv
import re
from collections import Counter
from collections.abc import Sequence

from replicert.errors import InputError, quoted
from replicert.files.blocks import trimmed
from replicert.files.numerals import is_number
from replicert.files.options import Reading, is_position
from replicert.files.words import is_comment, name_key

SPACES = " "
WIDE_GAPS = "  "
NONE = "\x1f"
_MARKS = ("\t", ";", "|", ",")
_NAMED = {
    "comma": ",",
    "semicolon": ";",
    "tab": "\t",
    "\\t": "\t",
    "space": SPACES,
    "none": NONE,
}
_FORMS = {
    ",": "comma-separated text",
    ";": "semicolon-separated text",
    "\t": "tab-separated text",
    SPACES: "space-aligned text",
    WIDE_GAPS: "space-aligned text",
    NONE: "one column of text",
}
_GAP = re.compile(r"\s{2,}|\t")
_JUDGED_LINES = 200

Rows = list[list[str]]


def form(separator: str) -> str:
    return _FORMS.get(separator, f"text separated by {quoted(separator)}")


def named_separator(name: str) -> str:
    separator = _NAMED.get(name.lower(), name)
    if len(separator) != 1 or separator in '"\r\n\0':
        raise InputError(
            f"The separator is {quoted(name)}, but must be one character, or tab, space or none."
        )
    return separator


def delimited(lines: Sequence[str], separator: str) -> tuple[Sequence[str], str]:
    """The lines as the csv module can split them, and the character to split them at."""
    if separator == SPACES:
        return [line.replace("\t", " ").strip() for line in lines], SPACES
    if separator == WIDE_GAPS:
        return [_GAP.sub("\t", line.strip()) for line in lines], "\t"
    return lines, separator


def likely_separator(lines: Sequence[str], reading: Reading, several: bool) -> str:
    """The separator that fits best. `several` says that one column cannot be right."""
    filled = [line for line in lines[:_JUDGED_LINES] if line.strip()]
    body = [line for line in filled if not is_comment(line.lstrip())] or filled
    tables = {mark: _split(body, mark) for mark in (*_MARKS, SPACES, WIDE_GAPS)}
    marks = [mark for mark in _MARKS if _parts_most(tables[mark]) and not _is_inner(mark, tables)]
    marks.sort(key=lambda mark: -_evenness(tables[mark]))
    gaps = [mark for mark in (SPACES, WIDE_GAPS) if _is_even(tables[mark])]
    gaps.sort(key=lambda mark: -_evenness(tables[mark]))
    if marks == [","] and not (several or reading.wanted) and _is_named_column(body):
        return NONE
    if marks == [","] and _are_decimal_commas(tables[","], tables[SPACES]):
        marks = [*gaps, *marks]
    if reading.names:
        for mark in (*marks, *gaps, NONE, *_MARKS, SPACES):
            if _has_header(_split(filled, mark), reading.names, strictly=True):
                return mark
        for mark in marks:
            if _has_header(_split(filled, mark), reading.names, strictly=False):
                return mark
    several |= len(reading.wanted) > 1 or any(is_position(c) and c != "1" for c in reading.wanted)
    gaps = [mark for mark in gaps if several or _looks_aligned(body, tables[mark])]
    return next(iter([*marks, *gaps]), SPACES if several else NONE)


def _split(lines: Sequence[str], separator: str) -> Rows:
    lines, delimiter = delimited(lines, separator)
    try:
        return list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [line.split(delimiter) for line in lines]


def _later(rows: Rows) -> Rows:
    """The rows that are unlikely to be titles."""
    return rows[len(rows) // 2 :]


def _parts_most(rows: Rows) -> bool:
    return 2 * sum(len(row) > 1 for row in _later(rows)) >= len(_later(rows)) > 0 and (
        2 * sum(len(row) > 1 for row in rows) > len(rows) or _is_even(rows)
    )


def _evenness(rows: Rows) -> float:
    """The share of rows that have the commonest number of cells."""
    return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0) / len(rows)


def _is_even(rows: Rows) -> bool:
    return bool(rows) and (_evenness(_later(rows)) >= 0.9 or _evenness(rows) > 0.7)


def _is_inner(mark: str, tables: dict[str, Rows]) -> bool:
    """Whether a mark only pads the cells of another, or stands inside their numbers."""
    if mark == "\t":
        return all(cell.endswith((",", ";")) for row in tables[mark] for cell in row[:-1])
    return mark == "," and any(
        _parts_most(tables[other]) and _commas_are_in_numbers(tables[other]) for other in "\t;"
    )


def _commas_are_in_numbers(rows: Rows) -> bool:
    return all(is_number(cell.strip()) for row in _later(rows) for cell in row if "," in cell)


def _is_named_column(lines: Sequence[str]) -> bool:
    """Whether one name stands over numbers, whose commas are then decimal."""
    name, *values = map(str.strip, lines)
    are_numbers = all(is_number(value) and not value.endswith(",") for value in values)
    return "," not in name and not is_number(name) and are_numbers


def _are_decimal_commas(by_commas: Rows, by_spaces: Rows) -> bool:
    spaced = any(" " in cell.strip() for row in _later(by_commas) for cell in row)
    return spaced and _is_even(by_spaces) and _commas_are_in_numbers(by_spaces)


def _has_header(rows: Rows, names: Sequence[str], *, strictly: bool) -> bool:
    """Whether a row has all the names; if `strictly`, with few longer rows below it."""
    keys = set(map(name_key, names))
    for index, row in enumerate(rows):
        if keys <= {name_key(cell.strip()) for cell in row}:
            below = rows[index + 1 :]
            longer = sum(len(trimmed(other)) > len(row) for other in below)
            # R writes a row's number before its cells, and no name for that column.
            numbered = all(other[:1] == [str(k)] for k, other in enumerate(below, 1))
            return not strictly or numbered or 4 * longer <= len(below)
    return False


def _looks_aligned(lines: Sequence[str], rows: Rows) -> bool:
    """Whether spaces part columns, and not the words of labels such as "New York"."""
    later = _later(rows)
    padded = sum(_GAP.search(line.strip()) is not None for line in lines)
    numbered = all(row and is_number(row[-1]) for row in later)
    return 2 * padded > len(lines) or (numbered and len({row[0] for row in later}) > 1)
