"""The rules of the weak Gaussian testers, which read the exact norm of the mean."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from replicert.exact.numbers import to_text
from replicert.problems.domains import Table
from replicert.problems.tester import CanonicalRule
from replicert.verifier.testers.mean_window import NORM_BITS

_FLOAT_BITS = 53


def squared_norm(points: Table) -> Fraction:
    """s·‖mean‖² of s finite rows, exactly.

    >>> squared_norm(np.array([[1e308, 1.0], [-1e308, 2.0]]))
    Fraction(9, 2)
    """
    # Peel off leading bits, so few that floats add them without rounding, until none are left.
    bits = _FLOAT_BITS - len(points).bit_length()
    sums, place = np.zeros(points.shape[1], dtype=object), None
    with np.errstate(under="ignore"):
        while largest := float(np.abs(points).max()):
            before, place = place, math.frexp(largest)[1] - bits
            leading = np.trunc(np.ldexp(points, -place))
            points = points - np.ldexp(leading, place)
            shift = 0 if before is None else before - place
            sums = (sums << shift) + leading.sum(axis=0).astype(np.int64).astype(object)
    return int(sums @ sums) * Fraction(4) ** (place or 0) / len(points)


@dataclass(frozen=True)
class MeanThresholds(CanonicalRule):
    """h is the share of the weight on cuts above s·‖mean‖². The last weight's cut is infinite.

    `step` and `steps` tell the verifier at which means to look; they do not affect h.
    """

    samples: int
    cuts: tuple[Fraction, ...]
    weights: tuple[int, ...]
    step: Fraction
    steps: int

    statistic = "mean_thresholds"

    def to_json(self) -> dict[str, Any]:
        mixture = {"cuts": [to_text(cut) for cut in self.cuts], "weights": list(self.weights)}
        return {"samples": self.samples, **mixture, "step": to_text(self.step), "steps": self.steps}

    def acceptance(self, tables: Sequence[Table]) -> Fraction:
        reached = bisect_right(self.cuts, squared_norm(tables[0]))
        return Fraction(sum(self.weights[reached:]), sum(self.weights))


@dataclass(frozen=True)
class MeanWindow(CanonicalRule):
    """h falls linearly from 1 at `low` to 0 at `high`, in √s·‖mean‖ rounded down."""

    samples: int
    low: Fraction
    high: Fraction

    statistic = "mean_window"

    def to_json(self) -> dict[str, Any]:
        return {"samples": self.samples, "low": to_text(self.low), "high": to_text(self.high)}

    def acceptance(self, tables: Sequence[Table]) -> Fraction:
        scaled = math.isqrt(math.floor(squared_norm(tables[0]) * 4**NORM_BITS))
        share = (self.high - Fraction(scaled, 2**NORM_BITS)) / (self.high - self.low)
        return min(Fraction(1), max(Fraction(0), share))
