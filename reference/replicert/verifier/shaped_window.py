"""The disagreement of a window whose shape follows a variance that grows with the mean.

The seed draws a threshold from one of several adjoining pieces, each as likely as another and
each at least as wide as the one before.
"""

import heapq
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from flint import arb

from replicert.exact.enclosure import Ball, ball, upper
from replicert.verifier.records import require

LEMMA = "proofs/gaussian.md#shaped-window"
# Means count as one case once the bound on the variance differs among them by this factor or less.
FINEST = 1 + Fraction(1, 64)

_MOST_CELLS = 5_000


@dataclass(frozen=True)
class Laws:
    """Laws of a statistic: a bound on their variance, and one on the chance of a level or less."""

    variance: Ball
    at_most: Callable[[Ball], Ball]


def _ramp(x: Ball) -> Ball:
    """Three times the integral of (1 − |t|)₊² from 0 to x."""
    x = x.max(arb(-1)).min(arb(1))
    return x * (3 - 3 * abs(x) + x * x)


class ShapedWindow:
    """The pieces lie between consecutive `knots`. `densities` are the threshold's, on each."""

    def __init__(self, knots: Sequence[Fraction]) -> None:
        widths = [high - low for low, high in pairwise(knots)]
        require(bool(widths) and widths[0] > 0, "There must be at least two knots, and rising.")
        require(widths == sorted(widths), "No piece may be narrower than the one before.")
        self.knots, self.ends = knots, [ball(knot) for knot in knots]
        self.densities = [ball(1 / (width * len(widths))) for width in widths]

    def _piece(self, level: Fraction) -> int:
        """The piece that holds a level, or the nearest one."""
        return min(max(bisect_right(self.knots, level) - 1, 0), len(self.densities) - 1)

    def _price(self, mean: Fraction, variance: Ball) -> Ball:
        """The best price on variance if each side of the mean were flat. Any price is sound."""
        deviation = upper(variance.sqrt())
        left, right = (self.densities[self._piece(mean + side * deviation)] for side in (-1, 1))
        return ((left * left + right * right) / (6 * variance)).sqrt().mid()

    def _far(self, pieces: int, mean: Ball, laws: Laws) -> list[Ball]:
        """What the first 0, 1, …, `pieces` pieces add, by the chance of falling so low."""
        totals, half = [arb(0)], arb(1) / 2
        for end in self.ends[1 : pieces + 1]:
            gap = mean - end
            chance = laws.variance / (laws.variance + gap * gap) if gap > 0 else half
            chance = chance.min(laws.at_most(end)).min(half)
            totals.append(totals[-1] + 2 * chance * (1 - chance) / len(self.densities))
        return totals

    def disagreement(self, least: Fraction, most: Fraction, laws: Laws) -> Fraction:
        """A bound for each of `laws`, whose means lie in [least, most]."""
        mean, pieces = ball(least), len(self.densities)
        here, price = self._piece(least), self._price(least, laws.variance)
        offsets = [price * (end - mean) for end in self.ends]
        stretch = price * ball(most - least)

        def gain(density: Ball, start: Ball, stop: Ball) -> Ball:
            if start > density or -stop > density:
                return arb(0)
            return density**2 / (6 * price) * (_ramp(stop / density) - _ramp(start / density))

        far, near = self._far(here + 1, mean, laws), price * laws.variance
        best = far[-1] if here == pieces - 1 else arb(1)
        for piece in reversed(range(pieces)):
            density, start = self.densities[piece], offsets[piece]
            near += gain(density, start, offsets[piece + 1])
            if piece <= here and far[piece] + near < best:
                best = best.min(far[piece] + near + gain(density, start - stretch, start))
        return min(Fraction(1, 2), upper(best))

    def supremum(self, most: Fraction, laws: Callable[[Fraction, Fraction], Laws]) -> Fraction:
        """A bound for every mean in [0, most], given what is known for each range of means."""

        def cell(low: Fraction, high: Fraction) -> tuple[Fraction, Fraction, Fraction]:
            return -self.disagreement(low, high, laws(low, high)), low, high

        cells = [cell(Fraction(0), most)]
        while len(cells) < _MOST_CELLS:
            _, low, high = cells[0]
            if laws(low, high).variance < ball(FINEST) * laws(low, low).variance:
                break
            heapq.heapreplace(cells, cell(low, (low + high) / 2))
            heapq.heappush(cells, cell((low + high) / 2, high))
        return -cells[0][0]
