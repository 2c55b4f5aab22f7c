"""Step A (`lem:matrix-chernoff-application-2`): the operator norm of the second moment."""

from collections.abc import Callable
from fractions import Fraction
from functools import reduce

from flint import arb, fmpz_mat

from replicert import limits
from replicert.exact.enclosure import Ball
from replicert.paper.accounting import ceiling_of_log
from replicert.paper.gaussian.points import Points

# Matrix Chernoff: the norm misses by γ·max(q, T) with probability ≤ (d + 1) exp(-sγ²T/(3R²)).
CHERNOFF_FACTOR = 3


def level_for(
    dim: int, squared_radius: int, size: int, precision: Fraction, miss: Fraction
) -> Fraction:
    """T1 ≥ 1, at which `size` points in the ball meet the threshold algorithm's precondition."""
    logarithm = ceiling_of_log(1, (dim + 1) / miss)
    return 1 + CHERNOFF_FACTOR * squared_radius * logarithm / (size * precision**2)


def operator_norm(points: Points) -> Callable[[], Ball]:
    """A function that encloses the largest eigenvalue of the mean of x xᵀ, to any precision."""
    limits.EXACT_EIGENVALUES.check(points.integers.shape[1], "Step A", "use the calibrated method")
    matrix = fmpz_mat(points.integers.tolist())
    polynomial = (matrix.transpose() * matrix).charpoly()

    def enclose() -> Ball:
        largest = reduce(arb.max, (root.real for root, _ in polynomial.complex_roots()))
        return largest / (len(points) << 2 * points.shift)

    return enclose
