"""Laws of sums over labels, from exponential generating functions.

A polynomial in y, which marks the value of the statistic, is held as one integer: its value at
y = 2**width. Multiplying by a power of y is then a shift, and GMP does all the work.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise, product
from operator import mul

from flint import fmpz

from replicert import limits
from replicert.exact.histograms import Ring

# What one step costs in Python, in operations on machine words.
_OVERHEAD = 200
_REMEDY = "ask only about smaller values, or use fewer samples"


@dataclass(frozen=True)
class Labels:
    """`count` labels, each of integer `weight`, each adding `score(k)` if it is seen k times.

    `score` is a whole number, convex and never falling, and `score(0)` is 0.
    """

    count: int
    weight: int
    score: Callable[[int], int]


@dataclass(frozen=True)
class ScoreSum:
    """The sum of all labels' scores, after `samples` draws in proportion to the weights."""

    groups: Sequence[Labels]
    samples: int

    @cached_property
    def _weight(self) -> int:
        return sum(group.count * group.weight for group in self.groups)

    @cached_property
    def total(self) -> int:
        """What all the ways add up to."""
        return int(fmpz(self._weight) ** self.samples)

    @cached_property
    def largest(self) -> int:
        """By convexity, the largest sum has every draw on one label."""
        return max(group.score(self.samples) for group in self.groups)

    def work(self, most: int) -> int:
        """About how many operations on machine words `ways(most)` takes."""
        counts = range(self.samples + 1)
        reach = max(bisect_right(counts, most, key=group.score) for group in self.groups)
        passes = 2 + sum(sorted(group.count for group in self.groups)[:-2])
        passes -= len(self.groups) == 1
        words = self._mean_length(most) * self.samples * self._weight.bit_length() // 64
        return passes * self.samples * reach * (_OVERHEAD + words) // 2

    def _mean_length(self, most: int) -> int:
        return 1 + min(most, max(group.score(self.samples // 2) for group in self.groups))

    def ways(self, most: int) -> list[int]:
        """The weight of the sequences with each sum from 0 to `most`."""
        limits.LAW_WORK.check(self.work(most), "This law", _REMEDY)
        slots = self.samples * self._mean_length(most) + most
        limits.EXACT_BITS.check(
            slots * self.samples * self._weight.bit_length(), "This law", _REMEDY
        )
        series = _Series(self.samples, _slot_width(self.total), most)
        *rest, first = sorted(self.groups, key=lambda group: group.count)
        terms = series.power(first)
        if not rest:
            return _unpacked(terms[-1], series.width, most)
        second = series.power(rest.pop())
        for group in rest:
            for _ in range(group.count):
                terms = series.times(terms, group)
        pairs = zip(_pascal_row(self.samples), terms, reversed(second), strict=True)
        return _unpacked(sum(ways * a * b for ways, a, b in pairs), series.width, most)


@dataclass(frozen=True)
class _Series:
    """Entry m of a series is the polynomial for m draws, modulo y**(most + 1)."""

    samples: int
    width: int
    most: int

    @cached_property
    def _mask(self) -> Ring:
        return (fmpz(1) << self.width * (self.most + 1)) - 1

    def _shifts(self, labels: Labels) -> list[int]:
        """In bits, the score of each count, as far as that is at most `most`."""
        reach = bisect_right(range(self.samples + 1), self.most, key=labels.score)
        return [self.width * labels.score(k) for k in range(reach)]

    def _combined(self, factors: Sequence[int], terms: Sequence[Ring], shifts: list[int]) -> Ring:
        """Σ factors[k] × y**score(k) × terms[-1 − k], by halves, so that most sums are short."""

        def between(first: int, end: int) -> Ring:
            if end - first == 1:
                return terms[-1 - first] * factors[first]
            middle = (first + end) // 2
            return between(first, middle) + (between(middle, end) << shifts[middle] - shifts[first])

        return between(0, min(len(factors), len(shifts))) & self._mask

    def power(self, labels: Labels) -> list[Ring]:
        """The series B = Aⁿ of n like labels, term by term from A B′ = n A′ B."""
        shifts, terms = self._shifts(labels), [fmpz(1)]
        for drawn in range(self.samples):
            row = _pascal_row(drawn, len(shifts))
            factors = [0, *(labels.count * a - b for a, b in pairwise([*row, 0]))]
            terms.append(self._combined(factors, [*terms, 0], shifts))
        if labels.weight == 1:
            return terms
        return [term * labels.weight**m & self._mask for m, term in enumerate(terms)]

    def times(self, terms: list[Ring], labels: Labels) -> list[Ring]:
        """The series with one more label of a group."""
        shifts = self._shifts(labels)
        powers = [labels.weight**k for k in range(len(shifts))]
        return [
            self._combined(
                list(map(mul, _pascal_row(m, len(shifts)), powers)), terms[: m + 1], shifts
            )
            for m in range(self.samples + 1)
        ]


def two_sample_ways(first: Sequence[int], second: Sequence[int], samples: int) -> list[int]:
    """The weight of the pairs of sequences with each value of Σ (Xᵢ − Yᵢ)₊, from 0 to `samples`."""
    width = _slot_width((sum(first) * sum(second)) ** samples)
    sizes = range(samples + 1)
    terms: dict[tuple[int, int], Ring] = {(0, 0): fmpz(1)}
    for p, q in zip(first, second, strict=True):
        ways_p, ways_q = (
            [[math.comb(m + k, k) * weight**k for k in range(samples - m + 1)] for m in sizes]
            for weight in (p, q)
        )
        following: defaultdict[tuple[int, int], Ring] = defaultdict(int)
        for (a, b), term in terms.items():
            for (x, u), (y, v) in product(enumerate(ways_p[a]), enumerate(ways_q[b])):
                following[a + x, b + y] += term * (u * v) << width * max(x - y, 0)
        terms = following
    return _unpacked(terms[samples, samples], width, samples)


def two_sample_work(labels: int, weight: int, samples: int) -> int:
    """About what `two_sample_ways` costs, if the sides' weights multiply to `weight`."""
    words = samples * samples * weight.bit_length() // 128
    return labels * math.comb(samples + 2, 2) ** 2 * (_OVERHEAD + words)


def _pascal_row(size: int, length: int | None = None) -> Iterable[int]:
    """The first `length` binomial coefficients, or all."""
    steps = range(size if length is None else min(size, length - 1))
    return accumulate(steps, lambda ways, k: ways * (size - k) // (k + 1), initial=1)


def _slot_width(total: int) -> int:
    """Whole bytes that hold any final coefficient, so that none carries into the next."""
    return 8 * (total.bit_length() // 8 + 1)


def _unpacked(packed: Ring, width: int, most: int) -> list[int]:
    size, length = width // 8, width * (most + 1)
    data = (int(packed) & (1 << length) - 1).to_bytes(length // 8, "little")
    return [int.from_bytes(data[at : at + size], "little") for at in range(0, len(data), size)]
