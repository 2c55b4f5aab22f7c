"""JSON Lines: an object, an array or a single value on each line."""

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, repeat
from typing import Any

from replicert.errors import InputError
from replicert.files.blocks import Block, Sheet, blocks_of
from replicert.files.delimited import without_blanks
from replicert.files.options import Reading
from replicert.files.words import is_comment, name_key

# Numbers stay as they were typed, as in every other format.
_DECODER = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str)
_WORDS = {True: "true", False: "false", None: ""}

Batch = tuple[Sequence[int], list[Any], list[int]]


def is_json(lines: Sequence[str]) -> bool:
    """Whether the first line of data is a JSON object or array, or the start of one."""
    line = next((text for text in map(str.strip, lines) if text and not is_comment(text)), "")
    if line in ("[", "{") or line.startswith(('{"', "[{")):
        return True
    try:
        return line.startswith(("{", "[")) and _DECODER.decode(line) is not None
    except (ValueError, RecursionError):
        return False


def json_sheet(name: str, first: list[str], later: Iterator[list[str]], reading: Reading) -> Sheet:
    """The rows of JSON Lines. The keys of the first objects name the columns."""
    batches = _batches(name, chain([first], later), reading.skip + 1)
    opening = next(batches)
    values = opening[1]
    if len(values) == 1 and isinstance(values[0], list) and len(values[0]) > 1:
        raise _not_lines(name, opening[0][0])
    keys = list(dict.fromkeys(key for value in values if isinstance(value, dict) for key in value))
    wanted = set(map(name_key, reading.names))
    are_all_named = len(reading.names) == len(reading.wanted)
    # Turning values into text is the costly step, so it is spared for columns that nobody wants.
    if reading.columns and are_all_named and wanted <= set(map(name_key, keys)):
        keys = [key for key in keys if name_key(key) in wanted]
    blocks = (b for batch in chain([opening], batches) for b in _blocks(name, batch, keys))
    is_table = not keys and any(isinstance(value, list) for value in values)
    return Sheet(name, "JSON Lines", blocks, names=None if is_table else keys)


def _batches(name: str, batches: Iterable[list[str]], start: int) -> Iterator[Batch]:
    for batch in batches:
        numbers, lines, blank = without_blanks(batch, start)
        start += len(batch)
        try:
            values = _DECODER.decode("[" + "\n,".join(lines) + "]")
        except (ValueError, RecursionError):
            values = []
        if len(values) != len(lines):
            pairs = zip(numbers, map(str.strip, lines), strict=True)
            kept = {number: line for number, line in pairs if line and not is_comment(line)}
            numbers, values = list(kept), [_value(name, *pair) for pair in kept.items()]
        yield numbers, values, blank


def _value(name: str, number: int, line: str) -> Any:
    try:
        return _DECODER.decode(line)
    except (ValueError, RecursionError):
        raise _not_lines(name, number) from None


def _not_lines(name: str, number: int) -> InputError:
    return InputError(
        f"Line {number:,} of {name} is not the JSON of one row; JSON Lines has one whole value "
        "on each line, with no array round them and no commas between."
    )


def _blocks(name: str, batch: Batch, keys: list[str]) -> Iterator[Block]:
    numbers, values, blank = batch
    for number, value in zip(numbers, values, strict=True):
        if isinstance(value, dict) != bool(keys):
            raise InputError(
                f"Line {number:,} of {name} is another kind of JSON value than the rest; use "
                "objects on every line, or on none."
            )
    if not keys:
        rows = [list(map(_cell, v)) if isinstance(v, list) else [_cell(v)] for v in values]
        yield from blocks_of(numbers, rows, blank)
        return
    cells = [""] * (len(values) * len(keys))
    for index, key in enumerate(keys):
        cells[index :: len(keys)] = map(_cell, map(dict.get, values, repeat(key)))
    yield Block(numbers, cells, len(keys), len(keys), (), blank)


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value
    return (
        json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else _WORDS[value]
    )
