"""Digests of targets, so that a checkpoint's evidence is not held against a changed one."""

import inspect
import marshal
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from hashlib import sha256
from numbers import Number
from pathlib import Path
from typing import Any

from replicert.problems.tester import Tester

_CLOSURE_DEPTH = 4


def digest_of(name: str, *contents: bytes) -> str:
    return sha256(b"".join([name.encode(errors="backslashreplace"), *contents])).hexdigest()[:16]


def makings(value: Any, depth: int = _CLOSURE_DEPTH) -> Iterator[bytes]:
    """A callable's code and the constants bound into it. What can change in use is left out."""
    parts: Iterable[object] = ()
    if isinstance(value, Number | str):
        yield str(value).encode(errors="backslashreplace")
    elif isinstance(value, Tester):
        yield value.plan["digest"].encode()
    elif isinstance(value, tuple):
        parts = value
    elif isinstance(value, partial):
        parts = (value.func, *value.args, *value.keywords.values())
    elif inspect.isfunction(value):
        # Version 2 of the format does not depend on how many references an object has.
        yield marshal.dumps(value.__code__, 2)
        # A cell that is not filled yet holds nothing to compare.
        with suppress(ValueError):
            bound = inspect.getclosurevars(value)
            parts = (
                value.__defaults__,
                *bound.nonlocals.values(),
                *dict(sorted(bound.globals.items())).values(),
            )
    elif callable(value) and not inspect.isclass(value):
        parts = (type(value).__call__, *getattr(value, "__dict__", {}).values())
    for part in parts if depth else ():
        yield from makings(part, depth - 1)


def content(file: Path | None) -> bytes:
    with suppress(OSError, ValueError):
        if file and file.is_file():
            return file.read_bytes()
    return b""
