"""How alike two laws P and Q stay over many independent copies.

Their overlap at a slope g is the sum of min(g·P(x), Q(x)). Dropping mass, or splitting an outcome
in two, can only lower it, also inside a product. Nothing else is done here, so every shortfall
(the slope less the overlap) is an upper bound. The shortfall at slope 1 is the total variation.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import accumulate
from typing import Any

from flint import fmpz_poly

from replicert.exact.enclosure import ball, lower, precision, upper

LEMMA = "proofs/lower-bounds.md#overlap"

# Lower bounds on the chance of each outcome, in units of 2^-bits.
Law = Mapping[Any, int]
# Two laws, and the number of independent copies.
Part = tuple[Law, Law, int]

ONE = 1 << 192
SLOPES = tuple(accumulate(range(56), lambda slope, k: slope * 64 // (72 + k), initial=ONE))
_GRID_POINTS = 384


@dataclass(frozen=True)
class Resolution:
    """Chances are in units of 2^-bits, and one copy may lose about `negligible` units."""

    bits: int
    negligible: int

    @classmethod
    def for_copies(cls, copies: int, tolerance: Fraction) -> "Resolution":
        """A resolution at which so many copies lose a mass of the order of `tolerance`."""
        bits = 2 * copies.bit_length() + math.ceil(1 / tolerance).bit_length() + 32
        return cls(bits, math.floor(tolerance * (1 << bits) / max(copies, 1)))

    def floor(self, chance: Fraction) -> int:
        return (chance.numerator << self.bits) // chance.denominator


@dataclass(frozen=True)
class _Grid:
    """Outcomes with P = `weights[i]` and log(Q/P) = (`first` + i)·`step`. A step is some 2^k."""

    step: Fraction
    first: int
    weights: list[int]


def _ratios(step: Fraction, first: int, count: int, bits: int, sign: int) -> list[int]:
    """Q/P on a grid, in units of 2^-bits: rounded down if `sign` is 1, and up if it is -1."""
    with precision(2 * bits):
        start, factor = (
            math.floor(lower(sign * ball(x).exp()) * (1 << bits)) for x in (first * step, step)
        )
    ends = accumulate(range(count - 1), lambda r, _: r * abs(factor) >> bits, initial=start)
    return [sign * end for end in ends]


def _on_grid(first: Law, second: Law, resolution: Resolution) -> _Grid:
    """Split each outcome between the two grid points around its own ratio."""
    bits, least = 2 * resolution.bits, resolution.negligible // (len(first) + 1)
    pairs = [(p, q << bits) for x, p in first.items() if min(p, q := second.get(x, 0)) > least]
    own = [q // p for p, q in pairs] + [1 << bits]
    with precision(bits):
        low, high = (upper(ball(Fraction(r, 1 << bits)).log()) for r in (min(own), max(own)))
    width = math.ceil((high - low) * (1 << resolution.bits) / _GRID_POINTS)
    step = Fraction(1 << width.bit_length(), 1 << resolution.bits)
    start = math.floor(low / step) - 1
    ratios = _ratios(step, start, math.ceil(high / step) + 2 - start, bits, -1)
    weights = [0] * len(ratios)
    for (p, q), ratio in zip(pairs, own, strict=False):
        i = bisect_right(ratios, ratio) - 1
        if 0 <= i < len(ratios) - 1:
            above = (q - p * ratios[i]) // (ratios[i + 1] - ratios[i])
            weights[i] += p - above
            weights[i + 1] += above
    return _Grid(step, start, weights)


def _coarser(grid: _Grid, bits: int) -> _Grid:
    """Split each odd point between its neighbours, in the shares that keep both P and Q."""
    with precision(2 * bits):
        down, up = (
            math.floor(lower(1 / (1 + ball(x).exp())) * (1 << bits))
            for x in (-grid.step, grid.step)
        )
    padded = [0] * (1 + grid.first % 2) + grid.weights + [0, 0]
    triples = zip(padded[::2], padded[1::2], padded[2::2], strict=False)
    weights = [even + (below * up + above * down >> bits) for below, even, above in triples]
    return _Grid(2 * grid.step, grid.first // 2, weights)


def _product(left: _Grid, right: _Grid, resolution: Resolution) -> _Grid:
    """Two independent parts together, without the far tails."""
    bits, negligible = resolution.bits, resolution.negligible
    left, right = sorted((left, right), key=lambda grid: grid.step)
    while left.step < right.step:
        left = _coarser(left, bits)
    exact = fmpz_poly(left.weights) * fmpz_poly(right.weights)
    weights, first = [int(c) >> bits for c in exact.coeffs()], left.first + right.first
    sums, far = list(accumulate(weights, initial=0)), math.ceil(bits / left.step)
    start = max(bisect_right(sums, negligible) - 1, -far - first)
    stop = min(bisect_left(sums, sums[-1] - negligible), far - first)
    if start >= stop:
        return _Grid(left.step, 0, [])
    grid = _Grid(left.step, first + start, weights[start:stop])
    return _coarser(grid, bits) if stop - start > _GRID_POINTS else grid


def _power(grid: _Grid, copies: int, resolution: Resolution) -> _Grid:
    result = _Grid(grid.step, 0, [1 << resolution.bits])
    while copies:
        # A grid that stands for twice as many copies is used half as often.
        resolution = Resolution(resolution.bits, 2 * resolution.negligible)
        if copies % 2:
            result = _product(result, grid, resolution)
        if copies := copies // 2:
            grid = _product(grid, grid, resolution)
    return result


def _overlaps(pairs: list[tuple[int, int]], bits: int) -> list[int]:
    """The overlap at each slope, for outcomes (P, Q) in rising order of Q/P."""
    first, second = (list(accumulate((pair[i] for pair in pairs), initial=0)) for i in (0, 1))
    cuts = (bisect_left(pairs, 0, key=lambda x: x[1] * ONE - slope * x[0]) for slope in SLOPES)
    return [
        second[cut] * ONE + slope * (first[-1] - first[cut]) >> bits
        for slope, cut in zip(SLOPES, cuts, strict=True)
    ]


def shortfalls(parts: Iterable[Part], resolution: Resolution) -> tuple[int, ...]:
    """For each of `SLOPES`, a bound on slope·P(A) - Q(A) and slope·Q(A) - P(A), for every event A.

    P and Q are products of independent parts. The bounds are in units of 1/`ONE`.
    """
    grids = [_power(_on_grid(p, q, resolution), copies, resolution) for p, q, copies in parts]
    if not grids:
        return (0,) * len(SLOPES)
    grid = reduce(lambda left, right: _product(left, right, resolution), grids)
    bits = 3 * resolution.bits
    ratios = _ratios(grid.step, grid.first, len(grid.weights), bits, 1)
    pairs = [(w << bits, w * ratio) for w, ratio in zip(grid.weights, ratios, strict=False) if w]
    forward = _overlaps(pairs, bits + resolution.bits)
    backward = _overlaps([(q, p) for p, q in reversed(pairs)], bits + resolution.bits)
    return tuple(slope - min(a, b) for slope, a, b in zip(SLOPES, forward, backward, strict=True))
