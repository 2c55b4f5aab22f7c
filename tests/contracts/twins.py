"""Broken twins: the shipping code itself, with one fault put in for the length of a test.

A check that ran on a copy of the code would not notice its twin, and so would fail the suite.
"""

import inspect
import sys
import textwrap
from collections.abc import Callable
from contextlib import contextmanager
from dataclasses import dataclass
from types import CodeType
from unittest import mock


def _clear_caches():
    for name, module in list(sys.modules.items()):
        if name.startswith("replicert."):
            for value in vars(module).values():
                if hasattr(value, "cache_clear"):
                    value.cache_clear()


@contextmanager
def _without_memories():
    """Cached sound answers would hide a twin, and cached broken ones would reach other tests."""
    _clear_caches()
    try:
        yield
    finally:
        _clear_caches()


@dataclass(frozen=True)
class Edited:
    """A function with one piece of its source replaced, wherever it has been imported."""

    function: Callable
    old: str
    new: str

    @property
    def name(self):
        return self.function.__qualname__

    @contextmanager
    def installed(self):
        source = textwrap.dedent(inspect.getsource(self.function))
        if source.count(self.old) != 1:
            raise LookupError(f"{self.name} must hold {self.old!r} once: update its twin.")
        module = compile(source.replace(self.old, self.new), f"<twin of {self.name}>", "exec")
        codes = {code.co_name: code for code in module.co_consts if isinstance(code, CodeType)}
        sound, self.function.__code__ = self.function.__code__, codes[self.function.__name__]
        try:
            with _without_memories():
                yield
        finally:
            self.function.__code__ = sound


@dataclass(frozen=True)
class Replaced:
    """An attribute of a module or a class, replaced by `change(its value)`."""

    owner: object
    attribute: str
    change: Callable

    @property
    def name(self):
        return f"{self.owner.__name__.rpartition('.')[2]}.{self.attribute}"

    @contextmanager
    def installed(self):
        broken = self.change(getattr(self.owner, self.attribute))
        with mock.patch.object(self.owner, self.attribute, broken), _without_memories():
            yield
