"""The full Gaussian tester: the search for a gain, a shaped window and a size."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property

from replicert import limits
from replicert.bounds.programme import least_size
from replicert.calibrated.certified import certified
from replicert.calibrated.gaussian_directions import MACHINE_BITS, DirectionPairs
from replicert.exact.enclosure import ball, precision, upper
from replicert.exact.numbers import round_up
from replicert.problems.gaussian import Gaussian
from replicert.problems.tester import Tester
from replicert.verifier import shaped_window
from replicert.verifier.shaped_window import ShapedWindow
from replicert.verifier.testers.direction_pairs import (
    BITS,
    MOST_BITS,
    ROUNDING,
    Pairs,
    mean_direction,
)

_PIECES = 48
_GAINS = tuple(Fraction(k, 20) for k in (1, 4, 6, 8, 10, 12, 14, 17, 20))
_FLAT = 2 / math.sqrt(3)  # disagreement times deviations, where the variance does not change
_ROUNDING_SHARE = Fraction(1, 50)  # of the signal, that rounding may take at machine precision
_START_UNIT = 20
_ROOM = math.sqrt(shaped_window.FINEST) * 1.002
_ATTEMPTS = 8
_FARTHEST = 1e200


def _bits(problem: Gaussian) -> int:
    noise = ROUNDING * (math.isqrt(problem.dim) + 1) / mean_direction(problem)
    needed = math.ceil(noise / _ROUNDING_SHARE).bit_length()
    return MACHINE_BITS if needed <= MACHINE_BITS else min(needed + 12, MOST_BITS)


def _tame(ratio: Fraction) -> float:
    return float(min(max(ratio, Fraction(1, 10**6)), 10**6))


@dataclass(frozen=True)
class _Design:
    """A window that is `deviations` of the statistic's local standard deviations wide."""

    pairs: Pairs
    deviations: float
    delta: Fraction

    def _deviation(self, mean: float) -> float:
        return float(self.pairs.variance(ball(Fraction(mean))).sqrt())

    def knots(self, start: float) -> list[Fraction]:
        knots, step = [round_up(Fraction(start), 5)], self.deviations / _PIECES
        width = Fraction(0)
        for _ in range(_PIECES):
            here = float(knots[-1])
            # The variance at a piece's far end is what limits its density.
            ahead = step * self._deviation(here + step * self._deviation(here + float(width)))
            width = max(width, round_up(Fraction(min(ahead, _FARTHEST)), 5))
            knots.append(knots[-1] + width)
        return knots

    @cached_property
    def window(self) -> ShapedWindow:
        """The lowest window that the null seldom passes."""
        unit = self._deviation(0) / _START_UNIT

        @cache
        def starting(units: int) -> ShapedWindow:
            return ShapedWindow(self.knots((units - 1) * unit))

        def cost(units: int) -> float:
            return _tame(self.pairs.null_error(starting(units)) / self.delta)

        return starting(least_size(cost, 1, 0.03))

    def cost(self) -> float:
        """The error under the alternative, over δ."""
        return _tame(self.pairs.alternative_error(self.window) / self.delta)

    def peak(self) -> float:
        """About what the verifier will prove for ρ."""
        bounds = (
            self.window.disagreement(mean, mean, self.pairs.variance(ball(mean)))
            for knot in self.window.knots
            for mean in (knot, knot - knot / 64)
        )
        return float(max(bounds)) * _ROOM

    def resized(self, samples: int) -> "_Design":
        return replace(self, pairs=replace(self.pairs, samples=max(samples, 2)))

    def with_best_gain(self) -> "_Design":
        designs = [replace(self, pairs=replace(self.pairs, gain=gain)) for gain in _GAINS]
        start = float(self.window.knots[0] / self.pairs.largest)
        return min(designs, key=lambda d: d.knots(start * float(d.pairs.largest))[-1])

    def smallest(self, tolerance: float) -> "_Design":
        resized = cache(self.resized)

        def cost(samples: int) -> float:
            limits.PLAN_SAMPLES.check(samples, "A plan for this request", "ask for less")
            return resized(samples).cost()

        return resized(least_size(cost, self.pairs.samples, tolerance))

    def tester(self, rho: Fraction) -> Tester | None:
        pairs = self.pairs
        rule = DirectionPairs(pairs.samples, pairs.gain, pairs.bits, tuple(self.window.knots))
        return certified(pairs.gaussian, rule, rho, self.delta)


def plan(problem: Gaussian, rho: Fraction, delta: Fraction) -> Tester:
    goal = min(rho, Fraction(1, 2))
    guess = math.ceil((1 + math.isqrt(problem.dim)) / (goal * min(problem.alpha, 1)) ** 2)
    least = math.ceil(1 / (goal * min(problem.alpha, 1)) ** 2)
    limits.PLAN_SAMPLES.check(least, "Even the least plan for this request", "ask for less")
    with precision(BITS):
        pairs = Pairs(problem, min(guess, limits.PLAN_SAMPLES.most), Fraction(1, 2), _bits(problem))
        design = _Design(pairs, _FLAT / float(goal), delta).smallest(0.05).with_best_gain()
        for attempt in range(_ATTEMPTS):
            # Two runs never disagree more than half the time, so from there any width will do.
            for _ in range(3 if rho < Fraction(1, 2) else 0):
                excess = design.peak() / float(rho) * (1 + 2**attempt / 500)
                design = replace(design, deviations=design.deviations * excess)
            design = design.smallest(1e-3)
            if tester := design.tester(rho):
                return tester
    raise AssertionError("The verifier refused a window that was placed by its own bounds.")


def best_rho(problem: Gaussian, samples: int, delta: Fraction) -> Tester | None:
    """The widest window that keeps to `delta`, or None if even a narrow one does not."""
    with precision(BITS):
        narrow = _Design(Pairs(problem, samples, Fraction(1, 2), _bits(problem)), 2 * _FLAT, delta)
        if samples < 2:
            return None
        for _ in range(2):
            narrow = narrow.with_best_gain()
            wide = replace(narrow, deviations=4 * math.sqrt(samples) + 2 * narrow.deviations)
            while wide.deviations > narrow.deviations * 1.003:
                middle = replace(narrow, deviations=math.sqrt(narrow.deviations * wide.deviations))
                narrow, wide = (middle, wide) if middle.cost() <= 1 else (narrow, middle)
        return narrow.tester(Fraction(1))
