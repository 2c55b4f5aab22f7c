"""CSV, TSV and space-aligned text."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, compress

from replicert import limits
from replicert.errors import InputError
from replicert.files import separators
from replicert.files.blocks import Block, Sheet, blocks_of
from replicert.files.decimals import decimal_block
from replicert.files.options import Reading
from replicert.files.words import is_comment

_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
_END, _CUT = "\0", "\1"
# What `str.strip` removes from ASCII text, and what may begin a comment.
_NOT_BARE = (*" \t\v\f\x1c\x1d\x1e\x1f#`", "//")


def delimited_sheet(
    name: str, first: list[str], later: Iterator[list[str]], reading: Reading, several: bool
) -> Sheet:
    """The rows of a text table, whose `first` lines come after the skipped ones."""
    start = reading.skip + 1
    separator = reading.separator
    if first and (declared := _DECLARED.fullmatch(first[0])):
        first, start, separator = first[1:], start + 1, separator or declared[1]
    if separator is None:
        separator = separators.likely_separator(first, reading, several)
    else:
        separator = separators.named_separator(separator)
    return Sheet(
        name,
        separators.form(separator),
        _blocks(name, chain([first], later), start, separator, reading.reals),
        separator=separator,
    )


def without_blanks(lines: list[str], start: int) -> tuple[Sequence[int], list[str], list[int]]:
    """The numbers and the text of the lines that are not empty, and the numbers of the others."""
    numbers = range(start, start + len(lines))
    if all(lines):
        return numbers, lines, []
    blank = [number for number, line in zip(numbers, lines, strict=True) if not line]
    return list(compress(numbers, lines)), list(filter(None, lines)), blank


def _blocks(
    name: str, batches: Iterable[list[str]], start: int, separator: str, reals: bool
) -> Iterator[Block]:
    unclosed: list[str] = []
    for batch in batches:
        lines = unclosed + batch
        block = decimal_block(lines, start, separator) if reals else None
        if block is not None or (block := _regular(lines, start, separator)) is not None:
            yield block
        else:
            numbers, rows, unclosed = _quoted(name, lines, start, separator)
            yield from blocks_of(numbers, rows)
            limits.LINE_LENGTH.check(
                sum(map(len, unclosed)),
                f"The row on line {start + len(lines) - len(unclosed):,} of {name}",
                "close its quotation mark",
            )
        start += len(lines) - len(unclosed)
    if unclosed:
        raise _bad_quote(name, start)


def _regular(lines: list[str], start: int, separator: str) -> Block | None:
    """Rows of one length, in one split: several times quicker than the csv module."""
    numbers, lines, blank = without_blanks(lines, start)
    whole = "".join(lines)
    if separator == separators.WIDE_GAPS or not lines or _END in whole:
        return None
    is_aligned = separator == separators.SPACES
    marks = (mark for mark in _NOT_BARE if mark != separator or '"' in whole)
    is_bare = whole.isascii() and not any(map(whole.__contains__, marks))
    if '"' not in whole and separator not in whole and not is_aligned:
        return Block(numbers, lines, 1, 1, (), blank, is_bare)
    text = f"{separator}{_END}{separator}".join([*lines, ""])
    if '"' not in whole:
        cells = [*text.split(), ""] if is_aligned else text.split(separator)
    elif is_aligned or not (cells := _split_quoted(text, separator)):
        return None
    width = cells.index(_END)
    ends = cells[width :: width + 1]
    if width and len(cells) - 1 == len(lines) * (width + 1) and ends.count(_END) == len(lines):
        return Block(numbers, cells[:-1], width, width + 1, (), blank, is_bare)
    return None


def _split_quoted(text: str, separator: str) -> list[str]:
    """The cells, if each pair of quotes holds one whole cell on one line; otherwise none."""
    parts = text.split('"')
    inside, outside = "".join(parts[1::2]), separator + '"'.join(parts[::2])
    pairs = len(parts) // 2
    are_whole = outside.count(f'{separator}"') == outside.count(f'"{separator}') == pairs
    if not are_whole or _END in inside or _CUT in text:
        return []
    if separator not in inside:
        return "".join(parts).split(separator)
    parts[::2] = outside[1:].replace(separator, _CUT).split('"')
    return "".join(parts).split(_CUT)


def _quoted(
    name: str, lines: list[str], start: int, separator: str
) -> tuple[Sequence[int], list[list[str]], list[str]]:
    """Line numbers, rows, and the last lines if they end inside quotes."""
    ready, delimiter = separators.delimited(lines, separator)
    try:
        rows = list(csv.reader([*ready, ""], delimiter=delimiter, skipinitialspace=True))
        # The added line is a row of its own unless a quote is open.
        if len(rows) == len(lines) + 1:
            return range(start, start + len(lines)), rows[:-1], []
    except csv.Error:
        pass
    numbers, rows = [], []
    done = 0
    while done < len(lines):
        try:
            row, taken = _one_row(ready, done, delimiter)
        except csv.Error:
            raise _bad_quote(name, start + done) from None
        if done + taken > len(lines):
            break
        numbers.append(start + done)
        rows.append(row)
        done += taken
    return numbers, rows, lines[done:]


def _one_row(lines: Sequence[str], first: int, delimiter: str) -> tuple[list[str], int]:
    """The row that begins at a line, and how many lines it takes: one too many if it is open."""
    line = lines[first]
    if '"' not in line or is_comment(line):
        return (line.split() if delimiter == separators.SPACES else line.split(delimiter)), 1
    rest = chain((lines[k] + "\n" for k in range(first, len(lines))), ["\n"])
    reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True)
    row = next(reader)
    if 1 < reader.line_num <= len(lines) - first:
        # Two stray quotes would swallow the rows between them, so such a row must be well formed.
        spanned = [line + "\n" for line in lines[first : first + reader.line_num]]
        next(csv.reader(spanned, delimiter=delimiter, skipinitialspace=True, strict=True))
    return row, reader.line_num


def _bad_quote(name: str, number: int) -> InputError:
    return InputError(
        f"Line {number:,} of {name} opens a quotation mark that is not closed, or not within "
        f"{csv.field_size_limit():,} characters; close it, or remove it."
    )
