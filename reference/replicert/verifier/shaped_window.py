"""The disagreement of a window whose shape follows a variance that grows with the mean.

The seed draws a threshold from one of several adjoining pieces, each as likely as another and
each at least as wide as the one before.
"""

import heapq
from bisect import bisect_right
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise

from flint import arb

from replicert.exact.enclosure import Ball, ball, lower, upper
from replicert.verifier.records import require

LEMMA = "proofs/gaussian.md#shaped-window"
# Means count as one case once the bound on the variance differs among them by this factor or less.
FINEST = 1 + Fraction(1, 64)

_MOST_CELLS = 5_000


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

    def _by_distance(self, pieces: int, mean: Ball, variance: Ball) -> Ball:
        """What the first few pieces add, by Cantelli's inequality, if the mean is this or more."""
        total = arb(0)
        for end in self.ends[1 : pieces + 1]:
            gap = mean - end
            far = gap > 0 and gap * gap > variance
            total += 2 * variance * gap * gap / (variance + gap * gap) ** 2 if far else arb(1) / 2
        return total / len(self.densities)

    def disagreement(self, least: Fraction, most: Fraction, variance: Ball) -> Fraction:
        """A bound for every law whose mean is in [least, most], with at most this variance."""
        mean, pieces = ball(least), len(self.densities)
        here = min(max(bisect_right(self.knots, least) - 1, 0), pieces - 1)
        price = ball(upper(self.densities[here] / (3 * variance).sqrt()))
        offsets = [price * (end - mean) for end in self.ends]
        stretch = price * ball(most - least)

        def gain(piece: int, start: Ball, stop: Ball) -> Ball:
            density = self.densities[piece]
            if start > density or -stop > density:
                return arb(0)
            return (
                density * density / (6 * price) * (_ramp(stop / density) - _ramp(start / density))
            )

        gains = [gain(piece, *ends) for piece, ends in enumerate(pairwise(offsets))]

        def bound(first: int) -> Ball:
            near = sum(gains[first:], gain(first, offsets[first] - stretch, offsets[first]))
            return self._by_distance(first, mean, variance) + price * variance + near

        idle = next((piece for piece in range(here) if gains[piece].is_zero()), 0)
        bounds = [bound(first) for first in {0, idle}]
        if here == pieces - 1:
            bounds.append(self._by_distance(pieces, mean, variance))
        return min(Fraction(1, 2), *map(upper, bounds))

    def supremum(self, most: Fraction, variance: Callable[[Fraction], Ball]) -> Fraction:
        """A bound for every law with a mean in [0, most], given a rising bound on its variance."""
        variance = cache(variance)

        def cell(low: Fraction, high: Fraction) -> tuple[Fraction, Fraction, Fraction]:
            return -self.disagreement(low, high, variance(high)), low, high

        cells = [cell(Fraction(0), most)]
        while len(cells) < _MOST_CELLS:
            _, low, high = cells[0]
            if upper(variance(high)) <= FINEST * lower(variance(low)):
                break
            heapq.heapreplace(cells, cell(low, (low + high) / 2))
            heapq.heappush(cells, cell((low + high) / 2, high))
        return -cells[0][0]
