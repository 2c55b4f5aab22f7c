"""What was read from a data file, in words and as JSON."""

import heapq
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from replicert.errors import quoted
from replicert.files.grid import Grid
from replicert.problems.messages import counted, listed

_SHOWN_LABELS = 12


def _numbers_first(label: str) -> tuple[bool, int, str]:
    return (False, len(label), label) if label.isdigit() else (True, 0, label)


@dataclass(frozen=True)
class Account:
    """One file's rows of data, and the observations in them. Real values have no `counts`."""

    grid: Grid
    has_header: bool
    columns: Sequence[int]
    count_column: int | None
    rows: int
    observations: int
    counts: Mapping[str, int] | None = None

    def _title(self, index: int) -> str:
        return self.grid.title(index) if self.has_header else str(index + 1)

    def _name(self, index: int) -> str | int:
        return (self.has_header and self.grid.name(index)) or index + 1

    def lines(self) -> Iterator[tuple[str, str]]:
        """Pairs of a heading and its text."""
        sheet = self.grid.sheet
        sizes = f"{counted(self.rows, 'row')}, {counted(self.observations, 'observation')}"
        if self.counts is not None:
            sizes += f", {counted(len(self.counts), 'label')}"
        yield "Read", f"{sheet.name}: {sizes}"
        columns = f"column{'s' * (len(self.columns) > 1)} {listed(self.columns, self._title, 8)}"
        if self.count_column is not None:
            columns += f", with counts from {self._title(self.count_column)}"
        yield "From", f"{columns} ({sheet.form}{'' if self.has_header else ', no header'})"
        if counts := self.counts:
            first = heapq.nsmallest(_SHOWN_LABELS, counts, key=_numbers_first)
            more = f" and {len(counts) - len(first):,} more" * (len(counts) > len(first))
            yield "Counts", listed(first, lambda x: f"{quoted(x)}: {counts[x]:,}") + more
        if phrases := list(self.grid.omissions.phrases()):
            yield "Left out", "; ".join(phrases)

    def to_json(self) -> dict[str, Any]:
        return {
            "rows": self.rows,
            "observations": self.observations,
            "labels": None if self.counts is None else len(self.counts),
            "header": self.has_header,
            "columns": [self._name(index) for index in self.columns],
            "count_column": None if self.count_column is None else self._name(self.count_column),
            "left_out": dict(self.grid.omissions.counts),
        }
