"""All histograms of a given size: their order, their positions, and their probabilities."""

import math
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache, reduce
from itertools import accumulate, product
from operator import mul
from typing import Any, TypeAlias

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from replicert.errors import InputError, quoted
from replicert.exact.numbers import distribution

Integers: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
# A flint integer or ball: whatever adds and multiplies.
Ring: TypeAlias = Any
# A distribution for each side.
Point: TypeAlias = Sequence[Sequence[Fraction]]


@lru_cache(maxsize=16)
def histograms(samples: int, labels: int) -> Integers:
    """One row for each way to put `samples` observations on `labels` labels.

    >>> histograms(2, 3).tolist()
    [[2, 0, 0], [1, 1, 0], [1, 0, 1], [0, 2, 0], [0, 1, 1], [0, 0, 2]]
    """
    rows = np.array([[samples]], dtype=np.int64)
    for _ in range(labels - 1):
        choices = rows[:, -1] + 1
        passed_on = np.arange(choices.sum()) - np.repeat(choices.cumsum() - choices, choices)
        rows = np.column_stack([np.repeat(rows, choices, axis=0), passed_on])
        rows[:, -2] -= passed_on
    rows.flags.writeable = False
    return rows


def histogram_count(samples: int, labels: int) -> int:
    """The number of rows of `histograms`."""
    return math.comb(samples + labels - 1, labels - 1)


@lru_cache(maxsize=16)
def _rows_before(samples: int, labels: int) -> Integers:
    """At [i, t], how many ways there are to put fewer than t observations after label i."""
    after = range(labels - 1, 0, -1)
    table = [[math.comb(t + k - 1, k) for t in range(samples + 1)] for k in after]
    return np.array(table, dtype=np.int64).reshape(labels - 1, samples + 1)


def positions(counts: Integers, samples: int) -> Integers:
    """Where each row of `counts` stands in `histograms(samples, labels)`."""
    left = np.full(len(counts), samples, dtype=np.int64)
    found = np.zeros(len(counts), dtype=np.int64)
    for label, before in enumerate(_rows_before(samples, counts.shape[1])):
        left -= counts[:, label]
        found += before[left]
    return found


@dataclass(frozen=True)
class Outcomes:
    """What a tester can see, up to order: a histogram of `samples` on each of its `sides`.

    Outcomes are numbered as in `itertools.product` of the sides' histograms.
    """

    samples: int
    labels: int
    sides: int = 1

    @property
    def one_side(self) -> Integers:
        return histograms(self.samples, self.labels)

    @cached_property
    def count(self) -> int:
        return int(histogram_count(self.samples, self.labels) ** self.sides)

    @cached_property
    def orderings(self) -> list[Ring]:
        """For each histogram of one side, how many sequences have it."""
        if self.labels == 1:
            return [fmpz(1)]
        if self.labels == 2:  # A row of Pascal's triangle, without a large division for each.
            steps = range(self.samples)
            return list(
                accumulate(steps, lambda c, k: c * (self.samples - k) // (k + 1), initial=fmpz(1))
            )
        factorial = list(accumulate(range(1, self.samples + 1), mul, initial=fmpz(1)))
        rows = self.one_side.tolist()
        return [factorial[-1] // math.prod(factorial[count] for count in row) for row in rows]

    def swapped(self, i: int, j: int) -> Integers:
        """The number of each outcome after labels i and j change places on every side."""
        order = list(range(self.labels))
        order[i], order[j] = j, i
        return self.joined([positions(self.one_side[:, order], self.samples)] * self.sides)

    def joined(self, sides: Sequence[Integers]) -> Integers:
        """The numbers of all outcomes that take one histogram's position from each list."""
        width = len(self.one_side)
        return reduce(lambda first, second: np.add.outer(first * width, second).ravel(), sides)

    def bits_at(self, point: Sequence[Sequence[Fraction | int]]) -> int:
        """The size of the exact probabilities of all outcomes, in bits."""
        each = sum(sum(whole_masses(side)).bit_length() for side in point)
        return each * self.samples * self.count

    def weights(self, masses: Sequence[Sequence[Ring]], *, ordered: bool = False) -> list[Ring]:
        """The probability of each outcome or, if `ordered`, of one sequence that has it.

        Masses that sum to c on a side, and not to 1, give c**samples times as much.
        """
        sides = [self._side_weights(side, ordered) for side in masses]
        return sides[0] if self.sides == 1 else [math.prod(parts) for parts in product(*sides)]

    def _side_weights(self, masses: Sequence[Ring], ordered: bool) -> list[Ring]:
        powers = [list(accumulate([mass] * self.samples, mul, initial=1)) for mass in masses]
        rows = self.one_side.tolist()
        return [
            math.prod((powers[label][count] for label, count in enumerate(row)), start=ways)
            for row, ways in zip(rows, [1] * len(rows) if ordered else self.orderings, strict=True)
        ]


def as_fraction(ratio: Ring) -> Fraction:
    """One of FLINT's rationals as one of Python's."""
    return Fraction(int(ratio.p), int(ratio.q))


def whole_masses(masses: Sequence[Fraction | int]) -> list[int]:
    """The least integers in the proportions of a distribution."""
    denominator = math.lcm(*(mass.denominator for mass in masses))
    return [mass.numerator * (denominator // mass.denominator) for mass in masses]


def listed_distribution(given: object, labels: int, name: str) -> tuple[Fraction, ...]:
    """Read a list of the weights of label 0, 1, 2, …."""
    is_list = isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping | Set)
    weights = list(given) if is_list else []  # type: ignore[call-overload]
    if len(weights) != labels:
        raise InputError(f"{name} is {quoted(given)}, but must be a list of {labels:,} weights.")
    return distribution(weights, name)
