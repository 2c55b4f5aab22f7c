"""A price on each guarantee, at which every threshold costs more than the claim allows."""

import math
from fractions import Fraction

from replicert import limits
from replicert.exact.binomial import MassFloors, mass_floors
from replicert.problems.base import Problem
from replicert.problems.coin import Coin
from replicert.verifier.records import Record, of_kind, require

LEMMAS = ("proofs/coin.md#thresholds-are-best", "proofs/coin.md#dual")

_ACCURACY = Fraction(1, 10**6)
_COST_BITS = 64


def _below(law: MassFloors, first: int, last: int) -> list[int]:
    """The floor on the chance of a count below each cut from `first` to `last`, which span it."""
    ahead = [0] * (law.first - first) + law.sums
    return ahead + [law.sums[-1]] * (last - first + 1 - len(ahead))


def _charge(costs: list[int], start: int, chances: list[int], unit: int, price: Fraction) -> None:
    """Add at most `price` times each of `chances`/`unit` to the costs from `start` on."""
    weight, bits = math.floor(price * (1 << _COST_BITS)), (unit - 1).bit_length()
    pairs = zip(costs[start : start + len(chances)], chances, strict=True)
    costs[start : start + len(chances)] = [cost + (x * weight >> bits) for cost, x in pairs]


def rules_out(problem: Problem, evidence: Record, rho: Fraction, delta: Fraction) -> int:
    """Check the dual against every cut from 0 to `samples` + 1.

    A cut's cost is the priced sum of its disagreements over `rho` and its errors over `delta`.
    A tester that met the claim would cost at most the sum of the prices.
    """
    coin = of_kind(problem, Coin, "The problem")
    samples = evidence.count("samples")
    limits.COIN_SAMPLES.check(samples, "The dual")
    biases, prices = evidence.numbers("biases"), evidence.counts("prices")
    null_price = evidence.count("null_price")
    alternative_price = evidence.count("alternative_price")
    require(len(biases) == len(prices), "There must be one price for each bias.")
    require(all(price >= 0 for price in prices), "No price may be negative.")
    require(all(coin.p0 <= p <= coin.q0 for p in biases), "Every bias must lie in [p0, q0].")

    null = mass_floors(samples, coin.p0, delta * _ACCURACY)
    alternative = mass_floors(samples, coin.q0, delta * _ACCURACY)
    # Beyond these cuts the bounds on both errors stay the same, and disagreement counts as 0.
    first = min(null.first, alternative.first)
    last = max(law.first + len(law.floors) for law in (null, alternative))
    limits.DUAL_CUTS.check(last - first, "The dual")
    costs = [0] * (last - first + 1)

    for p, price in zip(biases, prices, strict=True):
        law = mass_floors(samples, p, rho * _ACCURACY)
        start, stop = max(law.first, first + 1), min(law.first + len(law.floors), last)
        if start < stop:
            total, sums = law.sums[-1], law.sums[start - law.first : stop - law.first]
            chances = [below * (total - below) for below in sums]
            _charge(costs, start - first, chances, law.unit**2, 2 * price / rho)

    rejected = [null.sums[-1] - below for below in _below(null, first, last)]
    _charge(costs, 0, rejected, null.unit, null_price / delta)
    accepted = _below(alternative, first, last)
    _charge(costs, 0, accepted, alternative.unit, alternative_price / delta)

    allowed = sum(prices) + null_price + alternative_price << _COST_BITS
    require(min(costs) > allowed, f"The dual does not rule out {samples:,} samples.")
    return samples
