"""Landscapes of distributions on labels, searched along straight lines."""

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from replicert import limits
from replicert.errors import InputError, quoted
from replicert.exact.numbers import distribution, shown, to_text
from replicert.problems.base import Region
from replicert.problems.landscapes.base import ACCEPT, REJECT, Course, Landscape, Path, seen_once
from replicert.problems.landscapes.masses import Masses
from replicert.problems.landscapes.shapes import Shape

# One distribution for each side.
Sides = tuple[Masses, ...]

WRONG_IN: dict[Region, frozenset[int]] = {
    "null": frozenset({REJECT}),
    "alternative": frozenset({ACCEPT}),
    "between": frozenset(),
}
_MOST_LABELS_CACHED = 2_000
_MOST_LEVELS_SHOWN = 8
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")


class DiscreteLandscape(Landscape[Sides]):
    """Distributions on `size` labels, which are 0, 1, 2, … unless `labels` names them."""

    def __init__(self, size: int, labels: Sequence[Hashable] | None = None) -> None:
        self.size = checked_size(size)
        self._labels = None if labels is None else label_array(labels)

    def line(
        self,
        name: str,
        start: Callable[[], Sides],
        end: Callable[[], Sides],
        samples: int,
        weight: float,
    ) -> Path[Sides]:
        """The mixtures of two laws, which are built only if the path is opened."""

        def build() -> tuple[Sides, Sides]:
            return start(), end()

        ends = cache(build) if self.size <= _MOST_LABELS_CACHED else build

        def law_at(share: Fraction) -> Sides:
            return tuple(first.towards(last, share) for first, last in zip(*ends(), strict=True))

        def course() -> Course:
            first, last = ends()
            near_end = [1 - share for share in _new_labels_appear(last, first, samples)]
            near_start = _new_labels_appear(first, last, samples)
            return Course.through([0, 1, *near_start, *near_end], self.edges(first, last))

        return Path(name, "share of the way", law_at, course, weight)

    def between(self, start: Shape, end: Shape, samples: int) -> Path[Sides]:
        """A line of a problem that has one side."""
        name = f"from {start.name} to {end.name}"
        return self.line(
            name, lambda: (start.build(),), lambda: (end.build(),), samples, end.weight
        )

    def edges(self, start: Sides, end: Sides) -> Sequence[Fraction]:
        """The positions on a line at which accuracy is hardest."""
        return ()

    def observations(
        self, law: Sides, side: int, rng: np.random.Generator, count: int
    ) -> NDArray[Any]:
        indices = law[side].draw(rng, count)
        return indices if self._labels is None else self._labels.take(indices)

    @property
    def histogram_width(self) -> int:
        return self.size

    def histograms(
        self, law: Sides, side: int, rng: np.random.Generator, runs: int, size: int
    ) -> NDArray[np.int64]:
        return law[side].histograms(rng, runs, size)

    def table(self, law: Sides, side: int, rng: np.random.Generator, size: int) -> NDArray[Any]:
        counts: NDArray[np.int64] = self.histograms(law, side, rng, 1, size)[0]
        # A table of named labels ends with one count for all the labels that have no name.
        return counts if self._labels is None else np.append(counts, 0)

    def to_json(self, law: Sides) -> Any:
        text = cache(to_text)
        lists = [[text(mass) for mass in side.probabilities()] for side in law]
        return lists if self.sides > 1 else lists[0]

    def from_json(self, record: Any) -> Sides:
        lists = record if self.sides > 1 else [record]
        if not (
            isinstance(lists, list | tuple)
            and len(lists) == self.sides
            and all(isinstance(side, list | tuple) and len(side) == self.size for side in lists)
        ):
            shape = "a list" if self.sides == 1 else f"{self.sides} lists"
            raise InputError(
                f"The distribution is {quoted(record)}, but must be {shape} of {self.size} weights."
            )
        return tuple(Masses.exactly(distribution(side, "the distribution")) for side in lists)

    def describe(self, law: Sides) -> str:
        return " against ".join(f"({self._levels(side)})" for side in law)

    def label(self, index: int) -> str:
        return str(index) if self._labels is None else quoted(self._labels.item(index), 20)

    def _levels(self, masses: Masses) -> str:
        weights, counts = np.unique(masses.weights, return_counts=True)
        parts = []
        for weight, count in list(zip(weights, counts, strict=True))[::-1][:_MOST_LEVELS_SHOWN]:
            names = [self.label(i) for i in np.flatnonzero(masses.weights == weight)[:4].tolist()]
            more = f" and {count - len(names):,} more" if count > len(names) else ""
            which = f"{'each of labels' if count > 1 else 'label'} {', '.join(names)}{more}"
            parts.append(f"{shown(Fraction(int(weight), masses.total))} on {which}")
        return "; ".join(parts + ["…"] * (len(weights) > _MOST_LEVELS_SHOWN))


def checked_size(size: int) -> int:
    limits.AUDIT_LABELS.check(size, "The problem", "audit the tester at a smaller size")
    return size


def file_labels(labels: Sequence[Hashable]) -> Sequence[Hashable]:
    """Labels that were read as text: integers if they all spell integers, and otherwise as given.

    >>> file_labels(["7", "-2"]), file_labels(["7", "02"])
    ([7, -2], ['7', '02'])
    """
    spelt = all(_INTEGER.fullmatch(str(label)) for label in labels)
    return [int(str(label)) for label in labels] if spelt else labels


def label_array(labels: Sequence[Hashable]) -> NDArray[Any]:
    """Labels as a target gets them. Each equals the one given, so text stays text."""
    if (integers := file_labels(labels)) is not labels and integers == list(labels):
        return np.array(integers)
    if all(isinstance(label, str) and not label.endswith("\0") for label in labels):
        return np.array(labels)
    return np.fromiter(labels, dtype=object)


def _new_labels_appear(start: Sides, end: Sides, samples: int) -> Iterator[Fraction]:
    """Positions at which labels that the start lacks are just seen: any of them, and all."""
    for first, last in zip(start, end, strict=True):
        new = last.weights[(first.weights == 0) & (last.weights > 0)]
        if len(new):
            yield from seen_once(samples * (int(new.sum()) / last.total))
        if len(new) > 1:
            each = samples * (int(new.min()) / last.total)
            yield from seen_once(each / np.log(1 + len(new)))
