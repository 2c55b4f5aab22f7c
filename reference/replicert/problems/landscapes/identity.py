"""Landscapes around one null distribution: uniformity and identity."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from fractions import Fraction
from functools import partial

import numpy as np
from numpy.typing import NDArray

from replicert.problems.base import region_at
from replicert.problems.landscapes import shapes
from replicert.problems.landscapes.base import MINOR, Path
from replicert.problems.landscapes.discrete import WRONG_IN, DiscreteLandscape, Sides, checked_size
from replicert.problems.landscapes.masses import Masses
from replicert.problems.landscapes.shapes import Shape


class CentredLandscape(DiscreteLandscape):
    """The null is `centre`, and the alternative is `eps` or more from it in ℓ1."""

    def __init__(
        self, centre: Masses, eps: Fraction, labels: Sequence[Hashable] | None = None
    ) -> None:
        super().__init__(len(centre), labels)
        self._centre = centre
        self._eps = eps

    def paths(self, samples: int) -> Sequence[Path[Sides]]:
        null = Shape("the null", lambda: self._centre, 0)
        lines = [(null, end) for end in self.far_ends()] + list(self._faces(samples))
        paths = [self.between(start, end, samples) for start, end in lines]
        return [Path.single(null.name, (self._centre,)), *paths]

    def far_ends(self) -> Iterator[Shape]:
        broad = shapes.broad_shapes(self._centre, self._eps)
        yield from shapes.distinct(broad, self._centre)
        yield from shapes.block_shapes(self._centre, self._eps)
        yield from shapes.label_shapes(self._centre, self.label)

    def _faces(self, samples: int) -> Iterator[tuple[Shape, Shape]]:
        """Lines that keep away from the null, with one label absent, rare or heavy throughout."""
        last = self.size - 1
        if self.size < 3:
            return
        for label, other in ((last, 0), (0, last)):
            name = self.label(label)
            alone = partial(shapes.vertex, self.size, label)
            absent = partial(shapes.without, self._centre, label)
            far = Shape(
                f"label {self.label(other)}", partial(shapes.vertex, self.size, other), MINOR
            )
            yield Shape(f"label {name} absent", absent, 0), far
            yield Shape(f"label {name}", alone, 0), far
            rare = Fraction(1, 10 ** max(1, round(np.log10(samples))))
            start, end = (partial(_mixed, base, alone, rare) for base in (absent, far.build))
            yield Shape(f"label {name} rare", start, 0), Shape(far.name, end, MINOR)

    def edges(self, start: Sides, end: Sides) -> Sequence[Fraction]:
        if start[0] is not self._centre:
            return ()
        farthest = end[0].distance(self._centre)
        return [self._eps / farthest] if farthest >= self._eps else []

    def wrong_answers(self, law: Sides) -> frozenset[int]:
        return WRONG_IN[region_at(law[0].distance(self._centre), self._eps)]


class UniformityLandscape(CentredLandscape):
    def __init__(self, size: int, eps: Fraction) -> None:
        super().__init__(shapes.even(checked_size(size)), eps)

    def relabelling(self, rng: np.random.Generator) -> NDArray[np.int64]:
        return rng.permutation(self.size)


def _mixed(first: Callable[[], Masses], second: Callable[[], Masses], share: Fraction) -> Masses:
    return first().towards(second(), share)
