"""Which format a file has. Its content decides, so a pipe or a wrong suffix is no obstacle."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager

from replicert.errors import InputError
from replicert.files.arrays import NPY_MARK, array_sheet
from replicert.files.blocks import Sheet
from replicert.files.delimited import delimited_sheet
from replicert.files.json_lines import is_json, json_sheet
from replicert.files.options import Reading
from replicert.files.streams import ByteStream, FilePath, open_bytes
from replicert.files.text import line_blocks
from replicert.files.workbooks import WORKBOOK_MARKS, workbook_sheet

_UNREAD = {
    rb"PAR1\x15": "a Parquet file",
    rb"ARROW1\0": "an Arrow file",
    rb"%PDF-": "a PDF file",
    rb"BZh\d1AY": "a bzip2 archive",
    rb"\xfd7zXZ": "an xz archive",
    rb"\x28\xb5\x2f\xfd": "a Zstandard archive",
    rb"\x1f\x8b": "gzipped twice",
    rb"\{\\rtf": "rich text",
    rb"(?i)(?:\xef\xbb\xbf)?\s*<(?:!doctype|html|\?xml|table)": "a web page or XML",
    rb"version https://git-lfs": "a Git LFS pointer, not the data",
}
_JSON_SUFFIX = re.compile(r"\.(?:jsonl?|ndjson)(?:\.gz)?$", re.IGNORECASE)
_JUDGED_LINES = 200


@contextmanager
def open_sheet(path: FilePath, reading: Reading, several: bool) -> Iterator[Sheet]:
    """The rows of a file. `several` says that the caller needs more than one column."""
    with open_bytes(path) as stream:
        for mark, kind in _UNREAD.items():
            if re.match(mark, stream.head):
                raise InputError(f"The content of {stream.name} is {kind}; give the table as CSV.")
        if stream.head.startswith(NPY_MARK):
            yield array_sheet(stream)
        elif stream.head.startswith(WORKBOOK_MARKS):
            yield workbook_sheet(stream, reading)
        else:
            first, later = _lines(stream, reading)
            # Bare values on each line are JSON or plain text, and only the suffix tells which.
            is_named = _JSON_SUFFIX.search(os.fspath(path))
            if reading.separator is None and (is_named or is_json(first)):
                yield json_sheet(stream.name, first, later, reading)
            else:
                yield delimited_sheet(stream.name, first, later, reading, several)


def _lines(stream: ByteStream, reading: Reading) -> tuple[list[str], Iterator[list[str]]]:
    """The first lines after the skipped ones, and the rest."""
    batches = line_blocks(stream, reading.encoding, reading.encoding_remedy)
    first: list[str] = []
    to_skip = reading.skip
    for batch in batches:
        first += batch[to_skip:]
        to_skip = max(0, to_skip - len(batch))
        if len(first) >= _JUDGED_LINES or sum(map(len, first)) > 2**21:
            break
    return first, batches
