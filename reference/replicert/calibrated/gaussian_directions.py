"""The rule of the full Gaussian tester, which reads pairs of directions, in whole numbers."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from operator import mul
from typing import Any

import numpy as np

from replicert.exact.numbers import to_text
from replicert.problems.domains import Table
from replicert.problems.tester import CanonicalRule

# With this many bits or fewer, machine integers hold every step at any dimension allowed.
MACHINE_BITS = 20
# Floats add this many products of two such numbers without rounding, in whatever order.
_EXACT_TERMS = 2 ** (53 - 2 * MACHINE_BITS)
_MACHINE_TERMS = 2 ** (63 - 2 * MACHINE_BITS)


def directions(points: Table, bits: int) -> Table:
    """Each finite row scaled to a length just under 2^bits, in integers. The origin stays put.

    >>> directions(np.array([[3e307, -4e307], [0.0, 0.0]]), 10).tolist()
    [[614, -819], [0, 0]]
    """
    exponents = np.frexp(np.abs(points).max(axis=1))[1]
    with np.errstate(under="ignore"):
        scaled = np.ldexp(points, bits - exponents[:, None])
    whole = scaled.astype(np.int64) if bits <= MACHINE_BITS else np.frompyfunc(int, 1, 1)(scaled)
    roots = np.array([*map(math.isqrt, (whole * whole).sum(axis=1).tolist())], dtype=whole.dtype)
    rounded: Table = np.sign(whole) * ((np.abs(whole) << bits) // (roots[:, None] + 1))
    return rounded


def _sum_of_squares(numbers: Table) -> int:
    values = numbers.tolist()
    return int(sum(map(mul, values, values)))


def _gram(rows: Table) -> Table:
    """The smaller of the two Gram matrices, whose squared entries have the same sum."""
    tall = rows if rows.shape[0] >= rows.shape[1] else rows.T
    if rows.dtype == object:
        return tall.T @ tall
    blocks = np.split(tall.astype(np.float64), range(_EXACT_TERMS, len(tall), _EXACT_TERMS))
    kind = np.int64 if len(tall) <= _MACHINE_TERMS else object
    return np.asarray(sum((block.T @ block).astype(np.int64).astype(kind) for block in blocks))


def pair_mean(points: Table, gain: Fraction, bits: int) -> Fraction:
    """The mean over pairs of rows of ⟨y, y′⟩ + gain²·⟨yyᵀ − I/dim, y′y′ᵀ − I/dim⟩, exactly.

    y is a row's rounded direction. There must be at least two rows.
    """
    (size, dim), rows = points.shape, directions(points, bits)
    squares, pairs, unit = (rows * rows).sum(axis=1), size * (size - 1), 4**bits
    trace = int(sum(squares.tolist()))
    first = Fraction(_sum_of_squares(rows.sum(axis=0)) - trace, pairs * unit)
    # A row at a time, since Python's integers take several times the room of machine ones.
    all_pairs = sum(map(_sum_of_squares, _gram(rows)))
    second = Fraction(all_pairs - _sum_of_squares(squares), pairs * unit**2)
    return first + gain**2 * (second + (1 - Fraction(2 * trace, size * unit)) / int(dim))


@dataclass(frozen=True)
class DirectionPairs(CanonicalRule):
    """h falls from 1 to 0 in `pair_mean`: linearly, and equally far, from knot to knot."""

    samples: int
    gain: Fraction
    bits: int
    knots: tuple[Fraction, ...]

    statistic = "direction_pairs"

    def to_json(self) -> dict[str, Any]:
        measure = {"gain": to_text(self.gain), "bits": self.bits}
        return {"samples": self.samples, **measure, "knots": [to_text(t) for t in self.knots]}

    def acceptance(self, tables: Sequence[Table]) -> Fraction:
        value = min(max(pair_mean(tables[0], self.gain, self.bits), self.knots[0]), self.knots[-1])
        pieces = len(self.knots) - 1
        piece = min(bisect_right(self.knots, value), pieces) - 1
        low, high = self.knots[piece : piece + 2]
        return 1 - (piece + (value - low) / (high - low)) / pieces
