"""The best coin tester of a fixed size: a mixture of thresholds on the count of heads."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from itertools import accumulate
from typing import Any

import numpy as np

from replicert.bounds.coin_programme import CoinProgramme, Cuts, as_integers, rough_size
from replicert.bounds.programme import Floats, best_mixture, least_size
from replicert.calibrated.certified import certified
from replicert.exact.numbers import round_up
from replicert.problems.coin import Coin
from replicert.problems.domains import Table
from replicert.problems.tester import CanonicalRule, Tester

# Room for the rounding of weights, and for the solver's tolerance.
_ERROR_ROOM = 1 + 1e-5
_ATTEMPTS = 12


@dataclass(frozen=True)
class HeadsThresholds(CanonicalRule):
    """h is the share of the weight on cuts above the count of heads. The cuts increase."""

    samples: int
    cuts: tuple[int, ...]
    weights: tuple[int, ...]

    statistic = "heads_thresholds"

    def to_json(self) -> dict[str, Any]:
        return {"samples": self.samples, "cuts": list(self.cuts), "weights": list(self.weights)}

    @cached_property
    def _weight_below(self) -> list[int]:
        return list(accumulate(self.weights, initial=0))

    def acceptance(self, tables: Sequence[Table]) -> Fraction:
        reached = self._weight_below[bisect_right(self.cuts, int(tables[0][1]))]
        return 1 - Fraction(reached, self._weight_below[-1])


def _room(programme: CoinProgramme) -> float:
    """How far above the truth ρ must be for the verifier to finish soon."""
    return 1 + min(2e-3, max(5e-5, 4e-8 * programme.deviations * programme.spread))


def _rule(samples: int, cuts: Cuts, weights: Floats) -> HeadsThresholds:
    kept = [(int(cut), w) for cut, w in zip(cuts, as_integers(weights), strict=True) if w]
    return HeadsThresholds(samples, tuple(cut for cut, _ in kept), tuple(w for _, w in kept))


def _costs(programme: CoinProgramme) -> tuple[Cuts, Floats, Floats]:
    """Few cuts and many biases, so that the guarantee holds between the biases as well."""
    cuts, biases = programme.cuts(0.1, 1.0), programme.knots(0.1, 0.34, outside=True)
    disagreements = programme.disagreements(biases, cuts) * _room(programme)
    return cuts, disagreements, programme.errors(cuts) * _ERROR_ROOM


def _peak(programme: CoinProgramme, rule: HeadsThresholds) -> float:
    """The largest disagreement of a rule on a grid much finer than the programme's, with room."""
    table = programme.disagreements(programme.knots(0.02, 0.07, outside=True), np.array(rule.cuts))
    return float((table @ np.array(rule.weights)).max()) / sum(rule.weights) * _room(programme)


def smallest(coin: Coin, rho: Fraction, delta: Fraction) -> Tester | None:
    """The mixture with the fewest samples that is certified, or None if the solver finds none."""

    @cache
    def propose(samples: int) -> tuple[float, HeadsThresholds | None]:
        programme = CoinProgramme(coin, samples, delta)
        cuts, disagreements, errors = _costs(programme)
        mixture = best_mixture(np.vstack([errors, disagreements / float(rho)]))
        if mixture is None or not mixture.weights.any():
            return 2.0, None
        rule = _rule(samples, cuts, mixture.weights)
        return max(mixture.cost, _peak(programme, rule) / float(rho)), rule

    samples = least_size(lambda s: propose(s)[0], math.ceil(rough_size(coin, rho, delta)), 2e-4)
    for attempt in range(_ATTEMPTS):
        rule = propose(samples)[1]
        if rule and (tester := certified(coin, rule, rho, delta)):
            return tester
        samples += math.ceil(samples * 2**attempt / 4000)
    return None


def most_replicable(coin: Coin, samples: int, delta: Fraction) -> Tester | None:
    """The mixture on `samples` flips with the least ρ, or None if none keeps to `delta`."""
    programme = CoinProgramme(coin, samples, delta)
    cuts, disagreements, errors = _costs(programme)
    mixture = best_mixture(disagreements * max(1.0, programme.deviations), capped=errors)
    if mixture is None or not mixture.weights.any():
        return None
    rule = _rule(samples, cuts, mixture.weights)
    rho = round_up(Fraction(max(_peak(programme, rule), 1e-12)), 4)
    return certified(coin, rule, rho, delta) or certified(coin, rule, rho * 2, delta)
