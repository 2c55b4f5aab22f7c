"""Replicable coin testing (`thm:optimal-coin-testing`), on the fraction of heads.

The tester also accepts, with the same error, at every chance of heads below p0.
"""

from fractions import Fraction

from replicert.paper.expectation_gap import ExpectationGap
from replicert.paper.size_invariant_estimator import simple_tester
from replicert.problems.coin import Coin
from replicert.problems.domains import Table
from replicert.problems.tester import Tester


def fraction_of_heads(table: Table) -> Fraction:
    """The statistic, on a table [tails, heads]."""
    tails, heads = table.tolist()
    return Fraction(heads, tails + heads)


def heads_gap(problem: Coin) -> ExpectationGap:
    """τ0 = p0, τ1 = q0 and σ² = q0/s."""
    return ExpectationGap(
        "heads", fraction_of_heads, problem.p0, problem.q0, lambda s: problem.q0 / s, is_mean=True
    )


def plan(problem: Coin, rho: Fraction, delta: Fraction) -> Tester:
    """A `rho`-replicable tester with error at most min(`delta`, exp(−1/`rho`))."""
    return simple_tester(problem, heads_gap(problem), rho, delta)
