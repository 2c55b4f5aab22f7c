"""The data of a case, and the lines of data along which cases are sought."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from itertools import islice
from typing import Any
from zlib import crc32

import numpy as np

from replicert import limits
from replicert.auditor.jobs import generator
from replicert.problems.domains import Domain, RealVectors, Table
from replicert.problems.tester import Tester

_LINES = 8
# Short decimals keep a file small, and read back as the same floats in every language.
_DECIMALS = 3
_LARGEST = 1e9


@dataclass(frozen=True, eq=False)
class Input:
    """For each side, the counts of labels 0, 1, 2, …, or the rows of real-valued data."""

    sides: tuple[Table, ...]
    in_order: bool = False

    @cached_property
    def _content(self) -> tuple[bool, bytes]:
        return self.in_order, sha256(b"".join(side.tobytes() for side in self.sides)).digest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Input) and self._content == other._content

    def __hash__(self) -> int:
        return hash(self._content)

    @property
    def is_counts(self) -> bool:
        return self.sides[0].ndim == 1

    @cached_property
    def size(self) -> int:
        return int(self.sides[0].sum()) if self.is_counts else len(self.sides[0])

    @property
    def can_be_listed(self) -> bool:
        return not self.is_counts or self.size <= limits.VECTOR_VALUES.most

    def listed(self) -> list[Table]:
        """The observations of each side: label numbers, shuffled unless `in_order`, or rows."""
        if not self.is_counts:
            return list(self.sides)
        return [spelled_out(counts, not self.in_order) for counts in self.sides]

    def with_listed(self, sides: Sequence[Table]) -> "Input":
        """Other observations from the same domain."""
        if self.is_counts:
            sides = [np.bincount(side, minlength=len(self.sides[0])) for side in sides]
        return Input(tuple(sides))

    def tables(self, domain: Domain) -> tuple[Table, ...]:
        return (domain.histograms if self.is_counts else domain.tabulate)(self.sides)

    def towards(self, other: "Input", steps: int) -> "Input":
        """This input at 0 steps and `other` at `size`. A step moves each count by 1 at most."""
        pairs = zip(self.sides, other.sides, strict=True)
        if not self.is_counts:
            return Input(tuple(np.concatenate([b[:steps], a[steps:]]) for a, b in pairs))
        sums = (
            (a.cumsum().astype(object) * (self.size - steps) + b.cumsum().astype(object) * steps)
            // self.size
            for a, b in pairs
        )
        return Input(tuple(np.diff(side.astype(np.int64), prepend=0) for side in sums))


def spelled_out(counts: Table, shuffled: bool = True) -> Table:
    """Label numbers with these counts, in an order that depends on the counts alone."""
    labels = np.repeat(np.arange(len(counts)), counts)
    return (
        generator(crc32(counts.astype(">u8").tobytes()), "order").permutation(labels)
        if shuffled
        else labels
    )


def lines(tester: Tester) -> list[tuple[Input, Input]]:
    """Pairs of inputs of the plan's size, drawn at two places on the problem's plainest paths."""
    landscape, size = tester.problem.landscape(), tester.samples
    real, rng = isinstance(tester.problem.domain, RealVectors), generator(0, "vectors")
    remedy = "make vectors for a smaller plan of the same statistic"
    limits.OBSERVATIONS.check(size, "One case", remedy)
    values = size * landscape.observation_width if real else landscape.histogram_width
    limits.VECTOR_VALUES.check(values, "One case", remedy)

    def drawn(law: Any, side: int) -> Table:
        if real:
            rows = landscape.observations(law, side, rng, size)
            return np.asarray(rows.clip(-_LARGEST, _LARGEST).round(_DECIMALS) + 0.0)
        counts: Table = landscape.histograms(law, side, rng, 1, size)[0]
        return counts

    def pairs() -> Iterator[tuple[Input, Input]]:
        for path in landscape.paths(size):
            course = path.course()
            for places in (course.edges, course.landmarks):
                if len(places) > 1:
                    first, last = (
                        Input(
                            tuple(drawn(path.law_at(at), side) for side in range(landscape.sides))
                        )
                        for at in (min(places), max(places))
                    )
                    yield first, last

    return list(islice(pairs(), _LINES))
