"""The interface between a problem and the auditor."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from replicert.errors import InputError

Law = TypeVar("Law")

# A path's share of the search, beside the others of its landscape.
MAIN, USUAL, MINOR = 1.0, 0.4, 0.25
ACCEPT, REJECT = 1, 0


@dataclass(frozen=True)
class Course:
    """Where on a path to look first.

    `landmarks` include the path's two ends. `edges` are the landmarks at which accuracy is
    hardest: the null, and the boundary of the alternative.
    """

    landmarks: frozenset[Fraction]
    edges: frozenset[Fraction] = frozenset()

    @classmethod
    def through(
        cls, landmarks: Iterable[Fraction | int], edges: Iterable[Fraction] = ()
    ) -> "Course":
        hard = frozenset(edges)
        return cls(hard | {Fraction(position) for position in landmarks}, hard)


@dataclass(frozen=True)
class Path(Generic[Law]):
    """A curve of distributions. `axis` says what a position on it measures.

    `course` is a function because most paths of a large domain are never opened. The positions of
    a `logarithmic` path are positive, and are searched evenly in their logarithm.
    """

    name: str
    axis: str
    law_at: Callable[[Fraction], Law]
    course: Callable[[], Course]
    weight: float = USUAL
    logarithmic: bool = False

    @classmethod
    def single(cls, name: str, law: Law) -> "Path[Law]":
        """A path of one distribution, at which accuracy may be hard."""
        return cls(name, "position", lambda _: law, lambda: Course.through((), [Fraction(0)]))


class Landscape(ABC, Generic[Law]):
    """The distributions under which a problem's testers must be replicable.

    A `Law` is any value that fixes one distribution for each side. The auditor's false-alarm bound
    rests on two promises: samples are independent draws from exactly the law that `to_json`
    writes, and `wrong_answers` holds only answers that the problem forbids under that law.
    """

    sides = 1
    # The field in which a program in another language puts its answer, and what it may hold.
    answer_field = "accept"
    answers = "True or False"
    accepts_or_rejects = True

    @abstractmethod
    def paths(self, samples: int) -> Sequence[Path[Law]]:
        """Where to search a tester of this size, plainest first. Every process must agree."""

    @abstractmethod
    def observations(
        self, law: Law, side: int, rng: np.random.Generator, count: int
    ) -> NDArray[Any]:
        """`count` independent observations, along the first axis."""

    @abstractmethod
    def wrong_answers(self, law: Law) -> frozenset[int]:
        """The codes of the answers that count as errors. Empty where no accuracy is owed."""

    @abstractmethod
    def to_json(self, law: Law) -> Any:
        """The law, exactly."""

    @abstractmethod
    def from_json(self, record: Any) -> Law:
        """The law that `to_json` wrote. Anything else is an InputError."""

    @abstractmethod
    def describe(self, law: Law) -> str:
        """The law in a line of words. Of two witnesses, the shorter line is the simpler."""

    @property
    def observation_width(self) -> int:
        """How many numbers one observation holds."""
        return 1

    @property
    def histogram_width(self) -> int:
        """How many numbers one histogram holds."""
        raise InputError("This problem's data has no counts; audit it with samples or draw.")

    def histograms(
        self, law: Law, side: int, rng: np.random.Generator, runs: int, size: int
    ) -> NDArray[np.int64]:
        """A row for each run, with the counts of `size` observations."""
        raise NotImplementedError

    def table(self, law: Law, side: int, rng: np.random.Generator, size: int) -> NDArray[Any]:
        """`size` observations in the form that this package's own testers read."""
        return self.observations(law, side, rng, size)

    def code(self, answer: object) -> int | None:
        """A whole number that stands for an answer, or None if it is not one."""
        return int(answer) if isinstance(answer, bool | np.bool_) else None

    def relabelling(self, rng: np.random.Generator) -> NDArray[np.int64] | None:
        """A random permutation of the labels, if the problem treats them all alike."""
        return None


def short_decimal(low: float, high: float) -> Fraction:
    """A decimal of the fewest digits between two numbers, so that witnesses are easy to read.

    >>> short_decimal(0.612, 0.637), short_decimal(80, 130)
    (Fraction(31, 50), Fraction(100, 1))
    """
    middle = (low + high) / 2
    coarsest = -math.floor(math.log10(high))
    for places in range(coarsest, coarsest + 17):
        digits = round(middle * 10.0**places)
        if low <= digits / 10.0**places <= high:
            break
    return Fraction(digits, 10**places) if places > 0 else Fraction(digits * 10**-places)


def seen_once(rate: float) -> Iterator[Fraction]:
    """Positions below 1/2 at which something is seen by about half of all runs, and by most.

    At position t, a run expects to see it `rate` × t times.
    """
    for expected in (0.7, 2.5):
        if 2.4 * expected < rate:
            yield short_decimal(0.85 * expected / rate, 1.15 * expected / rate)


def in_turn(count: int, most: int = 1000) -> Iterator[tuple[int, float]]:
    """Up to `most` of the indices below `count`, each with a weight for its paths.

    The two ends come first, since that is where indexing goes wrong.
    """
    others = np.random.default_rng(count).choice(count, min(count, most), replace=False)
    order = dict.fromkeys([0, count - 1, *others.tolist()])
    for rank, index in enumerate(order):
        yield index, USUAL if rank < 2 else MINOR / math.sqrt(1 + rank / 32)
