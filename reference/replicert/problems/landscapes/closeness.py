"""The landscape of pairs of distributions. Its null is every pair of equal ones."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial

import numpy as np
from numpy.typing import NDArray

from replicert.problems.base import region_at
from replicert.problems.landscapes import shapes
from replicert.problems.landscapes.base import MAIN, MINOR, USUAL, Path
from replicert.problems.landscapes.discrete import WRONG_IN, DiscreteLandscape, Sides
from replicert.problems.landscapes.masses import Masses
from replicert.problems.landscapes.shapes import Shape

Build = Callable[[], Masses]
# A name, where both sides start, where each of them ends, and a weight.
Line = tuple[str, Build, Build, Build, float]


class ClosenessLandscape(DiscreteLandscape):
    sides = 2

    def __init__(self, size: int, eps: Fraction) -> None:
        super().__init__(size)
        self._eps = eps

    def paths(self, samples: int) -> Sequence[Path[Sides]]:
        even = shapes.even(self.size)
        null: Sides = (even, even)
        return [Path.single("equal masses on both sides", null)] + [
            self.line(name, partial(_both, start, start), partial(_both, p, q), samples, weight)
            for name, start, p, q, weight in (*self._partings(samples), *self._from_even())
        ]

    def _partings(self, samples: int) -> Iterator[Line]:
        """Lines on which the two sides move to opposite halves of a common start."""
        size = self.size
        starts = [
            Shape("equal masses", partial(shapes.even, size), MAIN),
            Shape("two labels", partial(Masses.of, np.arange(size) < 2), MAIN),
            Shape("a power law", partial(shapes.zipf, size), USUAL),
            Shape("heavy and light labels", partial(shapes.heavy_and_light, size, samples), USUAL),
        ]
        for start in starts:
            p, q = (partial(_half, start.build, which) for which in (True, False))
            yield f"{start.name}: both sides part", start.build, p, q, start.weight
            yield f"{start.name}: p moves", start.build, p, start.build, MINOR
            yield f"{start.name}: q moves", start.build, start.build, q, MINOR
        mixed = starts[-1].build
        p, q = (partial(_light_half, mixed, which) for which in (True, False))
        yield "heavy labels stay and light ones part", mixed, p, q, USUAL
        first, last = (partial(shapes.vertex, size, label) for label in (0, size - 1))
        yield "one label: q moves to another", first, first, last, USUAL
        yield "one label: p spreads out", last, starts[0].build, last, USUAL
        yield "equal masses: each side to a label", starts[0].build, first, last, USUAL

    def _from_even(self) -> Iterator[Line]:
        """Lines from equal masses on which one side moves, or both together within the null."""
        even = partial(shapes.even, self.size)
        broad = shapes.distinct(shapes.broad_shapes(even(), self._eps), even())
        for index, end in enumerate((*broad, *shapes.label_shapes(even(), self.label))):
            weight = end.weight * 0.7
            if end.weight >= USUAL:
                yield f"both sides to {end.name}", even, end.build, end.build, weight
            if end.weight >= USUAL or index // 2 % 2:
                yield f"p to {end.name}", even, end.build, even, weight
            if end.weight >= USUAL or not index // 2 % 2:
                yield f"q to {end.name}", even, even, end.build, weight

    def edges(self, start: Sides, end: Sides) -> Sequence[Fraction]:
        farthest = end[0].distance(end[1])
        if farthest == 0:
            return [Fraction(1, 2), Fraction(1)]
        return [self._eps / farthest] if farthest >= self._eps else []

    def wrong_answers(self, law: Sides) -> frozenset[int]:
        return WRONG_IN[region_at(law[0].distance(law[1]), self._eps)]

    def relabelling(self, rng: np.random.Generator) -> NDArray[np.int64]:
        return rng.permutation(self.size)


def _both(p: Build, q: Build) -> Sides:
    return p(), q()


def _half(build: Build, which: bool) -> Masses:
    base = build()
    # Halving the support, and not all the labels, leaves both halves some mass.
    support = np.cumsum(base.weights > 0)
    return base.given((support % 2 == which) & (base.weights > 0))


def _light_half(build: Build, which: bool) -> Masses:
    weights = build().weights
    doubled = 2 * (np.arange(len(weights)) % 2 == which)
    return Masses.of(weights * np.where(weights == weights.max(), 1, doubled))
