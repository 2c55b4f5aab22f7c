"""The statistics of the window testers, computed exactly from tables of counts."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import lcm

import numpy as np

from replicert.problems.domains import Table
from replicert.verifier.testers.two_sample_chi import SCALE


def heads(tables: Sequence[Table]) -> Fraction:
    return Fraction(int(tables[0][1]))


def two_sample_excess(tables: Sequence[Table]) -> Fraction:
    """Σ (Xᵢ − Yᵢ)₊."""
    return Fraction(int(np.maximum(tables[0] - tables[1], 0).sum()))


def two_sample_chi_square(tables: Sequence[Table]) -> Fraction:
    """¼ Σ ((Xᵢ − Yᵢ)² − Xᵢ − Yᵢ) / (Xᵢ + Yᵢ). A label seen once or never adds 0."""
    totals = tables[0] + tables[1]
    repeated = totals > 1
    tops: Counter[int] = Counter()
    pairs = zip(totals[repeated].tolist(), (tables[0] - tables[1])[repeated].tolist(), strict=True)
    for (total, difference), labels in Counter(pairs).items():
        tops[total] += labels * (difference**2 - total)
    return SCALE * sum(Fraction(top, total) for total, top in tops.items())


@dataclass(frozen=True)
class CommonExcess:
    """Σ (Nᵢ − level)₊, with one level for every label."""

    level: Fraction

    def __call__(self, tables: Sequence[Table]) -> Fraction:
        over = tables[0][tables[0] > int(self.level)]
        return int(over.sum()) - self.level * len(over)


@dataclass(frozen=True)
class ExcessByLabel:
    """Σ (Nᵢ − scale·qᵢ)₊. The table's last count, of labels that q lacks, has level 0."""

    masses: tuple[Fraction, ...]
    scale: int

    @cached_property
    def _levels(self) -> tuple[Table, Table, int]:
        """The levels' floors, and the levels as integers over one denominator."""
        denominator = lcm(*(mass.denominator for mass in self.masses))
        tops = [self.scale * q.numerator * (denominator // q.denominator) for q in self.masses]
        floors = np.array([top // denominator for top in tops] + [0], dtype=np.int64)
        return floors, np.array([*tops, 0], dtype=object), denominator

    def __call__(self, tables: Sequence[Table]) -> Fraction:
        floors, tops, denominator = self._levels
        over = tables[0] > floors
        return int(tables[0][over].sum()) - Fraction(int(tops[over].sum()), denominator)
