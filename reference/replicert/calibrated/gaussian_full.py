"""The full Gaussian tester: the search for a gain, a shaped window and a size."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import pairwise

from replicert import limits
from replicert.bounds.programme import least_size
from replicert.calibrated.certified import certified
from replicert.calibrated.gaussian_directions import MACHINE_BITS, DirectionPairs
from replicert.exact.enclosure import ball, precision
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
# The shape looks this many of the null's deviations ahead. Otherwise the first pieces are so dense
# that they cause disagreement from afar.
_LEAD = 3
_START_UNIT = 20  # places to start a window, in one of the null's deviations
_ROOM = math.sqrt(shaped_window.FINEST) * 1.002
# No window disagrees more than half the time, but a narrower one has a worse bound on its error.
_NARROWEST = 0.9
_REFITS = 4
_ATTEMPTS = 12
_FARTHEST = 1e200


def _bits(problem: Gaussian) -> int:
    noise = ROUNDING * (math.isqrt(problem.dim) + 1) / mean_direction(problem)
    needed = math.ceil(noise / _ROUNDING_SHARE).bit_length()
    return MACHINE_BITS if needed <= MACHINE_BITS else min(needed + 12, MOST_BITS)


def _tame(ratio: Fraction) -> float:
    return float(min(max(ratio, Fraction(1, 10**6)), Fraction(10**6)))


@dataclass(frozen=True)
class _Design:
    """A window that is `deviations` of the statistic's local standard deviations wide."""

    pairs: Pairs
    deviations: float
    delta: Fraction

    def _deviation(self, mean: float) -> float:
        return float(self.pairs.variance(ball(Fraction(mean))).sqrt())

    def _width(self, start: float, step: float, least: float) -> float:
        """The width of a piece that is `step` deviations wide, by the deviation at its far end."""
        while (width := min(step * self._deviation(start + least), _FARTHEST)) > least * 1.01:
            least = width
        return width

    def knots(self, start: float) -> list[Fraction]:
        knots, width = [round_up(Fraction(start), 5)], Fraction(0)
        step, lead = self.deviations / _PIECES, _LEAD * self._deviation(0)
        for _ in range(_PIECES):
            here = float(knots[-1]) + lead
            width = max(width, round_up(Fraction(self._width(here, step, float(width))), 5))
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
        # The worst mean in a piece is as high as can be before the next piece is felt.
        means = (
            high - min((high - low) / 2, Fraction(_FLAT * self._deviation(float(high))))
            for low, high in pairwise(self.window.knots)
        )
        bounds = (self.window.disagreement(x, x, self.pairs.laws(x, x)) for x in means)
        return float(max(bounds)) * _ROOM

    def widened(self, factor: float) -> "_Design":
        return replace(self, deviations=self.deviations * factor)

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

    def widest(self, tolerance: float) -> "_Design":
        """The same shape, as wide as the error under the alternative allows."""
        narrow, wide = _NARROWEST / self.deviations, 4 * math.sqrt(self.pairs.samples) + 1
        while wide > narrow * (1 + tolerance):
            middle = math.sqrt(narrow * wide)
            narrow, wide = (middle, wide) if self.widened(middle).cost() <= 1 else (narrow, middle)
        return self.widened(narrow)

    def tester(self, rho: Fraction) -> Tester | None:
        pairs = self.pairs
        rule = DirectionPairs(pairs.samples, pairs.gain, pairs.bits, tuple(self.window.knots))
        return certified(pairs.gaussian, rule, rho, self.delta)


def plan(problem: Gaussian, rho: Fraction, delta: Fraction) -> Tester:
    goal, is_free = min(rho, Fraction(49, 100)), 2 * rho >= 1
    least = math.ceil(1 / (goal * min(problem.alpha, Fraction(1))) ** 2)
    guess = (1 + math.isqrt(problem.dim)) * least
    limits.PLAN_SAMPLES.check(least, "Even the least plan for this request", "ask for less")
    with precision(BITS):
        pairs = Pairs(problem, min(guess, limits.PLAN_SAMPLES.most), Fraction(1, 2), _bits(problem))
        deviations = _NARROWEST if is_free else _FLAT / float(goal)
        design = _Design(pairs, deviations, delta).smallest(0.05).with_best_gain()
        for _ in range(0 if is_free else _REFITS):
            design = design.widened(design.peak() / float(goal)).smallest(5e-3)
        for attempt in range(_ATTEMPTS):
            design = design.smallest(1e-3)
            excess = design.peak() / float(rho)
            if excess <= _ROOM and (tester := design.tester(rho)):
                return tester
            design = design.widened(max(excess, 1) * (1 + 2**attempt / 200))
    raise AssertionError("The verifier refused a window that was placed by its own bounds.")


def best_rho(problem: Gaussian, samples: int, delta: Fraction) -> Tester | None:
    """The widest window that keeps to `delta`, or None if even a narrow one does not."""
    if samples < 2:
        return None
    with precision(BITS):
        pairs = Pairs(problem, samples, Fraction(1, 2), _bits(problem))
        design = _Design(pairs, _NARROWEST, delta).with_best_gain()
        if design.cost() > 1:
            return None
        return design.widest(0.05).with_best_gain().widest(2e-3).tester(Fraction(1))
