"""A proved bound on the total variation between the samples of two steps of a chain."""

import math
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from replicert.exact.numbers import round_up
from replicert.verifier.chaining import blocks, overlap
from replicert.verifier.chaining.overlap import ONE, Part, Resolution, shortfalls
from replicert.verifier.chaining.steps import Masses, Run, Step, aligned

LEMMAS = ("proofs/lower-bounds.md#links", overlap.LEMMA, *blocks.LEMMAS)

_TOLERANCE = Fraction(1, 10**10)
# Past these, pairing the labels is slow, and is left out.
_MOST_KINDS, _MOST_IN_PAIR = 16, 10**5

Pair = tuple[Fraction, Fraction]


def _swappable(first: Masses, second: Masses) -> tuple[Fraction, Pair] | None:
    """The mass and the two biases of a pair of labels, if it acts as one two-label block.

    `first` and `second` hold one label each: its masses at one end of the link, then at the other.
    """
    sides, mass, biases = len(first) // 2, Fraction(0), set()
    for side in range(sides):
        (a, b), (c, d) = first[side::sides], second[side::sides]
        if a + c != b + d:
            return None
        if (a, b) != (c, d):
            bias = (a - c) / (a + c), (b - d) / (b + d)
            biases.add(max(bias, (-bias[0], -bias[1])))
            mass += a + c
    if len(biases) != 1:
        return None
    start, end = biases.pop()
    return mass, (abs(start), abs(end))


@dataclass(frozen=True)
class Link:
    """Two valid steps. If either is relabelled, both are taken under all relabellings."""

    start: Step
    end: Step

    @property
    def relabelled(self) -> bool:
        return self.start.relabelled or self.end.relabelled

    @property
    def _sides(self) -> int:
        return len(self.start.runs[0][1])

    @cached_property
    def _runs(self) -> list[Run]:
        """Labels with their masses at the start and then at the end, matched by rank if free."""
        ends = [s.in_order() if self.relabelled else s.runs for s in (self.start, self.end)]
        return [(labels, start + end) for labels, start, end in aligned(*ends)]

    @cached_property
    def _pairs(self) -> tuple[Counter[tuple[Fraction, Pair]], Counter[Masses]]:
        """The k-th lightest label paired with the k-th heaviest: those that swap, and the rest.

        Every pair is met twice, once from each of its labels.
        """
        swapped: Counter[tuple[Fraction, Pair]] = Counter()
        plain: Counter[Masses] = Counter()
        for labels, first, second in aligned(self._runs, self._runs[::-1]):
            if block := _swappable(first, second):
                swapped[block] += labels
                continue
            for start, end in (first[side :: self._sides] for side in range(self._sides)):
                if start != end:
                    plain[start, end] += labels
        return swapped, plain

    def _as_matched(self, samples: int) -> int:
        resolution, parts = Resolution.for_copies(samples, _TOLERANCE), []
        for side in range(self._sides):
            start, end = (
                {i: resolution.floor(n * masses[place]) for i, (n, masses) in enumerate(self._runs)}
                for place in (side, side + self._sides)
            )
            parts.append((start, end, samples))
        return shortfalls(parts, resolution)[0]

    def _in_pairs(self, samples: int) -> int:
        swapped, plain = self._pairs
        mean = samples + math.isqrt(6 * samples) + 1
        masses = [mass for mass, _ in swapped] + [max(ends) for ends in plain]
        if not swapped or len(masses) > _MOST_KINDS or mean * max(masses) > _MOST_IN_PAIR:
            return ONE
        resolution = Resolution.for_copies(swapped.total() + plain.total(), _TOLERANCE)
        parts: list[Part] = []
        for (mass, biases), labels in swapped.items():
            start, end = (blocks.block_law(2, 1, mean * mass, b, resolution) for b in biases)
            parts.append((start, end, labels // 2))
        for ends, labels in plain.items():
            start, end = (blocks.poisson_law(mean * mass, resolution) for mass in ends)
            parts.append((start, end, labels))
        return blocks.for_fixed_size(shortfalls(parts, resolution), mean, samples, self._sides)[0]

    def variation(self, samples: int) -> Fraction:
        """A bound on the total variation between `samples` samples, on each side, of the ends."""
        if samples == 0 or all(m[: self._sides] == m[self._sides :] for _, m in self._runs):
            return Fraction(0)
        least = min(self._as_matched(samples), self._in_pairs(samples) if self.relabelled else ONE)
        return min(round_up(Fraction(least, ONE)), Fraction(1))
