"""Strict reading of the JSON in a certificate: a field is of the right type, or it is refused."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeVar

from replicert.errors import ReplicertError, quoted
from replicert.exact.numbers import exact

T = TypeVar("T")


class Refused(ReplicertError):
    """The evidence does not prove what is claimed."""

    exit_status = 1


def require(condition: bool, reason: str) -> None:
    """Refuse unless the condition holds. An undecided comparison of balls counts as failing."""
    if not condition:
        raise Refused(reason)


def of_kind(value: object, kind: type[T], name: str) -> T:
    """The value, if it is of this type. A bool is not an int."""
    if not isinstance(value, kind) or (isinstance(value, bool) and kind is not bool):
        raise Refused(f"{name} is {quoted(value)}, but must be of type {kind.__name__}.")
    return value


@dataclass(frozen=True)
class Record:
    """A JSON object. Counts are integers, and every other number is text."""

    fields: Mapping[str, Any]

    def get(self, name: str, kind: type[T]) -> T:
        return of_kind(self.fields.get(name), kind, name)

    def count(self, name: str, least: int = 0) -> int:
        value = self.get(name, int)
        require(value >= least, f"{name} is {quoted(value)}, but must be at least {least}.")
        return value

    def number(self, name: str) -> Fraction:
        return exact(self.get(name, str), name)

    def counts(self, name: str) -> list[int]:
        return [of_kind(item, int, name) for item in self.get(name, list)]

    def numbers(self, name: str) -> list[Fraction]:
        return [exact(of_kind(item, str, name), name) for item in self.get(name, list)]

    def record(self, name: str) -> "Record":
        return Record(self.get(name, dict))

    def records(self, name: str) -> list["Record"]:
        return [Record(of_kind(item, dict, name)) for item in self.get(name, list)]
