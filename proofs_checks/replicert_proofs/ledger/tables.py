"""Typed access to a TOML table, with errors that say where the table stands."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from replicert.errors import InputError, quoted


@dataclass(frozen=True)
class Table:
    """A table of a ledger file. `place` begins every message about it."""

    fields: Mapping[str, Any]
    place: str

    def error(self, fault: str) -> InputError:
        """Make the error for a fault in this table."""
        return InputError(f"{self.place}: {fault}.")

    def allow(self, keys: Collection[str]) -> None:
        """Refuse any other key: a misspelt `assume` would silently change a claim."""
        for key in self.fields:
            if key not in keys:
                raise self.error(f"the key {quoted(key)} is not one of {', '.join(sorted(keys))}")

    def text(self, key: str, default: str | None = None) -> str:
        """Read text, with runs of white space closed up. With no default it is required."""
        value = self.fields.get(key, default)
        if not isinstance(value, str) or (default is None and not value.strip()):
            raise self.error(f"`{key}` must be given as text")
        return " ".join(value.split())

    def choice(self, key: str, allowed: Collection[str], default: str | None = None) -> str:
        """Read text that must be one of `allowed`."""
        value = self.text(key, default)
        if value not in allowed:
            raise self.error(f"`{key}` is {quoted(value)}, not one of {', '.join(allowed)}")
        return value

    def texts(self, key: str) -> tuple[str, ...]:
        """Read an optional list of texts."""
        values = self.fields.get(key, [])
        if not isinstance(values, list) or not all(isinstance(value, str) for value in values):
            raise self.error(f"`{key}` must be a list of texts")
        return tuple(" ".join(value.split()) for value in values)

    def table(self, key: str) -> "Table":
        """Read an optional inner table."""
        value = self.fields.get(key, {})
        if not isinstance(value, dict):
            raise self.error(f"`{key}` must be a table")
        return Table(value, f"{self.place}, `{key}`")

    def named_texts(self, key: str) -> dict[str, str]:
        """Read an optional table whose values are all text."""
        inner = self.table(key)
        return {name: inner.text(name) for name in inner.fields}

    def tables(self, key: str, named_by: str) -> list["Table"]:
        """Read an optional array of tables, each of which gives its name under `named_by`."""
        values = self.fields.get(key, [])
        if not isinstance(values, list) or not all(isinstance(value, dict) for value in values):
            raise self.error(f"`{key}` must be an array of tables")
        return [
            Table(value, f"{self.place}, {key} {quoted(value.get(named_by, number))}")
            for number, value in enumerate(values, 1)
        ]
