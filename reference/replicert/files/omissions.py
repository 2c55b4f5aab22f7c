"""The account of what a reading left out or found odd, so that nothing goes in silence."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Literal

from replicert.files.blocks import Sheet
from replicert.problems.messages import counted, warn

Kind = Literal[
    "rows_above", "empty_rows", "empty_cells", "comments", "repeated_headers", "total_rows"
]

_PHRASES: dict[Kind, tuple[str, str]] = {
    "rows_above": ("row", " of titles, comments or units"),
    "empty_rows": ("empty row", ""),
    "empty_cells": ("row", " with an empty cell"),
    "comments": ("comment", ""),
    "repeated_headers": ("repeated header", ""),
    "total_rows": ("row", " of totals"),
}


class Omissions:
    """How many rows of each kind were left out, and where the first was."""

    def __init__(self, sheet: Sheet) -> None:
        self.counts: Counter[Kind] = Counter()
        self._first: dict[Kind, int] = {}
        self._sheet = sheet

    def add(self, kind: Kind, numbers: Sequence[int], count: int | None = None) -> None:
        """Record rows by their numbers, or by the first number and a count."""
        if numbers:
            self.counts[kind] += len(numbers) if count is None else count
            self._first[kind] = min(numbers[0], self._first.get(kind, numbers[0]))

    def phrase(self, kind: Kind) -> str:
        (noun, rest), count = _PHRASES[kind], self.counts[kind]
        where = f"{'first on ' if count > 1 else ''}{self._sheet.unit} {self._first[kind]:,}"
        return f"{counted(count, noun)}{rest} ({where})"

    def phrases(self) -> Iterator[str]:
        return map(self.phrase, filter(self.counts.__contains__, _PHRASES))

    def point_out(self, *kinds: Kind) -> None:
        """Warn of the kinds that may have held data."""
        for kind in filter(self.counts.__contains__, kinds):
            warn(f"Left out of {self._sheet.name}: {self.phrase(kind)}.")
