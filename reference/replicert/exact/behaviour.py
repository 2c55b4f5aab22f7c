"""All that a tester does on every input, and from it the exact acceptance and disagreement.

A tester is a mixture of layers, one for each value of its shared randomness. A layer accepts with
some chance F, and two runs in it disagree with chance 2F(1 − F).
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise, product

import numpy as np
from flint import arb, fmpq, fmpz
from numpy.typing import NDArray

from replicert import limits
from replicert.exact.enclosure import Enclosure, enclose, precision
from replicert.exact.expectations import Expectation, pooled
from replicert.exact.histograms import (
    Floats,
    Integers,
    Outcomes,
    Point,
    Ring,
    as_fraction,
    whole_masses,
)

# For points whose exact probabilities would not fit in memory.
_BALL_BITS = 4096
_ROWS_AT_ONCE = 128


class Behaviour(ABC):
    """Layers with integer `weights` that sum to `denominator`.

    `changes` has three rows: a layer, in rising order; an outcome; and how many more of that
    outcome's inputs the layer accepts than the one before. An input is a sequence if `ordered`,
    and otherwise the histogram itself.
    """

    def __init__(
        self, outcomes: Outcomes, ordered: bool, weights: list[int], changes: Integers
    ) -> None:
        self.outcomes, self.ordered, self.weights, self.changes = (
            outcomes,
            ordered,
            weights,
            changes,
        )
        self.denominator = sum(weights)
        ways = [int(w) for w in outcomes.orderings] if ordered else [1] * len(outcomes.one_side)
        self.inputs = np.array([math.prod(w) for w in product(ways, repeat=outcomes.sides)])

    @cached_property
    def accepting(self) -> list[Fraction]:
        """The chance of accepting, given each outcome."""
        remaining = np.cumsum(np.array(self.weights[::-1], dtype=object))[::-1]
        totals = np.zeros(self.outcomes.count, dtype=object)
        layer, outcome, more = self.changes
        np.add.at(totals, outcome, remaining[layer] * more.astype(object))
        pairs = zip(totals, self.inputs.tolist(), strict=True)
        return [Fraction(total, self.denominator * inputs) for total, inputs in pairs]

    @cached_property
    def most_disagreement(self) -> Fraction:
        """Half the weight of the layers that look at the data, since 2F(1 − F) ≤ 1/2."""
        more = np.zeros(len(self.weights), dtype=np.int64)
        np.add.at(more, self.changes[0], self.changes[2])
        varies = (more.cumsum() > 0) & (more.cumsum() < self.inputs.sum())
        return Fraction(sum(self.weights[k] for k in varies.nonzero()[0]), 2 * self.denominator)

    def chance_of(self, decision: bool) -> tuple[Expectation, Fraction]:
        """The chance of a decision under any distribution, and a bound on it."""
        chances = [chance if decision else 1 - chance for chance in self.accepting]
        return Expectation(np.array(chances, dtype=np.float64), self.outcomes, 1), max(chances)

    @abstractmethod
    def disagreement(self) -> Expectation:
        """The chance that two runs disagree, under any distribution."""

    def at(self, point: Point) -> tuple[Enclosure, Enclosure]:
        """The acceptance and the disagreement. Both ends are equal, within `EXACT_BITS`."""
        if self.outcomes.bits_at(point) > limits.EXACT_BITS.most:
            with precision(_BALL_BITS):
                accepts, splits = self._at(point, arb, lambda a, b: arb(a) / b)
                return enclose(accepts), enclose(splits)
        first, second = (
            Enclosure(*[as_fraction(ratio)] * 2) for ratio in self._at(point, fmpz, fmpq)
        )
        return first, second

    def _at(
        self, point: Point, ring: Callable[[int], Ring], ratio: Callable[[Ring, Ring], Ring]
    ) -> tuple[Ring, Ring]:
        masses = [[ring(mass) for mass in whole_masses(side)] for side in point]
        total = math.prod(sum(side) for side in masses) ** self.outcomes.samples
        chances = self.outcomes.weights(masses, ordered=self.ordered)
        accepted = accepts = splits = ring(0)
        for weight, (start, end) in zip(self.weights, self._spans(), strict=True):
            for outcome, more in self.changes[1:, start:end].T.tolist():
                accepted += more * chances[outcome]
            accepts += weight * accepted
            splits += weight * accepted * (total - accepted)
        scale = self.denominator * total
        return ratio(accepts, scale), ratio(2 * splits, scale * total)

    def roughly_at(self, chances: Floats) -> tuple[float, float]:
        """The same two numbers in floats, for pictures, given the chance of each outcome."""
        layer, outcome, more = self.changes
        gains = np.bincount(layer, (chances / self.inputs)[outcome] * more, len(self.weights))
        accepted = gains.cumsum().clip(0, 1)
        return float(self._shares @ accepted), float(2 * self._shares @ (accepted * (1 - accepted)))

    @cached_property
    def _shares(self) -> Floats:
        return np.array([weight / self.denominator for weight in self.weights])

    def _spans(self) -> Iterator[tuple[int, int]]:
        return pairwise(np.searchsorted(self.changes[0], np.arange(len(self.weights) + 1)).tolist())


class Canonical(Behaviour):
    """Accept when a shared uniform number is at most h. A layer is a gap between values of h.

    Input k has the outcome `seen[k]`, and there h is `values[answers[k]]`.
    """

    def __init__(
        self,
        outcomes: Outcomes,
        ordered: bool,
        values: Sequence[Fraction],
        seen: Integers,
        answers: Integers,
    ) -> None:
        denominator = 1
        for factor in {value.denominator for value in values}:
            denominator = math.lcm(denominator, factor)
            size = denominator.bit_length() * len(values)
            limits.EXACT_BITS.check(size, "The table of h", "round the values of h")
        heights = [value.numerator * (denominator // value.denominator) for value in values]
        falling = sorted({denominator, *heights}, reverse=True)
        layer_of = {height: layer for layer, height in enumerate(falling)}
        layers = np.array([layer_of[height] for height in heights])[answers]
        pairs, more = np.unique(layers * outcomes.count + seen, return_counts=True)
        weights = [above - below for above, below in pairwise([*falling, 0])]
        super().__init__(
            outcomes, ordered, weights, np.array([*divmod(pairs, outcomes.count), more])
        )

    def disagreement(self) -> Expectation:
        size = self.outcomes.count * self.changes.shape[1]
        limits.EXACT_LEVELS.check(size, "The table of h", "round the values of h")
        roundings = len(self.weights) + int(self.inputs.max()) + 6
        return pooled(self._distances(), roundings, self.outcomes)

    def _distances(self) -> Iterator[Floats]:
        """For each outcome, the mean of |h − h′| against each other, as sums of gaps."""
        layer, outcome, more = self.changes
        shares = more / self.inputs[outcome]
        for first, inputs in enumerate(self.inputs):
            accepted = np.zeros(len(self.weights), dtype=np.int64)
            own = outcome == first
            accepted[layer[own]] = more[own]
            accepted = accepted.cumsum()
            # The other run accepts from its own layer on: before that, this one may accept alone.
            distance = (self._shares * (inputs - accepted))[::-1].cumsum()[::-1]
            distance[1:] += (self._shares * accepted).cumsum()[:-1]
            yield np.bincount(outcome, shares * distance[layer], self.outcomes.count) / inputs


class Seeded(Behaviour):
    """A uniform seed. With seed s, `accepted[s, x]` of the inputs of outcome x are accepted."""

    def __init__(self, outcomes: Outcomes, ordered: bool, accepted: NDArray[np.int64]) -> None:
        self._accepted, seeds = np.unique(accepted, axis=0, return_counts=True)
        more = np.diff(self._accepted, axis=0, prepend=0)
        changes = np.array([*more.nonzero(), more[more.nonzero()]])
        super().__init__(outcomes, ordered, seeds.tolist(), changes)

    def disagreement(self) -> Expectation:
        return pooled(self._splits(), len(self.weights) + 6, self.outcomes)

    def _splits(self) -> Iterator[Floats]:
        """Twice the chance that one outcome is accepted and another is rejected."""
        accepts = 2 * self._shares * (self._accepted / self.inputs).T
        rejects = (self.inputs - self._accepted) / self.inputs
        for start in range(0, len(accepts), _ROWS_AT_ONCE):
            yield from accepts[start : start + _ROWS_AT_ONCE] @ rejects
