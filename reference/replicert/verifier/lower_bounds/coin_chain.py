"""A chain of coins from p0 to q0, for sizes at which the dual has too many thresholds."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from replicert import limits
from replicert.problems.base import Problem
from replicert.problems.coin import Coin
from replicert.verifier.chaining import stages
from replicert.verifier.chaining.overlap import Law, Resolution, shortfalls
from replicert.verifier.records import Record, of_kind

LEMMAS = stages.LEMMAS


@dataclass(frozen=True)
class CoinFamily:
    """So many flips, with a chance of heads of p0 + bias·(q0 - p0)."""

    coin: Coin
    samples: int
    top: Fraction = Fraction(1)

    def link(self, high: Fraction, low: Fraction, tolerance: Fraction) -> tuple[int, ...]:
        return _link(self, high, low, tolerance)


@lru_cache(maxsize=64)
def _link(
    family: CoinFamily, high: Fraction, low: Fraction, tolerance: Fraction
) -> tuple[int, ...]:
    coin, resolution = family.coin, Resolution.for_copies(family.samples, tolerance)

    def flip(bias: Fraction) -> Law:
        heads = coin.p0 + bias * (coin.q0 - coin.p0)
        return {0: resolution.floor(1 - heads), 1: resolution.floor(heads)}

    return shortfalls([(flip(high), flip(low), family.samples)], resolution)


def rules_out(problem: Problem, evidence: Record, rho: Fraction, delta: Fraction) -> int:
    """Check the stages and the prices for `samples` flips."""
    family = CoinFamily(of_kind(problem, Coin, "The problem"), evidence.count("samples", 1))
    limits.PLAN_SAMPLES.check(family.samples, "The chain")
    stages.check(family, evidence, rho, delta)
    return family.samples
