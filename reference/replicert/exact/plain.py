"""A canonical coin tester in plain fractions. This defines what the fast code must enclose.

`h[k]` is the chance of accepting on k heads in `len(h) - 1` flips.
"""

import heapq
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise, product
from math import comb

from replicert.exact.binomial import probabilities
from replicert.exact.enclosure import Enclosure


def acceptance(h: Sequence[Fraction], p: Fraction) -> Fraction:
    """E h(X), where X counts heads of chance p."""
    chances = probabilities(len(h) - 1, p)
    return sum((chance * value for chance, value in zip(chances, h, strict=True)), Fraction(0))


def disagreement(h: Sequence[Fraction], p: Fraction) -> Fraction:
    """E|h(X) − h(X′)|, in one pass over the sorted values of h.

    >>> str(disagreement([Fraction(1), Fraction(1, 2), Fraction(0)], Fraction(1, 2)))
    '3/8'
    """
    total = below = Fraction(0)
    law = sorted(zip(h, probabilities(len(h) - 1, p), strict=True))
    for (value, chance), (following, _) in pairwise(law):
        below += chance
        total += (following - value) * 2 * below * (1 - below)
    return total


def worst_acceptance(
    h: Sequence[Fraction], low: Fraction, high: Fraction, width: Fraction
) -> Enclosure:
    """The largest `acceptance` for low ≤ p ≤ high, to a positive `width`. Needs high > 0."""
    up_to_high, _ = _halves(h, high)
    _, within = _halves(up_to_high, low / high)
    lower, cells = max(within[0], within[-1]), [(-max(within), within)]
    while -cells[0][0] - lower > width:
        for half in _halves(heapq.heappop(cells)[1], Fraction(1, 2)):
            lower = max(lower, half[0], half[-1])
            heapq.heappush(cells, (-max(half), half))
    return Enclosure(lower, -cells[0][0])


def worst_disagreement(h: Sequence[Fraction], width: Fraction) -> Enclosure:
    """The largest `disagreement` for 0 ≤ p ≤ 1, to a positive `width`."""
    flips = len(h) - 1
    given_total = [Fraction(0)] * (2 * flips + 1)
    for x, y in product(range(flips + 1), repeat=2):
        chance = Fraction(comb(flips, x) * comb(flips, y), comb(2 * flips, x + y))
        given_total[x + y] += chance * abs(h[x] - h[y])
    return worst_acceptance(given_total, Fraction(0), Fraction(1), width)


def _halves(row: Sequence[Fraction], at: Fraction) -> tuple[list[Fraction], list[Fraction]]:
    """The Bernstein coefficients on [0, at] and on [at, 1], by de Casteljau's algorithm."""
    left, right = [], []
    while row:
        left.append(row[0])
        right.append(row[-1])
        row = [a + at * (b - a) for a, b in pairwise(row)]
    return left, right[::-1]
