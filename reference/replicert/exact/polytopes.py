"""Sets of distributions that are unions of polytopes, and the simplices that a search cuts out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations, product
from typing import TypeAlias

from flint import fmpq

from replicert.exact.bernstein import Bernstein
from replicert.exact.histograms import Point, Ring, as_fraction

# The masses of all sides in one row, as flint rationals.
Corner: TypeAlias = tuple[Ring, ...]


@dataclass(frozen=True)
class HalfSpace:
    """The distributions with Σ weights[side][label] × mass ≥ `least`."""

    weights: tuple[tuple[int, ...], ...]
    least: Fraction

    @cached_property
    def _terms(self) -> tuple[list[tuple[int, int]], Ring]:
        row = [weight for side in self.weights for weight in side]
        offset = -fmpq(self.least.numerator, self.least.denominator)
        return [(place, weight) for place, weight in enumerate(row) if weight], offset

    def height(self, corner: Corner) -> Ring:
        """At least 0 exactly inside."""
        terms, offset = self._terms
        return sum((weight * corner[place] for place, weight in terms), offset)

    def swapped(self, i: int, j: int) -> "HalfSpace":
        """The image when labels i and j change places on every side."""
        source = {i: j, j: i}
        sides = (tuple(w[source.get(k, k)] for k in range(len(w))) for w in self.weights)
        return HalfSpace(tuple(sides), self.least)


@dataclass(frozen=True)
class Polytopes:
    """The distributions in any of `half_spaces` (all, if None), with equal sides if `diagonal`."""

    half_spaces: tuple[HalfSpace, ...] | None = None
    diagonal: bool = False

    def allows_swap(self, i: int, j: int) -> bool:
        """True only if the set is unchanged when labels i and j change places."""
        given = set(self.half_spaces or ())
        return all(half_space.swapped(i, j) in given for half_space in given)

    def simplices(self, labels: int, sides: int) -> Iterator[list[tuple[int, ...]]]:
        """Simplices that cover the set. A corner names the label that has each side's mass.

        For two sides these are the staircases from (0, 0) to (labels − 1, labels − 1).
        """
        if sides == 1 or self.diagonal:
            yield [(label,) * sides for label in range(labels)]
            return
        steps = 2 * (labels - 1)
        for across in combinations(range(steps), labels - 1):
            firsts = [sum(step < taken for step in across) for taken in range(steps + 1)]
            yield [(first, taken - first) for taken, first in enumerate(firsts)]


@dataclass(frozen=True, eq=False)
class Cell:
    """The part of a simplex inside every half-space in `pending`, and a polynomial on it."""

    polynomial: Bernstein
    corners: tuple[Corner, ...]
    pending: tuple[HalfSpace, ...] = ()

    @classmethod
    def whole(cls, polynomial: Bernstein, simplex: Sequence[Sequence[int]], labels: int) -> "Cell":
        """The cell of one of `Polytopes.simplices`."""
        corners = (
            tuple(fmpq(int(label == other)) for label, other in product(corner, range(labels)))
            for corner in simplex
        )
        return cls(polynomial, tuple(corners))

    @cached_property
    def ceiling(self) -> float:
        return self.polynomial.ceiling()

    def point(self, corner: int, labels: int) -> Point:
        masses = [as_fraction(mass) for mass in self.corners[corner]]
        return tuple(tuple(masses[k : k + labels]) for k in range(0, len(masses), labels))

    def within(self, *half_spaces: HalfSpace) -> "Cell":
        return Cell(self.polynomial, self.corners, (*self.pending, *half_spaces))

    def halves(self, i: int, j: int, share: Fraction) -> tuple["Cell", "Cell"]:
        """Cut edge (i, j) at `share` of the way to j: the half that keeps i, and that keeps j."""
        step = fmpq(share.numerator, share.denominator)
        ends = zip(self.corners[i], self.corners[j], strict=True)
        between = tuple(a + step * (b - a) for a, b in ends)
        keeps_i, keeps_j = (
            Cell(half, (*self.corners[:lost], between, *self.corners[lost + 1 :]), self.pending)
            for half, lost in zip(self.polynomial.split(i, j, share), (j, i), strict=True)
        )
        return keeps_i, keeps_j

    def cut(self) -> list["Cell"]:
        """Cells with the same union, each a step nearer to being rid of `pending[0]`."""
        heights = [self.pending[0].height(corner) for corner in self.corners]
        highest, lowest = max(heights), min(heights)
        if lowest >= 0:
            return [Cell(self.polynomial, self.corners, self.pending[1:])]
        if highest < 0:
            return []
        if highest == 0:
            kept = [k for k, height in enumerate(heights) if height == 0]
            corners = tuple(self.corners[k] for k in kept)
            return [Cell(self.polynomial.face(kept), corners, self.pending[1:])]
        share = as_fraction(highest / (highest - lowest))
        inner, outer = self.halves(heights.index(highest), heights.index(lowest), share)
        # With no corner above the plane, the outer half meets it only in a face of the inner.
        return [inner, outer] if sum(height > 0 for height in heights) > 1 else [inner]

    def pieces(self, half_spaces: Sequence[HalfSpace]) -> list["Cell"]:
        """The cell within each half-space, less those pieces that another piece holds."""
        heights = {half: [half.height(corner) for corner in self.corners] for half in half_spaces}
        kept: list[HalfSpace] = []
        for half in sorted(heights, key=lambda half: sum(heights[half]), reverse=True):
            pairs = (zip(heights[half], heights[other], strict=True) for other in kept)
            if max(heights[half]) >= 0 and not any(all(a <= b for a, b in p) for p in pairs):
                kept.append(half)
        return [self.within(half) for half in kept]
