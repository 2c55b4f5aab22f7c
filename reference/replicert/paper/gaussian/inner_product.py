"""Step C (`lem:step-3`): the inner product of two independent sums.

The statistic is divided by s², which changes no decision: its mean is then ‖μ‖².
"""

from collections.abc import Callable
from fractions import Fraction

from replicert.paper.expectation_gap import ExpectationGap
from replicert.paper.gaussian.points import Points
from replicert.paper.sampling import FixedSampling
from replicert.problems.domains import Table

# With covariance C, the variance is tr(C²)/s² + 2 μᵀCμ/s.
CROSS_FACTOR = 2


def inner_product_of_means(first: Points, second: Points) -> Fraction:
    """⟨mean of `first`, mean of `second`⟩, exactly."""
    product = first.integers.sum(axis=0) @ second.integers.sum(axis=0)
    return Fraction(int(product), len(first) * len(second) << first.shift + second.shift)


def inner_product_gap(
    name: str,
    prepare: Callable[[Table], Points],
    least_norm: Fraction,
    spread: Callable[[int], tuple[Fraction, Fraction]],
) -> ExpectationGap:
    """The bounds for points whose mean is 0 under the null, and `least_norm` or more from it.

    `spread(s)` bounds tr(C²) and ‖C‖ for the covariance C of a prepared point.
    """

    def statistic(first: Table, second: Table) -> Fraction:
        return inner_product_of_means(prepare(first), prepare(second))

    def variance(size: int) -> Fraction:
        trace_of_square, norm = spread(size)
        return trace_of_square / size**2 + CROSS_FACTOR * norm * least_norm**2 / size

    return ExpectationGap(name, statistic, 0, least_norm**2, variance, sampling=FixedSampling(2))
