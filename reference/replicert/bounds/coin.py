"""The least size of any coin tester, from the dual of the linear programme."""

import math
from fractions import Fraction
from functools import cache, lru_cache

import numpy as np

from replicert.bounds.coin_programme import (
    CoinProgramme,
    Cuts,
    as_integers,
    is_tractable,
    rough_size,
)
from replicert.bounds.programme import Floats, Mixture, best_mixture, least_size
from replicert.exact.numbers import to_text
from replicert.problems.coin import Coin
from replicert.problems.guarantees import LowerBound
from replicert.verifier.dispatch import rules_out
from replicert.verifier.records import Record, Refused

_KIND = "coin_dual"
# The programme caps each cost at a million, so this much price on errors covers the capped cuts.
_LEAST_ERROR_PRICE = 2e-6
# With more counts than this in a deviation, floats try the prices far faster than the verifier.
_WIDE_SPREAD = 200
_CUTS_AT_ONCE = 1_000


def _costs(programme: CoinProgramme, rho: Fraction, biases: Floats, cuts: Cuts) -> Floats:
    return np.vstack([programme.errors(cuts), programme.disagreements(biases, cuts) / float(rho)])


def _dual(programme: CoinProgramme, rho: Fraction) -> tuple[Floats, Mixture | None]:
    """Few biases and many cuts, so that the prices hold between the cuts as well."""
    biases, cuts = programme.knots(0.15, 1.0, outside=False), programme.cuts(0.08, 0.34)
    return biases, best_mixture(_costs(programme, rho, biases, cuts))


def _covering(prices: Floats) -> Floats:
    return np.concatenate([np.maximum(prices[:2], _LEAST_ERROR_PRICE), prices[2:]])


def _may_hold(programme: CoinProgramme, rho: Fraction, biases: Floats, prices: Floats) -> bool:
    """False if floats find a cut between the knots for which the verifier would refuse."""
    if programme.spread < _WIDE_SPREAD:
        return True
    prices, cuts = _covering(prices), programme.cuts(0.02, 0.06)
    priced = prices > 0
    return all(
        (prices[priced] @ _costs(programme, rho, biases[priced[2:]], some)).min() > prices.sum()
        for some in np.array_split(cuts, len(cuts) // _CUTS_AT_ONCE + 1)
    )


def _evidence(coin: Coin, samples: int, biases: Floats, prices: Floats) -> dict[str, object]:
    null, alternative, *others = as_integers(_covering(prices))
    priced = [(Fraction(f"{p:.13e}"), price) for p, price in zip(biases, others, strict=True)]
    return {
        "samples": samples,
        "null_price": null,
        "alternative_price": alternative,
        "biases": [to_text(min(max(p, coin.p0), coin.q0)) for p, price in priced if price],
        "prices": [price for _, price in priced if price],
    }


@lru_cache(maxsize=32)
def coin_lower_bound(coin: Coin, rho: Fraction, delta: Fraction) -> LowerBound | None:
    """A proved lower bound, or None where the programme is too large or no sample is needed.

    It uses replicability on [p0, q0] and accuracy at p0 and q0, and nothing else.
    """
    guess = rough_size(coin, rho, delta)
    if 2 * delta >= 1 or not is_tractable(coin, guess, delta):
        return None

    @cache
    def dual(samples: int) -> tuple[Floats, Mixture | None]:
        return _dual(CoinProgramme(coin, samples, delta), rho)

    def cost(samples: int) -> float:
        mixture = dual(samples)[1]
        return mixture.cost if mixture else 0.0

    def proved(samples: int, biases: Floats, prices: Floats) -> LowerBound | None:
        if not _may_hold(CoinProgramme(coin, samples, delta), rho, biases, prices):
            return None
        evidence = _evidence(coin, samples, biases, prices)
        try:
            ruled_out = rules_out(coin, _KIND, Record(evidence), rho, delta)
        except Refused:
            return None
        return LowerBound(ruled_out + 1, rho, delta, _KIND, evidence)

    # The knots' optimum is a little above what the prices prove between knots, so step down.
    samples = least_size(cost, math.ceil(guess), 3e-4)
    step = max(1.0, samples / 1500)
    while (samples := samples - int(step)) > 0:
        biases, mixture = dual(samples)
        if mixture and (bound := proved(samples, biases, mixture.prices)):
            return bound
        step *= 1.3
    return proved(0, np.empty(0), np.ones(2))  # with no sample, the two errors sum to 1
