"""The mean of a function of histograms, as a polynomial in the distribution."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, reduce
from itertools import product

import numpy as np
from numpy.typing import NDArray

from replicert.exact.bernstein import Bernstein
from replicert.exact.histograms import Floats, Integers, Outcomes, histograms, positions


@dataclass(frozen=True, eq=False)
class Expectation:
    """E[values[X]] for a random outcome X, with `roundings` as in `Bernstein`."""

    values: Floats
    outcomes: Outcomes
    roundings: int

    def symmetrised(self, swaps: Iterable[tuple[int, int]]) -> "Expectation":
        """The least function that is at least this one, and that none of these swaps changes."""
        orders = [self.outcomes.swapped(i, j) for i, j in swaps]
        values = self.values
        while True:
            raised = reduce(lambda v, order: np.maximum(v, v[order]), orders, values)
            if np.array_equal(raised, values):
                return replace(self, values=values)
            values = raised

    def on_simplex(self, corners: Sequence[Sequence[int]]) -> Bernstein:
        """The polynomial on a simplex, each of whose corners puts each side's mass on one label.

        With two sides, a draw from the simplex picks a label for both, and a random half of the
        draws goes to each side.
        """
        samples, units = self.outcomes.samples, np.eye(self.outcomes.labels, dtype=np.int64)
        draws = Outcomes(samples, len(corners))
        seen = [
            positions(draws.one_side @ units[list(labels)], samples)
            for labels in zip(*corners, strict=True)
        ]
        if self.outcomes.sides == 1:
            return Bernstein(self.values[seen[0]], samples, len(corners), self.roundings)
        (first, second), grid = seen, self.values.reshape(len(self.outcomes.one_side), -1)
        merged = pooled((grid[row][second] for row in first), self.roundings, draws)
        return Bernstein(merged.values, 2 * samples, len(corners), merged.roundings)


def pooled(kernel: Iterable[Floats], roundings: int, runs: Outcomes) -> Expectation:
    """E[kernel[X][Y]] for independent outcomes X and Y. `roundings` is the kernel's own.

    The value at a pooled outcome Z is the mean of the kernel over a random halving of Z.
    """
    counts, twice = runs.one_side, 2 * runs.samples
    both = Outcomes(twice, runs.labels, runs.sides)
    mantissa, exponent = _multinomials(runs.samples, runs.labels)
    pooled_mantissa, pooled_exponent = _multinomials(twice, runs.labels)

    @lru_cache(maxsize=len(counts) if runs.sides > 1 else 0)
    def halvings(first: int) -> tuple[Integers, Floats]:
        where = positions(counts + counts[first], twice)
        ratio = mantissa[first] * mantissa / pooled_mantissa[where]
        return where, np.ldexp(ratio, exponent[first] + exponent - pooled_exponent[where])

    total = np.zeros(both.count)
    for row, firsts in zip(kernel, product(range(len(counts)), repeat=runs.sides), strict=True):
        wheres, chances = zip(*map(halvings, firsts), strict=True)
        total[both.joined(wheres)] += reduce(np.multiply.outer, chances).ravel() * row
    return Expectation(total, both, roundings + runs.sides * (6 * runs.labels + 6) + runs.count)


@lru_cache(maxsize=8)
def _multinomials(samples: int, labels: int) -> tuple[Floats, NDArray[np.int32]]:
    """Multinomial coefficients as mantissa × 2**exponent, since they overflow a double."""
    mantissas, exponents, factorial = [], [], 1
    for count in range(samples + 1):
        factorial *= max(count, 1)
        dropped = max(factorial.bit_length() - 53, 0)
        mantissa, exponent = math.frexp(factorial >> dropped)
        mantissas.append(mantissa)
        exponents.append(exponent + dropped)
    counts = histograms(samples, labels)
    return (
        mantissas[-1] / np.array(mantissas)[counts].prod(axis=1),
        (exponents[-1] - np.array(exponents)[counts].sum(axis=1)).astype(np.int32),
    )
