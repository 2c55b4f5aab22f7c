"""A coin tester that stops early: a mixture of triangular tests, with the least expected size."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from typing import Any

import numpy as np

from replicert import limits
from replicert.bounds.coin_programme import CoinProgramme, as_integers, rough_size, safety
from replicert.bounds.programme import Floats, best_mixture
from replicert.calibrated import coin
from replicert.calibrated.certified import certified
from replicert.errors import InputError
from replicert.exact.binomial import mass_floors
from replicert.exact.randomness import threshold
from replicert.problems.base import Problem
from replicert.problems.coin import Coin
from replicert.problems.sources import Source
from replicert.problems.tester import Rule, Tester, Trace

Bands = tuple[tuple[int, int], ...]

# A cap above the best fixed size buys room to stop early. Past this, more of it buys little.
_CAP = 1.5
_LOOKS = 24
# A band's half-width at the start, in deviations of the count at the cap.
_WIDTHS = (0.8, 1.2)
_ROOMS = (1.003, 1.01, 1.03, 1.1)


@dataclass(frozen=True)
class HeadsBoundaries(Rule):
    """The shared number picks a test by weight. It reads batches until the heads leave its band."""

    batch: int
    tests: tuple[Bands, ...]
    weights: tuple[int, ...]

    statistic = "heads_boundaries"

    def to_json(self) -> dict[str, Any]:
        tests = [
            {"accept_below": [low for low, _ in bands], "reject_from": [high for _, high in bands]}
            for bands in self.tests
        ]
        return {"batch": self.batch, "tests": tests, "weights": list(self.weights)}

    def decide(self, sources: Sequence[Source], seed: int, trace: Trace) -> bool:
        ends = list(accumulate(self.weights))
        heads = 0
        for low, high in self.tests[bisect_right(ends, threshold(seed).below(ends[-1]))]:
            heads += int(sources[0].take(self.batch)[1])
            trace.append({"step": "look", "heads": heads, "accept_below": low, "reject_from": high})
            if not low <= heads < high:
                break
        return heads < low


def _triangle(centre: float, batch: int, looks: int, below: float, above: float) -> Bands:
    """A band around the line of slope `centre`, which narrows to nothing at the last look."""
    spread = math.sqrt(batch * looks * centre * (1 - centre))
    lines = [(centre * batch * look, spread * (1 - look / looks)) for look in range(1, looks + 1)]
    return tuple(
        (math.floor(middle - below * unit) + 1, math.floor(middle + above * unit) + 1)
        for middle, unit in lines
    )


def _safe_width(distance: float, delta: Fraction) -> float:
    """The half-width w that a coin `distance` deviations away crosses with a chance near `delta`.

    Brownian motion crosses that side of the triangle with chance exp(−2w(distance − w)).
    """
    exponent = math.log(delta.denominator) - math.log(delta.numerator)
    return max(_WIDTHS[0], (distance - math.sqrt(max(0.0, distance**2 - 2 * exponent))) / 2)


def _candidates(programme: CoinProgramme, batch: int, looks: int) -> list[Bands]:
    null, alternative = (programme.position(p) for p in (programme.coin.p0, programme.coin.q0))
    tests: list[Bands] = [((0, 0),), ((batch + 1, batch + 1),)]
    for centre in programme.knots(0.5, 1.2, outside=True).tolist():
        here = programme.position(Fraction(centre))
        below, above = (_safe_width(z, programme.delta) for z in (alternative - here, here - null))
        wider = max(below, above)
        for widths in (*((w, w) for w in _WIDTHS), (below, above), (wider, wider)):
            tests.append(_triangle(centre, batch, looks, *widths))
    return list(dict.fromkeys(tests))


def _behaviour(p: Fraction, batch: int, tests: Sequence[Bands], tolerance: Fraction) -> Floats:
    """Three rows, in floats: each test's chance of rejecting and of accepting, and its batches."""
    law = mass_floors(batch, p, tolerance)
    step, negligible = np.array([floor / law.unit for floor in law.floors]), float(tolerance)
    table = np.zeros((3, len(tests)))
    for column, bands in enumerate(tests):
        running, least = np.ones(1), 0
        for low, high in bands:
            if (still := running.sum()) <= negligible:
                break
            reached, least = np.convolve(running, step), least + law.first
            below, inside = max(low - least, 0), max(high - least, 0)
            table[:, column] += reached[inside:].sum(), reached[:below].sum(), still
            running, least = reached[below:inside], least + below
    return table


def plan(problem: Problem, rho: Fraction, delta: Fraction) -> Tester:
    """The certified tester with the least worst expected size that was found."""
    if not isinstance(problem, Coin):
        raise InputError(
            f"A calibrated sequential plan exists for the coin alone, not for {problem.name}; "
            "the paper's method stops early for uniformity and identity too."
        )
    remedy = "plan with a fixed size, or with the paper's method"
    limits.SEQUENTIAL_PLAN.check(_work(problem, rho, delta), "This request", remedy)
    fixed = coin.plan(problem, rho, delta)
    if 2 * fixed.samples > limits.COIN_SAMPLES.most:
        return fixed
    batch = math.ceil(fixed.samples * _CAP / _LOOKS)
    looks = math.ceil(fixed.samples * _CAP / batch)
    programme = CoinProgramme(problem, batch * looks, delta)
    tests = _candidates(programme, batch, looks)

    biases = programme.knots(0.3, 0.45, outside=True).tolist()
    rows = np.array([_behaviour(Fraction(p), batch, tests, rho / 10**4) for p in biases])
    disagreements = 2 * rows[:, 0] * rows[:, 1] / float(rho)
    ends = [_behaviour(p, batch, tests, delta / 10**6) for p in (problem.p0, problem.q0)]
    errors = np.array([ends[0][0], ends[1][1]]) / float(delta)
    for room in _ROOMS:
        mixture = best_mixture(rows[:, 2] / looks, np.vstack([errors, disagreements]) * room)
        if mixture is None or mixture.cost * programme.samples >= fixed.samples:
            break
        kept = [(t, w) for t, w in zip(tests, as_integers(mixture.weights), strict=True) if w]
        rule = HeadsBoundaries(batch, tuple(t for t, _ in kept), tuple(w for _, w in kept))
        if tester := certified(problem, rule, rho, delta):
            return min(fixed, tester, key=lambda tester: tester.expected_samples)
    return fixed


def _work(problem: Coin, rho: Fraction, delta: Fraction) -> int:
    """Roughly the counts that planning visits for each test: it grows as 1/ρ and as √samples."""
    programme = CoinProgramme(problem, math.ceil(rough_size(problem, rho, delta)), delta)
    return math.ceil(programme.deviations * (programme.spread + 60) * (1 + safety(delta) ** 2 / 40))
