"""Spreadsheets: xlsx, and whatever else Calamine reads. A sheet is held in memory whole."""

import io
import math
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from replicert import limits
from replicert.errors import InputError, quoted
from replicert.files.blocks import Block, Sheet, TypedNumber, blocks_of
from replicert.files.options import Reading
from replicert.files.streams import ByteStream
from replicert.files.words import name_key
from replicert.problems.messages import listed

ZIP_MARK = b"PK\x03\x04"
WORKBOOK_MARKS = (ZIP_MARK, b"\xd0\xcf\x11\xe0")
_BLOCK_ROWS = 5000
_JUDGED_ROWS = 50
_AS_CSV = "save the table alone as CSV"


def workbook_sheet(stream: ByteStream, reading: Reading) -> Sheet:
    """The rows of the sheet that was named, or of the only one that can be meant."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    data = stream.read(limits.WORKBOOK_BYTES.most + 1)
    limits.WORKBOOK_BYTES.check(len(data), f"The part of {stream.name} read so far", _AS_CSV)
    with _reported(stream.name):
        if data.startswith(ZIP_MARK):
            _check_size(data, stream.name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        if reading.sheet is not None:
            title = _named(book.sheet_names, reading.sheet, stream.name)
            sheet = book.get_sheet_by_name(title)
        else:
            shown = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
            sheet = _likely([book.get_sheet_by_name(t) for t in shown], reading, stream.name)
    form = f"sheet {quoted(sheet.name)} of a workbook"
    return Sheet(stream.name, form, _blocks(sheet, reading.skip, stream.name), "row")


@contextmanager
def _reported(name: str) -> Iterator[None]:
    from python_calamine import CalamineError

    faults = (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError, ValueError, OSError)
    try:
        yield
    except InputError:
        raise
    except BaseException as error:
        # A panic in Calamine arrives as a BaseException whose class cannot be imported.
        is_panic = type(error).__name__ == "PanicException"
        if not (is_panic or isinstance(error, (*faults, EOFError, OverflowError))):
            raise
        raise InputError(
            f"Cannot read {name} as a workbook: it is damaged, has a password, or is another kind "
            f"of archive; unpack it, or {_AS_CSV}."
        ) from None


def _check_size(data: bytes, name: str) -> None:
    """Refuse a workbook that would fill the memory, as one stray cell far from A1 does."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.WORKBOOK_BYTES.check(unpacked, f"Once unpacked, {name}", _AS_CSV)
        members = [member for member in archive.namelist() if "worksheets/" in member]
        cells = sum(_extent(archive.read(member)) for member in members)
    limits.WORKBOOK_CELLS.check(cells, name, f"clear any stray cells, or {_AS_CSV}")


def _extent(xml: bytes) -> int:
    """The cells in the rectangle from A1 that holds every value of a sheet."""
    letters, last_row = {b"A"}, 0
    for cell in re.finditer(rb' r="([A-Z]{1,3})(\d{1,10})"[^>/]*>', xml):
        letters.add(cell[1])
        last_row = max(last_row, int(cell[2]))
    widest = max(letters, key=lambda column: (len(column), column))
    return last_row * sum((c - 64) * 26**k for k, c in enumerate(reversed(widest)))


def _named(titles: list[str], wanted: str, name: str) -> str:
    for title in (wanted, *titles):
        if title in titles and name_key(title) == name_key(wanted):
            return title
    raise InputError(f"There is no sheet {quoted(wanted)} in {name}; it has {listed(titles)}.")


def _likely(sheets: list[Any], reading: Reading, name: str) -> Any:
    keys = set(map(name_key, reading.names))

    def has_names(sheet: Any) -> bool:
        rows = islice(sheet.iter_rows(), sheet.start[0] + _JUDGED_ROWS)
        return any(keys <= {name_key(_cell(value)) for value in row} for row in rows)

    filled = [sheet for sheet in sheets if sheet.start is not None]
    if not filled:
        raise InputError(f"There is no data in {name}: its sheets are empty.")
    named = list(filter(has_names, filled)) or filled
    # A few lines in one column are notes.
    tables = [sheet for sheet in named if sheet.width > 1 or sheet.height > 10] or named
    if len(tables) > 1:
        raise InputError(
            f"Several sheets of {name} may hold the table: {listed([s.name for s in tables])}; "
            f"{reading.remedy('name one with --sheet', _AS_CSV)}."
        )
    return tables[0]


def _blocks(sheet: Any, skip: int, name: str) -> Iterator[Block]:
    if sheet.start is None:
        return
    rows, start = islice(sheet.iter_rows(), skip, None), skip + 1
    while True:
        with _reported(name):
            batch = [list(map(_cell, row)) for row in islice(rows, _BLOCK_ROWS)]
        if not batch:
            return
        yield from blocks_of(range(start, start + len(batch)), batch, hold=tuple)
        start += len(batch)


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float) and math.isfinite(value):
        return TypedNumber(str(value).removesuffix(".0"))
    return str(value).strip()
