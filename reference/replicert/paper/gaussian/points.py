"""Real data as exact dyadic points, and their projection onto a ball.

Departures from the printed text: a point is divided by max(1, ‖x‖/R), which one of the two printed
formulas garbles; and the reciprocal of that divisor is rounded down to 64 bits or more, so that
the points stay rational. The proofs are for the rounded map.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from replicert.errors import InputError
from replicert.problems.domains import Table

SHRINK_BITS = 64

_MANTISSA_BITS = 53


@dataclass(frozen=True)
class Points:
    """The rows of `integers` (Python's own, of any length), each divided by 2^`shift`."""

    integers: NDArray[Any]
    shift: int

    @classmethod
    def of(cls, table: Table) -> "Points":
        """The exact binary values of a table of finite floats."""
        if not np.isfinite(table).all():
            raise InputError("A drawn observation is NaN or infinite, but must be a finite number.")
        fractions, exponents = np.frexp(np.asarray(table, dtype=np.float64))
        mantissas = np.ldexp(fractions, _MANTISSA_BITS).astype(np.int64).astype(object)
        least = int(exponents.min(initial=0))
        return cls(mantissas << (exponents - least).astype(object), _MANTISSA_BITS - least)

    def __len__(self) -> int:
        return len(self.integers)

    def squared_norms(self) -> NDArray[Any]:
        """Each point's squared norm, times 4^`shift`."""
        norms: NDArray[Any] = (self.integers * self.integers).sum(axis=1)
        return norms

    def projected(self, squared_radius: int) -> "Points":
        """Points inside the ball stay. The others move towards 0, onto its edge or just inside."""
        norms, edge = self.squared_norms(), squared_radius << 2 * self.shift
        outside = np.flatnonzero(norms > edge)
        factors = [_shrink_factor(Fraction(norms[row], edge)) for row in outside]
        extra = max((bits for _, bits in factors), default=0)
        integers = self.integers << extra
        for row, (factor, bits) in zip(outside, factors, strict=True):
            integers[row] = self.integers[row] * (factor << extra - bits)
        return Points(integers, self.shift + extra)


def _shrink_factor(excess: Fraction) -> tuple[int, int]:
    """(k, b) with k = ⌊2^b/√`excess`⌋ ≥ 2^64. It depends on the point's norm alone."""
    bits = SHRINK_BITS + math.ceil(excess).bit_length()
    return math.isqrt(4**bits // excess), bits
