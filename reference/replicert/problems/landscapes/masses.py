"""Exact distributions on labels, held as whole weights so that large domains stay quick."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

_MACHINE_TOTAL = 2**62


@dataclass(frozen=True, eq=False)
class Masses:
    """Label i has probability `weights[i] / total`. Weights too long for int64 are Python's."""

    weights: NDArray[Any]
    total: int

    @classmethod
    def of(cls, weights: ArrayLike) -> "Masses":
        """From whole numbers, or booleans, whose sum is positive and fits in 62 bits."""
        array = np.asarray(weights, dtype=np.int64)
        return cls(array, int(array.sum()))

    @classmethod
    def exactly(cls, probabilities: Sequence[Fraction]) -> "Masses":
        total = math.lcm(*{mass.denominator for mass in probabilities})
        weights = [mass.numerator * (total // mass.denominator) for mass in probabilities]
        return cls(np.array(weights, dtype=np.int64 if total < _MACHINE_TOTAL else object), total)

    def __len__(self) -> int:
        return len(self.weights)

    def probabilities(self) -> list[Fraction]:
        weights = self.weights.tolist()
        distinct = {weight: Fraction(weight, self.total) for weight in set(weights)}
        return [distinct[weight] for weight in weights]

    def given(self, labels: NDArray[np.bool_]) -> "Masses":
        """Conditioned on some labels; or even over them, if they have no mass."""
        kept = self.weights * labels
        return Masses(kept, int(kept.sum())) if kept.any() else Masses.of(labels)

    def towards(self, other: "Masses", share: Fraction) -> "Masses":
        """The mixture that has `share` of the other."""
        top, bottom = share.numerator, share.denominator
        return Masses(*self._combined(bottom - top, other, top))

    def distance(self, other: "Masses") -> Fraction:
        """The ℓ1 distance."""
        differences, both = self._combined(1, other, -1)
        return Fraction(2 * int(np.abs(differences).sum()), both)

    def _combined(self, own: int, other: "Masses", others: int) -> tuple[NDArray[Any], int]:
        """A linear combination over the common denominator, and a bound on its absolute sum."""
        common = math.lcm(self.total, other.total)
        bound = (abs(own) + abs(others)) * common
        kind = np.int64 if bound < _MACHINE_TOTAL else object
        first = self.weights.astype(kind, copy=False) * (own * common // self.total)
        second = other.weights.astype(kind, copy=False) * (others * common // other.total)
        return first + second, bound

    @cached_property
    def _cuts(self) -> NDArray[np.int64]:
        cuts = np.cumsum(self.weights)
        if self.total >= _MACHINE_TOTAL:
            # Each probability moves by less than 2^-62, and a label of no mass gains none.
            cuts = cuts * _MACHINE_TOTAL // self.total
        return cuts.astype(np.int64, copy=False)

    def draw(self, rng: np.random.Generator, count: int) -> NDArray[np.int64]:
        """Labels, found from whole random numbers, so that no probability is rounded."""
        cuts = self._cuts
        tickets = rng.integers(cuts[-1], size=count)
        if len(cuts) == 2:
            return np.array(tickets >= cuts[0], dtype=np.int64)
        # A table of each cell's first label settles most tickets with no binary search.
        width = int(cuts[-1]) // min(count // 16 + 1, 64 * len(cuts)) + 1
        first_labels = cuts.searchsorted(np.arange(0, cuts[-1] // width + 1) * width, "right")
        labels: NDArray[np.int64] = first_labels.take(tickets // width)
        later = np.flatnonzero(tickets >= cuts.take(labels))
        labels[later] = cuts.searchsorted(tickets[later], "right")
        return labels

    def histograms(self, rng: np.random.Generator, runs: int, size: int) -> NDArray[np.int64]:
        """Multinomial rows. Rounding is kept from giving a count to a label of no mass."""
        support = np.flatnonzero(self.weights)
        # NumPy subtracts each chance from a running total, which loses least in ascending order.
        support = support[np.argsort(self.weights[support], kind="stable")]
        chances = (self.weights[support] / self.total).astype(np.float64)
        counts = np.zeros((runs, len(self)), dtype=np.int64)
        counts[:, support] = rng.multinomial(size, chances, runs)
        return counts
