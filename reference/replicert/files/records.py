"""JSON files that replicert wrote, or that a user wrote for it."""

import json
import os
from collections import Counter
from typing import Any

from replicert import limits
from replicert.errors import InputError, quoted
from replicert.files.streams import FilePath
from replicert.files.text import read_text


def read_json(path: FilePath, limit: limits.Limit) -> Any:
    """The value in a JSON file. `limit` is on its bytes."""
    name = quoted(os.fspath(path), 200)

    def unambiguous(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        # A reader of the file could take the first of two values, and the program the last.
        if len(fields := dict(pairs)) < len(pairs):
            ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
            raise InputError(f"{name} has the field {quoted(key)} twice in one object.")
        return fields

    def integer(text: str) -> int:
        limits.NUMBER_DIGITS.check(len(text), name)
        return int(text)

    try:
        return json.loads(read_text(path, limit), object_pairs_hook=unambiguous, parse_int=integer)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name} is not JSON: {error.msg.lower()} at line {error.lineno}, column {error.colno}."
        ) from None
    except RecursionError:
        raise InputError(f"{name} is nested too deeply to be read.") from None
