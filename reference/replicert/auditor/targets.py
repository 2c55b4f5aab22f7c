"""What can be audited: a function in hand, a function named in text, or a program."""

import inspect
import os
import shlex
import sys
import traceback
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from functools import reduce
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

from replicert import limits
from replicert.auditor.digests import content, digest_of, makings
from replicert.auditor.program import Program
from replicert.auditor.request import Request
from replicert.errors import InputError, TargetError, quoted
from replicert.exact.numbers import Number, exact_within
from replicert.problems.sources import DrawnSource
from replicert.problems.tester import Tester

Function = Callable[..., Any]
Audited = Callable[..., object] | str | None


class Target(ABC):
    """`name` is how reports and commands refer to it."""

    @property
    @abstractmethod
    def name(self) -> str: ...

    @abstractmethod
    def open(self, request: Request) -> AbstractContextManager[Function]:
        """Give a function of one input for each side and a seed. This may run the user's code."""

    @abstractmethod
    def digest(self) -> str:
        """Changes when the target's own code does, so that a checkpoint is not misapplied."""

    def by_name(self) -> "NamedTarget | None":
        """The same function as a fresh interpreter would find it, if one could."""
        return None


@dataclass(frozen=True)
class NamedTarget(Target):
    """`file.py:function` or `package.module:function`, looked up from `folder`."""

    place: str
    attribute: str
    folder: str

    @classmethod
    def parse(cls, text: str) -> "NamedTarget":
        place, _, attribute = text.rpartition(":")
        target = cls(place, attribute, os.getcwd())
        names = attribute.split(".") + ([] if target.file else place.split("."))
        if not all(name.isidentifier() for name in names):
            raise InputError(
                f"The target is {quoted(text, 200)}, but must be file.py:function or "
                "package.module:function."
            )
        if target.file and not os.path.isfile(target.file):
            raise InputError(f"The target's file {quoted(place, 200)} does not exist.")
        return target

    @property
    def name(self) -> str:
        return f"{self.place}:{self.attribute}"

    @property
    def file(self) -> Path | None:
        return Path(self.folder, self.place) if self.place.endswith(".py") else None

    def load(self) -> Function:
        try:
            with _looking_first_in(str(self.file.parent if self.file else self.folder)):
                module = self._import()
        except InputError:
            raise
        except (Exception, SystemExit) as error:
            raise TargetError(f"Loading {quoted(self.place, 200)} {raised(error)}.") from error
        try:
            function: object = reduce(getattr, self.attribute.split("."), module)
        except AttributeError:
            function = None
        if not callable(function):
            raise InputError(
                f"{quoted(self.place, 200)} has no function called {quoted(self.attribute)}."
            )
        return function

    def _import(self) -> ModuleType:
        if self.file is None:
            try:
                return import_module(self.place)
            except ModuleNotFoundError as error:
                if f"{self.place}.".startswith(f"{error.name}."):
                    raise InputError(f"There is no module {quoted(self.place, 200)}.") from None
                raise
        spec = spec_from_file_location(f"_audited_{self.file.stem}", self.file)
        assert spec and spec.loader
        module = sys.modules[spec.name] = module_from_spec(spec)
        spec.loader.exec_module(module)
        return module

    def open(self, request: Request) -> AbstractContextManager[Function]:
        return nullcontext(_adapted(self.load(), request))

    def digest(self) -> str:
        file, folders = self.file, [self.folder, *sys.path]
        for part in [] if file else self.place.split("."):
            if spec := PathFinder.find_spec(part, folders):
                file, folders = Path(spec.origin or ""), list(spec.submodule_search_locations or [])
        return digest_of(self.attribute, content(file))

    def by_name(self) -> "NamedTarget":
        return self


@dataclass(frozen=True)
class LiveTarget(Target):
    """Any callable: a function, a lambda, a closure or one of this package's testers."""

    function: Function

    @property
    def name(self) -> str:
        if named := self.by_name():
            return named.name
        return str(getattr(self.function, "__qualname__", type(self.function).__name__))

    def open(self, request: Request) -> AbstractContextManager[Function]:
        return nullcontext(_adapted(self.function, request))

    def digest(self) -> str:
        return digest_of(self.name, *makings(self.function))

    def by_name(self) -> NamedTarget | None:
        if not inspect.isfunction(self.function):
            return None
        name, file = self.function.__name__, self.function.__globals__.get("__file__")
        script = self.function.__module__ == "__main__"
        if script or not file or self.function.__globals__.get(name) is not self.function:
            return None
        return NamedTarget(os.path.relpath(file), name, os.getcwd())


@dataclass(frozen=True)
class CommandTarget(Target):
    """A program that speaks the line protocol. No shell sees its words."""

    words: tuple[str, ...]
    folder: str

    @classmethod
    def parse(cls, text: str) -> "CommandTarget":
        try:
            words = shlex.split(text)
        except ValueError as error:
            raise InputError(f"The command {quoted(text, 200)} has {str(error).lower()}.") from None
        if not words:
            raise InputError("The command is empty; give a program and its arguments.")
        return cls(tuple(words), os.getcwd())

    @property
    def name(self) -> str:
        return shlex.join(self.words)

    @contextmanager
    def open(self, request: Request) -> Iterator[Function]:
        program = Program(self.words, self.folder, request)
        try:
            yield program
        finally:
            program.close()

    def digest(self) -> str:
        return digest_of(self.name, *(content(Path(self.folder, word)) for word in self.words))


@contextmanager
def _looking_first_in(folder: str) -> Iterator[None]:
    """As under `python file.py`, a target's neighbours come before what is installed.

    Afterwards they come last, so that they cannot stand in for the auditor's own imports.
    """
    sys.path.insert(0, folder)
    try:
        yield
    finally:
        with suppress(ValueError):
            sys.path.remove(folder)
        if folder not in sys.path:
            sys.path.append(folder)


def raised(error: BaseException) -> str:
    """What an exception of the user's code was, and where."""
    frames = traceback.extract_tb(error.__traceback__)
    own = str(Path(__file__).parents[1])
    theirs = [
        f for f in frames if not f.filename.startswith(own) and "site-packages" not in f.filename
    ]
    where = f" at {theirs[-1].filename}, line {theirs[-1].lineno}" if theirs else ""
    text = traceback.format_exception_only(error)[-1].strip()
    return f"raised {text[:500]}{where}"


def _adapted(function: Function, request: Request) -> Function:
    """A tester of this package has a method for each form of input."""
    if not isinstance(function, Tester) or request.form == "samples":
        return function
    if request.form == "counts":
        return function.from_counts

    def run(*draws_then_seed: Any) -> object:
        *draws, seed = draws_then_seed
        sources = [DrawnSource(draw.table, draw.private_number()) for draw in draws]
        return function.run_on_sources(sources, seed).decision

    return run


def target_of(function: Audited, command: str | None) -> Target:
    """The one target that a user gave: a callable, its name, or a command."""
    if (function is None) == (command is None):
        raise InputError("Give either a target, such as file.py:function, or a command.")
    if command is not None:
        return CommandTarget.parse(command)
    if isinstance(function, str):
        return NamedTarget.parse(function)
    if not callable(function):
        raise InputError(f"The target is {quoted(function)}, but must be a function.")
    return LiveTarget(function)


def call_seconds(timeout: Number) -> float:
    """Read the longest that one call of a target may take."""
    return float(exact_within(timeout, "timeout", 0, limits.CALL_SECONDS.most, "(]"))
