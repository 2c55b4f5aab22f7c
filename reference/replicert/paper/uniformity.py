"""Replicable uniformity testing (`thm:uniformity-testing`), on the rate of collisions.

Departures from the printed text:

- σ² is the variance bound at ‖p‖² = (1 + ε²)/n, with C = 4. The printed σ splits its root into a
  sum and drops the factor 1 + ε², which its unnamed constants absorb.
- The expected size has a term √n·log²(1/ρ)/ε² that the theorem omits. A plan reports the full sum.
"""

import math
from collections.abc import Callable
from fractions import Fraction

from replicert.paper.expectation_gap import ExpectationGap
from replicert.paper.kernels import pair_count
from replicert.paper.size_invariant_estimator import halving, size_invariant_tester
from replicert.problems.domains import Table
from replicert.problems.tester import Tester
from replicert.problems.uniformity import Uniformity

VARIANCE_FACTOR = 4

_ROOT_BITS = 32


def collision_rate(table: Table) -> Fraction:
    """The fraction of pairs of observations that share a label. Its mean is ‖p‖²."""
    return Fraction(pair_count(table[table > 1].tolist()), pair_count([int(table.sum())]))


def collision_gap(
    name: str, statistic: Callable[[Table], Fraction], n: int, eps: Fraction
) -> ExpectationGap:
    """The bounds for a statistic with the collision rate's mean, and no more than its variance."""
    root_or_less = Fraction(math.isqrt(n << 2 * _ROOT_BITS), 1 << _ROOT_BITS)
    from_pairs = VARIANCE_FACTOR * (1 + eps**2) / n
    from_triples = VARIANCE_FACTOR * (eps**2 / n**2 + eps**3 / (n * root_or_less))
    return ExpectationGap(
        name,
        statistic,
        null=Fraction(1, n),
        alternative=(1 + eps**2) / n,
        variance=lambda size: (from_pairs / size + from_triples) / size,
        least_size=2,
    )


def plan(problem: Uniformity, rho: Fraction, delta: Fraction) -> Tester:
    """The size-invariant estimator with t_k = 2^−k."""
    gap = collision_gap("collisions", collision_rate, problem.n, problem.eps)
    return size_invariant_tester(problem, gap, rho, delta, halving)
