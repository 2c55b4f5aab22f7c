"""A claim, and how one is made from a table of a claims file."""

import graphlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from types import MappingProxyType

from replicert import limits
from replicert.errors import InputError, printable, quoted
from replicert_proofs.engine.language.parser import Parser, Range, is_reserved
from replicert_proofs.engine.language.tokens import NAME
from replicert_proofs.engine.language.tree import Comparison, Name, free_names

_KEYS = ("name", "for_all", "assume", "show")


@dataclass(frozen=True)
class Claim:
    """For all values of `variables` that satisfy `assumptions`, each of `conclusions` holds.

    The ends of a variable's range name only variables that come before it. `text` is the
    conclusion as it was written, and `source` and `line` say where.
    """

    name: str
    variables: tuple[tuple[str, Range], ...]
    assumptions: tuple[Comparison, ...]
    conclusions: tuple[Comparison, ...]
    text: str = ""
    source: str = ""
    line: int = 0

    @property
    def conditions(self) -> tuple[Comparison, ...]:
        """The ends of the ranges as comparisons, followed by the assumptions."""
        ends = []
        for name, values in self.variables:
            if values.low is not None:
                ends.append(Comparison(values.low, "<" if values.low_open else "<=", Name(name)))
            if values.high is not None:
                ends.append(Comparison(Name(name), "<" if values.high_open else "<=", values.high))
        return (*ends, *self.assumptions)

    @property
    def integers(self) -> frozenset[str]:
        return frozenset(name for name, values in self.variables if values.integer)


def location(source: str, line: int) -> str:
    """`file:line`, or as much of it as is known."""
    return printable(source) + (f":{line}" if source and line else "")


def parse_claim(
    table: Mapping[str, object],
    *,
    constants: Mapping[str, Fraction] = MappingProxyType({}),
    source: str = "",
    line: int = 0,
) -> Claim:
    """Make a claim from its `name`, `for_all`, `assume` and `show`.

    `constants` binds names to exact values. A variable hides a constant of the same name.
    Raises `InputError`, with the claim's name and the position, for anything malformed.

    >>> claim = parse_claim({"name": "c", "for_all": {"x": "[0, 1]"}, "show": "0 <= x**2 <= x"})
    >>> len(claim.conclusions)
    2
    """
    name = table.get("name")
    where = f"{location(source, line)}: " if source else ""
    if not isinstance(name, str) or not name.strip():
        raise InputError(f'{where}a claim needs a name, such as name = "my-bound".')
    with _within(f"{where}claim {quoted(name)}"):
        for key in table:
            if key not in _KEYS:
                raise InputError(f"the key {quoted(key)} is unknown; use {', '.join(_KEYS)}.")
        ranges = _ranges(table.get("for_all", {}), constants)
        assume = table.get("assume", [])
        assumptions: list[Comparison] = []
        for count, text in enumerate(assume if isinstance(assume, list | tuple) else [assume], 1):
            with _within(f"assumption {count}"):
                assumptions += Parser(_text(text, "p <= q"), ranges, constants).comparisons()
        with _within("show"):
            show = _text(table.get("show"), "1 + x <= exp(x)")
            conclusions = Parser(show, ranges, constants).comparisons()
    return Claim(name, tuple(ranges.items()), tuple(assumptions), conclusions, show, source, line)


@contextmanager
def _within(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None


def _text(value: object, example: str) -> str:
    if not isinstance(value, str):
        found = "it is missing" if value is None else f"it is {quoted(value)}"
        raise InputError(f'this must be text in quotes, such as "{example}", but {found}.')
    return value


def _ranges(for_all: object, constants: Mapping[str, Fraction]) -> dict[str, Range]:
    if not isinstance(for_all, Mapping):
        raise InputError(f'for_all must be like {{ x = "(0, 1)" }}, not {quoted(for_all)}.')
    limits.CLAIM_VARIABLES.check(len(for_all), "for_all")
    ranges = {}
    for name, text in for_all.items():
        if not isinstance(name, str) or not NAME.fullmatch(name) or is_reserved(name):
            raise InputError(
                f"{quoted(name)} cannot name a variable; use letters, digits and underscores, "
                "and no function's name."
            )
        with _within(f"the range of {name}"):
            ranges[name] = Parser(_text(text, "(0, 1]"), for_all, constants).range()
    needs = {
        name: sorted({n for end in (ends.low, ends.high) if end for n in free_names(end)})
        for name, ends in ranges.items()
    }
    if not any(needs.values()):
        return ranges
    try:
        return {name: ranges[name] for name in graphlib.TopologicalSorter(needs).static_order()}
    except graphlib.CycleError as error:
        circle = " and ".join(sorted(set(error.args[1])))
        raise InputError(
            f"the ranges of {circle} are defined in a circle; move one end to assume."
        ) from None
