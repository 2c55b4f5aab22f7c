"""The coin: the best mixture of thresholds, or a plain window where that is out of reach."""

from fractions import Fraction

from replicert.bounds.coin_programme import is_tractable, rough_size
from replicert.calibrated import coin_thresholds, window
from replicert.calibrated.statistics import heads
from replicert.problems.coin import Coin
from replicert.problems.tester import Tester


def windows(problem: Coin) -> list[window.Candidate]:
    return [window.Candidate("heads_window", lambda samples: heads)]


def plan(problem: Coin, rho: Fraction, delta: Fraction) -> Tester:
    tractable = is_tractable(problem, rough_size(problem, rho, delta), delta)
    best = coin_thresholds.smallest(problem, rho, delta) if tractable else None
    return best or window.smallest(problem, windows(problem), rho, delta)


def best_rho(problem: Coin, samples: int, delta: Fraction) -> Tester | None:
    tractable = is_tractable(problem, samples, delta)
    best = coin_thresholds.most_replicable(problem, samples, delta) if tractable else None
    return best or window.most_replicable(problem, windows(problem), samples, delta)
