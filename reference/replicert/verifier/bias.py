"""A certified supremum, over every bias in [0, 1], of an expectation over coin flips."""

import heapq
from collections.abc import Callable
from fractions import Fraction

from replicert.exact.enclosure import ball, precision, upper

LEMMA = "proofs/coin.md#between-two-biases"

SAG = Fraction(1, 8)  # how far a function of curvature 1 can rise above a chord of length 1

# The bound is refined to within this share of the largest value seen, and no further.
_FINEST = Fraction(1, 10**5)
_MOST_POINTS = 40_000


def growth(flips: int, low: Fraction, high: Fraction) -> Fraction | None:
    """How many times its larger end value an expectation can reach on [low, high].

    It holds for any non-negative function of `flips` flips. None stands for a useless factor.
    """
    with precision(64):
        if low == 0 or high == 1:
            exponent = -flips * ball(low - high).log1p()
        else:
            nearest = min(max(low, Fraction(1, 2)), high)
            odds_ratio = ball((high - low) / (low * (1 - high))).log1p()
            exponent = ball(flips * nearest * (1 - nearest) * SAG) * odds_ratio * odds_ratio
        return upper(exponent.exp()) if exponent < 8 else None


def supremum(
    flips: int,
    at: Callable[[Fraction], Fraction],
    across: Callable[[Fraction, Fraction], Fraction],
    goal: Callable[[Fraction], Fraction],
) -> Fraction:
    """An upper bound on E_p[f] for all p, where f is a non-negative function of `flips` flips.

    `at(p)` bounds it at a point, and `across(a, b)` on an interval, however crudely. The interval
    with the worst bound is halved until that bound is at most `goal(largest value seen)`.
    """
    values = {p: at(p) for p in (Fraction(0), Fraction(1))}
    largest = max(values.values())

    def cell(low: Fraction, high: Fraction) -> tuple[Fraction, Fraction, Fraction]:
        factor, ends = growth(flips, low, high), max(values[low], values[high])
        if factor is not None and factor < 2:
            return -factor * ends, low, high
        return -across(low, high), low, high

    cells = [cell(Fraction(0), Fraction(1))]
    while -cells[0][0] > max(goal(largest), largest * (1 + _FINEST)) and len(values) < _MOST_POINTS:
        _, low, high = heapq.heappop(cells)
        middle = (low + high) / 2
        values[middle] = at(middle)
        largest = max(largest, values[middle])
        heapq.heappush(cells, cell(low, middle))
        heapq.heappush(cells, cell(middle, high))
    return -cells[0][0]
