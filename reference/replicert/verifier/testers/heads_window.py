"""A window on the count of heads, for coins past the reach of the linear programme."""

from fractions import Fraction

from replicert.problems.base import Problem
from replicert.problems.coin import Coin
from replicert.problems.guarantees import Guarantee
from replicert.verifier import window
from replicert.verifier.records import Record, of_kind

LEMMAS = (*window.LEMMAS, "proofs/windows.md#heads")
SELF_BOUND = 1


def statistic(problem: Problem, rule: Record) -> window.Statistic:
    coin, samples = of_kind(problem, Coin, "The problem"), rule.count("samples", 1)
    return window.Statistic(samples, samples * coin.p0, samples * coin.q0, SELF_BOUND)


def certify(problem: Problem, rule: Record, rho: Fraction, delta: Fraction) -> Guarantee:
    return window.guarantee(statistic(problem, rule), rule)
