"""Polynomials on a simplex in Bernstein form, in floats with a proved bound on their rounding.

A polynomial is E[c(Z)], where Z is the histogram of `degree` draws from the barycentric
coordinates, so it never exceeds its largest coefficient. Every number here is at least 0 and
nothing is subtracted, so relative errors only add up. Each polynomial counts how many roundings
lie behind a coefficient; docs/proofs/exact-audit.md#rounding turns that count into a bound.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

import numpy as np

from replicert.exact.enclosure import UndecidedError
from replicert.exact.histograms import Floats, Integers, histograms, positions

# The relative error of one operation on doubles, in any rounding mode.
ROUNDING_UNIT = Fraction(1, 2**52)
MOST_ROUNDINGS = 2**32
# More than all the underflows behind one coefficient can take from it.
UNDERFLOW_BITS = 900
UNDERFLOW = 2.0**-UNDERFLOW_BITS

_UNIT = float(ROUNDING_UNIT)


@dataclass(frozen=True, eq=False)
class Bernstein:
    """Coefficients in the order of `histograms(degree, corners)`, each at most about 1."""

    coefficients: Floats
    degree: int
    corners: int
    roundings: int

    def ceiling(self) -> float:
        """A number that is at least every true coefficient, and so at least every value."""
        if self.roundings > MOST_ROUNDINGS:
            raise UndecidedError("Too many roundings lie behind a coefficient to bound it.")
        # The 3 pays for the roundings of this line.
        return (float(self.coefficients.max()) + UNDERFLOW) * (1 + 2 * (self.roundings + 3) * _UNIT)

    def at_corners(self) -> Floats:
        """The value at each corner, as computed. It proposes, and certifies nothing."""
        return self.coefficients[_corner_positions(self.degree, self.corners)]

    def sharpest_edge(self) -> tuple[int, int, Fraction] | None:
        """The cut that should lower the largest coefficient most. None if that is at a corner.

        The coefficient at z exceeds the polynomial near it by about the sum, over edges, of
        z_i z_j times the second difference along the edge.
        """
        peak = int(self.coefficients.argmax())
        edges, weights, neighbours = _around(self.degree, self.corners, peak)
        if not edges:
            return None
        drops = (self.coefficients[peak] - self.coefficients[neighbours]).sum(axis=0)
        i, j = edges[int((weights * (drops + UNDERFLOW)).argmax())]
        return i, j, Fraction(1, 2)

    def split(self, i: int, j: int, share: Fraction) -> tuple["Bernstein", "Bernstein"]:
        """Cut edge (i, j) at `share` of the way to j: the half that keeps i, and that keeps j.

        In each half the new point takes the place of the corner that it lacks.
        """
        if i > j:
            keeps_j, keeps_i = self.split(j, i, 1 - share)
            return keeps_i, keeps_j
        toward_i, toward_j = float(1 - share), float(share)
        if self.corners == 2:
            first, second = _split_interval(self.coefficients, toward_i, toward_j)
        else:
            first, second = _split_fibres(self, i, j, toward_i, toward_j)
        roundings = self.roundings + 4 * self.degree + 1
        return (
            Bernstein(first, self.degree, self.corners, roundings),
            Bernstein(second, self.degree, self.corners, roundings),
        )

    def face(self, kept: Sequence[int]) -> "Bernstein":
        """The same polynomial on the face that these corners span."""
        counts = np.zeros((len(histograms(self.degree, len(kept))), self.corners), dtype=np.int64)
        counts[:, kept] = histograms(self.degree, len(kept))
        chosen = self.coefficients[positions(counts, self.degree)]
        return Bernstein(chosen, self.degree, len(kept), self.roundings)

    def merged(self, dropped: int, kept: int) -> "Bernstein":
        """On the face without `dropped`: a bound on the values before its mass went to `kept`."""
        where = _merged_positions(self.degree, self.corners, dropped, kept)
        largest = np.zeros(len(histograms(self.degree, self.corners - 1)))
        np.maximum.at(largest, where, self.coefficients)
        return Bernstein(largest, self.degree, self.corners - 1, self.roundings)


@lru_cache(maxsize=64)
def _corner_positions(degree: int, corners: int) -> Integers:
    return positions(degree * np.eye(corners, dtype=np.int64), degree)


@lru_cache(maxsize=32)
def _merged_positions(degree: int, corners: int, dropped: int, kept: int) -> Integers:
    counts = histograms(degree, corners).copy()
    counts[:, kept] += counts[:, dropped]
    return positions(np.delete(counts, dropped, axis=1), degree)


@lru_cache(maxsize=2**14)
def _around(degree: int, corners: int, peak: int) -> tuple[list[list[int]], Integers, Integers]:
    """The edges along which a coefficient has two neighbours, z_i z_j, and those neighbours."""
    counts = histograms(degree, corners)[peak]
    i, j = np.triu(np.outer(counts, counts), 1).nonzero()
    steps = np.eye(corners, dtype=np.int64)[i] - np.eye(corners, dtype=np.int64)[j]
    neighbours = positions(np.concatenate([counts + steps, counts - steps]), degree)
    return np.column_stack([i, j]).tolist(), counts[i] * counts[j], neighbours.reshape(2, -1)


def _split_interval(row: Floats, toward_i: float, toward_j: float) -> tuple[Floats, Floats]:
    """De Casteljau's algorithm, which needs no matrix of the size of the degree squared."""
    first, second = np.empty_like(row), np.empty_like(row)
    for level in range(len(first)):
        first[level], second[-1 - level] = row[0], row[-1]
        row = toward_i * row[:-1] + toward_j * row[1:]
    return first, second


def _split_fibres(
    polynomial: Bernstein, i: int, j: int, toward_i: float, toward_j: float
) -> tuple[Floats, Floats]:
    """Split every line of coefficients along the edge, with one matrix product for each length."""
    order, back, ends = _fibres(polynomial.degree, polynomial.corners, i, j)
    lined_up = polynomial.coefficients.take(order)
    keeps_i, keeps_j = np.empty((2, len(order)))
    first, second = _splitters(polynomial.degree, toward_i, toward_j)
    for length, (start, end) in enumerate(pairwise([0, *ends]), 1):
        block = lined_up[start:end].reshape(length, -1)
        np.matmul(first[:length, :length], block, out=keeps_i[start:end].reshape(length, -1))
        np.matmul(second[-length:, -length:], block, out=keeps_j[start:end].reshape(length, -1))
    return keeps_i.take(back), keeps_j.take(back)


@lru_cache(maxsize=48)
def _fibres(degree: int, corners: int, i: int, j: int) -> tuple[Integers, Integers, list[int]]:
    """An order by z_i + z_j, then z_j, then the other counts; its inverse; where each sum ends."""
    counts = histograms(degree, corners)
    along = counts[:, i] + counts[:, j]
    others = [counts[:, k] for k in range(corners) if k not in (i, j)]
    order = np.lexsort([*others, counts[:, j], along])
    return order, np.argsort(order), np.bincount(along).cumsum().tolist()


@lru_cache(maxsize=32)
def _splitters(degree: int, toward_i: float, toward_j: float) -> tuple[Floats, Floats]:
    """Two matrices of binomial probabilities, whose corner blocks split a line of any length."""
    binomial = np.zeros((degree + 1, degree + 1))
    binomial[0, 0] = 1
    for trials in range(degree):
        binomial[trials + 1] = toward_i * binomial[trials]
        binomial[trials + 1, 1:] += toward_j * binomial[trials, :-1]
    return binomial, np.array([np.roll(row, shift) for shift, row in enumerate(binomial[::-1])])
