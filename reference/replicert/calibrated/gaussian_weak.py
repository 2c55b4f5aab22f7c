"""The weak Gaussian tester: the best mixture of thresholds, or a window where that is too large."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np
from flint import arb

from replicert import limits
from replicert.bounds.coin_programme import as_integers
from replicert.bounds.gaussian_programme import NormalProgramme
from replicert.bounds.programme import Floats, best_mixture, least_size
from replicert.calibrated.certified import certified
from replicert.calibrated.gaussian_means import MeanThresholds, MeanWindow
from replicert.exact.enclosure import ball, precision, upper
from replicert.exact.numbers import round_down, round_up
from replicert.problems.gaussian import Gaussian
from replicert.problems.guarantees import LEAST_SOUGHT_RHO
from replicert.problems.tester import Tester
from replicert.verifier.testers import mean_thresholds, mean_window

_REACH_UNIT = 1000
_ROOM = 1 + 2e-4  # for the rounding of cuts and weights, and the solver's tolerance
_RETRIES = (1.0, 1.003, 1.01, 1.04)
_TAIL = 4.0  # how many deviations past the last cut the verifier looks
_MOST_STEPS = 700
_HAIR = Fraction(1, 10**6)


def _step(programme: NormalProgramme) -> Fraction:
    """The distance between the means that the verifier looks at: finer where they are few."""
    return Fraction(max(4, round(100 * math.sqrt(programme.reach) / _MOST_STEPS)), 100)


def _disagreements(programme: NormalProgramme, squares: Floats, cuts: Floats) -> Floats:
    growth = math.exp(mean_thresholds.CURVATURE * _step(programme) ** 2)
    return programme.disagreements(squares, cuts) * growth * _ROOM


def _costs(programme: NormalProgramme) -> tuple[Floats, Floats, Floats]:
    """Few cuts and many means, so that the guarantee holds between the means as well."""
    cuts, squares = programme.cuts(0.2, 1.0), programme.squares(0.1, 0.34, outside=True)
    return cuts, _disagreements(programme, squares, cuts), programme.errors(cuts) * _ROOM


def _peak(programme: NormalProgramme, cuts: Floats, weights: Floats) -> float:
    """The largest disagreement of a mixture on a grid much finer than the programme's."""
    used, squares = weights[:-1] > 0, programme.squares(0.025, 0.07, outside=True)
    table = _disagreements(programme, squares, cuts[used])[:, :-1]
    return float((table @ weights[:-1][used]).max() / weights.sum())


def _rule(
    programme: NormalProgramme, samples: int, cuts: Floats, weights: Floats
) -> MeanThresholds:
    *shares, always = as_integers(weights, 10**9 * math.ceil(1 / programme.delta))
    kept = [(cut, share) for cut, share in zip(cuts, shares, strict=True) if share]
    last = float(programme.position(np.array(kept[-1][0] - programme.dim)))
    far = max(float(programme.square(np.array(max(last, 0.0) + _TAIL))), programme.reach)
    return MeanThresholds(
        samples=samples,
        cuts=tuple(Fraction(f"{cut:.6f}") for cut, _ in kept),
        weights=(*(share for _, share in kept), max(always, 1)),
        step=_step(programme),
        steps=math.ceil(math.sqrt(far) / _step(programme)),
    )


def _smallest_mixture(problem: Gaussian, rho: Fraction, delta: Fraction) -> Tester | None:
    start = NormalProgramme.rough(problem.dim, rho, delta)
    if not start.is_tractable:
        return None

    @cache
    def propose(units: int) -> tuple[float, MeanThresholds | None]:
        programme = replace(start, reach=units / _REACH_UNIT)
        cuts, disagreements, errors = _costs(programme)
        mixture = best_mixture(np.vstack([errors, disagreements / float(rho)]))
        if mixture is None or not mixture.weights[:-1].any():
            return 2.0 * start.reach / programme.reach, None
        samples = math.ceil(Fraction(units, _REACH_UNIT) / problem.alpha**2)
        cost = max(mixture.cost, _peak(programme, cuts, mixture.weights) / float(rho))
        return cost, _rule(programme, samples, cuts, mixture.weights)

    least = least_size(lambda units: propose(units)[0], math.ceil(start.reach * _REACH_UNIT), 1e-3)
    rules = (propose(math.ceil(least * retry))[1] for retry in _RETRIES)
    return next(filter(None, (certified(problem, r, rho, delta) for r in rules if r)), None)


def _steadiest_mixture(problem: Gaussian, samples: int, delta: Fraction) -> Tester | None:
    reach = min(samples * problem.alpha**2, Fraction(10**100))
    programme = NormalProgramme(problem.dim, float(reach), delta)
    if not programme.is_tractable:
        return None
    cuts, disagreements, errors = _costs(programme)
    mixture = best_mixture(disagreements * max(1.0, programme.deviations), capped=errors)
    if mixture is None or not mixture.weights[:-1].any():
        return None
    return certified(problem, _rule(programme, samples, cuts, mixture.weights), Fraction(1), delta)


def _margin(overshoot: Fraction) -> Fraction:
    """Nearly the least level that a standard normal overshoots by at most this, on average."""
    low, high = -overshoot - 1, Fraction(1000)
    while high - low > _HAIR * (1 + overshoot) / 1000:
        middle = (low + high) / 2
        enough = upper(mean_window.normal_overshoot(ball(middle))) <= overshoot
        low, high = (low, middle) if enough else (middle, high)
    return high + _HAIR * (1 + overshoot)


def _window(problem: Gaussian, rho: Fraction, delta: Fraction) -> MeanWindow:
    with precision(mean_window.BITS):
        width = round_up(mean_window.spread() / rho, 8)
        margin = _margin(delta * width)
        low = round_up(upper(arb(problem.dim).sqrt()) + margin, 14)
    reach = max(Fraction(0), low + width + margin) ** 2 + 1 - problem.dim
    return MeanWindow(max(1, math.ceil(reach / problem.alpha**2)), low, low + width)


def plan(problem: Gaussian, rho: Fraction, delta: Fraction) -> Tester:
    window = _window(problem, rho, delta)
    limits.PLAN_SAMPLES.check(window.samples, "A plan for this request", "ask for less")
    mixture = _smallest_mixture(problem, rho, delta) if window.samples > 1 else None
    testers = (mixture, certified(problem, window, rho, delta))
    return min(filter(None, testers), key=lambda tester: tester.samples)


def best_rho(problem: Gaussian, samples: int, delta: Fraction) -> Tester | None:
    if mixture := _steadiest_mixture(problem, samples, delta):
        return mixture
    too_small, enough = Fraction(0), Fraction(1, 2)
    while enough - too_small > enough / 1000 and enough > LEAST_SOUGHT_RHO:
        rho = round_down((too_small + enough) / 2, 6)
        fits = _window(problem, rho, delta).samples <= samples
        too_small, enough = (too_small, rho) if fits else (rho, enough)
    return certified(
        problem, replace(_window(problem, enough, delta), samples=samples), enough, delta
    )
