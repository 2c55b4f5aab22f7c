"""A proved upper bound on an expectation over a set of distributions, and a point near it.

The bound is the largest ceiling among cells that cover the set. Every choice made in floats
(which cell, which edge, when to stop) changes how tight it is, and never whether it holds.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, permutations

import numpy as np

from replicert.exact.bernstein import UNDERFLOW
from replicert.exact.expectations import Expectation
from replicert.exact.histograms import Floats, Point
from replicert.exact.polytopes import Cell, HalfSpace, Polytopes

# Under 1e-3, with room for rounding the ends to short decimals.
WIDTH = Fraction(9, 10_000)
# Relative to a value: a claim that is nearer than this may be left undecided.
RESOLUTION = 1e-8
# A unit is about what one coefficient costs in one cut. Time plays no part, so results repeat.
MOST_WORK = 3 * 10**9
_WORK_FOR_A_CELL = 12_000
_COEFFICIENTS_KEPT = 15 * 10**6


@dataclass(frozen=True)
class Supremum:
    """No value on the set exceeds `upper`. `point` is in the set, and None if that is empty."""

    upper: Fraction
    point: Point | None
    work: int


def supremum(
    function: Expectation,
    region: Polytopes,
    claim: Fraction,
    known: Fraction = Fraction(1),
    most_work: int = MOST_WORK,
    on_work: Callable[[int], None] | None = None,
) -> Supremum:
    """Refine until the bound is within `WIDTH` of a value, and `claim` is on one side of both.

    `known` must be an upper bound already. Refinement also ends at `RESOLUTION` or `most_work`.
    """
    search = _Search(function.outcomes.labels, claim, known, most_work, on_work)
    frontier = list(_cover(function, region, float(claim)))
    upper = max((cell.ceiling for cell in frontier), default=0.0)
    while frontier and not search.is_done(upper):
        tolerance = (min(upper, search.known) - max(search.best, 0)) / 4
        before = search.work, search.best
        reached, frontier = search.sweep(frontier, tolerance)
        if (search.work, search.best) == before and reached >= upper:
            break
        upper = min(upper, reached)
    return Supremum(min(Fraction(upper), known), search.point, search.work)


def _is_near(first: Floats, second: Floats, scale: float) -> bool:
    return bool(np.allclose(first, second, rtol=RESOLUTION / 100, atol=scale * RESOLUTION / 100))


def _cover(function: Expectation, region: Polytopes, scale: float) -> Iterator[Cell]:
    """Cells that hold every point of the region, up to swaps of labels that change nothing."""
    outcomes, swaps = function.outcomes, dict[int, int]()
    for i, j in combinations(range(outcomes.labels), 2):
        alike = _is_near(function.values, function.values[outcomes.swapped(i, j)], scale)
        if alike and i not in swaps and j not in swaps.values() and region.allows_swap(i, j):
            swaps[i] = j
    function = function.symmetrised(swaps.items())
    unweighed = ((0,) * outcomes.labels,) * (outcomes.sides - 1)
    in_order = [
        HalfSpace(
            (tuple((k == i) - (k == j) for k in range(outcomes.labels)), *unweighed), Fraction(0)
        )
        for i, j in swaps.items()
    ]
    for simplex in region.simplices(outcomes.labels, outcomes.sides):
        stack = [
            Cell.whole(function.on_simplex(simplex), simplex, outcomes.labels).within(*in_order)
        ]
        while stack:
            if (cell := stack.pop()).pending:
                stack += cell.cut()
            elif region.half_spaces is None:
                yield _flattened(cell, scale)
            else:
                yield from cell.pieces(region.half_spaces)


def _flattened(cell: Cell, scale: float) -> Cell:
    """Drop each corner whose mass can move to another at no loss. No cut resolves a flat ridge."""
    polynomial = cell.polynomial
    values = polynomial.at_corners()
    for dropped, kept in permutations(range(polynomial.corners), 2):
        if values[dropped] <= values[kept] + scale * RESOLUTION:
            others = [k for k in range(polynomial.corners) if k != dropped]
            merged = polynomial.merged(dropped, kept)
            if _is_near(merged.coefficients, polynomial.face(others).coefficients, scale):
                return _flattened(Cell(merged, tuple(cell.corners[k] for k in others)), scale)
    return cell


class _Search:
    """Depth-first sweeps at ever finer tolerances, which keep memory bounded."""

    def __init__(
        self,
        labels: int,
        claim: Fraction,
        known: Fraction,
        most_work: int,
        on_work: Callable[[int], None] | None,
    ) -> None:
        self.labels, self.most_work, self.on_work = labels, most_work, on_work
        self.scale, self.known = float(claim), float(known)
        self.claim = math.inf if known <= claim else math.nextafter(float(claim), 0)
        self.best, self.work = -math.inf, 0
        # The highest ceiling of any cell that was put aside for good.
        self.closed = 0.0
        self.point: Point | None = None

    @property
    def enough(self) -> float:
        """A cell whose ceiling is at most this needs no more work, now or later."""
        near = self.best + min(float(WIDTH), max(self.best, self.scale) / 100)
        if self.best > self.claim * (1 + RESOLUTION):
            return near
        return max(min(near, self.claim), self.best * (1 + RESOLUTION) + 4 * UNDERFLOW)

    def is_done(self, upper: float) -> bool:
        return min(upper, self.known) <= self.enough or self._is_spent

    @property
    def _is_spent(self) -> bool:
        return self.work >= self.most_work and self.point is not None

    def sweep(self, frontier: list[Cell], tolerance: float) -> tuple[float, list[Cell]]:
        """Cut until no ceiling is `tolerance` above the best value. Give the highest ceiling.

        Also give cells to start from next time: the open ones, or if too many, the same again.
        """
        stack = sorted(frontier, key=lambda cell: cell.ceiling)
        still_open, held, reached = list[Cell](), 0, 0.0
        while stack:
            cell = stack.pop()
            self._note_corners(cell)
            height, enough = min(cell.ceiling, self.known), self.enough
            is_high = height > max(enough, self.best + tolerance) and not self._is_spent
            if is_high and (parts := self._divide(cell)) is not None:
                stack += sorted(parts, key=lambda part: part.ceiling)
                continue
            reached = max(reached, cell.ceiling)
            if height <= enough:
                self.closed = max(self.closed, cell.ceiling)
            elif (held := held + len(cell.polynomial.coefficients) + 200) <= _COEFFICIENTS_KEPT:
                still_open.append(cell)
        return max(reached, self.closed), still_open if held <= _COEFFICIENTS_KEPT else frontier

    def _note_corners(self, cell: Cell) -> None:
        if not cell.pending:
            values = cell.polynomial.at_corners()
            if values[corner := int(values.argmax())] > self.best:
                self.best, self.point = float(values[corner]), cell.point(corner, self.labels)

    def _divide(self, cell: Cell) -> list[Cell] | None:
        polynomial = cell.polynomial
        edge = None if cell.pending else polynomial.sharpest_edge()
        if edge is None and not cell.pending:
            return None
        # Matrix products, which serve all but an interval, do a step ten times as fast.
        steps = polynomial.degree // (10 if polynomial.corners == 2 else 100)
        self.work += _WORK_FOR_A_CELL + 500 * polynomial.degree
        self.work += (1 + steps) * len(polynomial.coefficients)
        if self.on_work:
            self.on_work(self.work)
        return cell.cut() if edge is None else list(cell.halves(*edge))
