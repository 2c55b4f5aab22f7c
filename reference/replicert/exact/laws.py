"""The exact laws of the discrete statistics, under any rational distribution."""

import math
from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any

from flint import fmpz

from replicert import limits
from replicert.errors import InputError, LimitError
from replicert.exact import numbers
from replicert.exact.generating import Labels, ScoreSum, two_sample_ways, two_sample_work
from replicert.exact.histograms import Outcomes, histogram_count, listed_distribution, whole_masses
from replicert.exact.numbers import Number, binary_value, exact, whole

Weights = Iterable[Number]

# Below this much work, the first question about a law computes all of it.
_CHEAP = 5 * 10**7
# Up to this many counts, in all histograms together, trying each histogram is quick too.
_FEW_COUNTS = 10**5


class Law(ABC):
    """The law of a statistic with rational values. Every answer is an exact fraction."""

    @abstractmethod
    def _ways(self, most: Fraction | None) -> tuple[Mapping[Fraction | int, int], int]:
        """The weights of values in rising order, at least up to `most`, and the total weight."""

    def probability(self, value: Number) -> Fraction:
        """The chance that the statistic equals `value`."""
        number = exact(value, "value")
        ways, total = self._ways(number)
        return Fraction(ways.get(number, 0), total)

    def at_most(self, value: Number) -> Fraction:
        """The chance that the statistic is `value` or less."""
        number = exact(value, "value")
        ways, total = self._ways(number)
        return Fraction(sum(weight for x, weight in ways.items() if x <= number), total)

    def at_least(self, value: Number) -> Fraction:
        """The chance that the statistic is `value` or more."""
        return 1 - self.at_most(value) + self.probability(value)

    def items(self) -> Iterator[tuple[Fraction | int, Fraction]]:
        """Each possible value with its chance, in rising order."""
        ways, total = self._ways(None)
        return ((value, Fraction(weight, total)) for value, weight in ways.items())

    @property
    def mean(self) -> Fraction:
        return self._moment(1)

    @property
    def variance(self) -> Fraction:
        return self._moment(2) - self._moment(1) ** 2

    def _moment(self, power: int) -> Fraction:
        ways, total = self._ways(None)
        return Fraction(sum(value**power * weight for value, weight in ways.items())) / total


class _Listed(Law):
    def __init__(self, ways: Mapping[Fraction, int]) -> None:
        self._listed: dict[Fraction | int, int] = {
            int(x) if x.denominator == 1 else x: w for x, w in sorted(ways.items()) if w
        }
        self._total = sum(ways.values())

    def _ways(self, most: Fraction | None) -> tuple[Mapping[Fraction | int, int], int]:
        return self._listed, self._total


class _Expanded(Law):
    """`unit` times a sum of scores. A large law is expanded only as far as it is asked about."""

    def __init__(self, scores: ScoreSum, unit: Fraction | int = 1) -> None:
        limits.LAW_WORK.check(scores.samples**2 // 64, "This law", "use fewer samples")
        self._scores, self._unit = scores, unit
        self._known: dict[Fraction | int, int] = {}
        self._reach = -1

    def _ways(self, most: Fraction | None) -> tuple[Mapping[Fraction | int, int], int]:
        largest = self._scores.largest
        needed = largest if most is None else min(math.floor(most / self._unit), largest)
        if needed > self._reach:
            # Going further than asked keeps a loop over rising values cheap.
            further = largest if self._scores.work(largest) <= _CHEAP else 3 * self._reach // 2
            with suppress(LimitError):
                self._expand(min(max(needed, further), largest))
        if needed > self._reach:
            self._expand(needed)
        return self._known, self._scores.total

    def _expand(self, most: int) -> None:
        self._known = {k * self._unit: w for k, w in enumerate(self._scores.ways(most)) if w}
        self._reach = most


def collision_law(n: Number, samples: Number, distribution: Weights | None = None) -> Law:
    """The number of equal pairs among draws from `distribution` on `n` labels; uniform if None.

    >>> law = collision_law(n=3, samples=3)
    >>> [str(law.probability(pairs)) for pairs in range(4)], str(law.mean)
    (['2/9', '2/3', '0', '1/9'], '1')
    """
    return _symmetric(n, samples, distribution, lambda seen: seen * (seen - 1) // 2)


def repeats_law(n: Number, samples: Number, distribution: Weights | None = None) -> Law:
    """The number of draws that repeat an earlier one: `samples` less the labels seen."""
    return _symmetric(n, samples, distribution, partial(_excess, 1, 1))


def distance_law(
    n: Number,
    samples: Number,
    distribution: Weights | None = None,
    reference: Weights | None = None,
) -> Law:
    """The ℓ1 distance from the draws' frequencies to `reference`. Either is uniform if None."""
    labels, size = whole(n, "n", 1), whole(samples, "samples", 1)
    if distribution is None and reference is None:
        kinds = {(1, Fraction(size, labels)): labels}
    else:
        weights, expected = _weights(distribution, labels), _weights(reference, labels, "reference")
        scale = Fraction(size, sum(expected))
        kinds = Counter(zip(weights, (scale * weight for weight in expected), strict=True))
    steps = math.lcm(*(level.denominator for _, level in kinds))
    groups = [
        Labels(count, weight, partial(_excess, steps, int(level * steps)))
        for (weight, level), count in kinds.items()
        if weight
    ]
    return _law_of(ScoreSum(groups, size), Fraction(2, size * steps))


def two_sample_distance_law(
    n: Number, samples: Number, first: Weights | None = None, second: Weights | None = None
) -> Law:
    """The ℓ1 distance between the frequencies of two samples. Either is uniform if None."""
    labels, size = whole(n, "n", 1), whole(samples, "samples", 1)
    p, q = _weights(first, labels, "first"), _weights(second, labels, "second")
    work = two_sample_work(labels, sum(p) * sum(q), size)
    limits.LAW_WORK.check(work, "This law", "use fewer samples or labels")
    return _Listed({Fraction(2 * k, size): w for k, w in enumerate(two_sample_ways(p, q, size))})


def statistic_law(statistic: Callable[..., Any], samples: Number, *distributions: Weights) -> Law:
    """The law of any function of one histogram for each distribution, by trying them all.

    >>> str(statistic_law(max, 3, [1, 1]).probability(3))
    '1/4'
    """
    masses = [whole_masses(numbers.distribution(d, "a distribution")) for d in distributions]
    if len({len(side) for side in masses}) != 1:
        raise InputError("Give one distribution or more, all on the same number of labels.")
    outcomes = Outcomes(whole(samples, "samples", 1), len(masses[0]), len(masses))
    limits.ENUMERATION.check(outcomes.samples * max(outcomes.labels - 1, 1), "This law")
    limits.ENUMERATION.check(outcomes.count, "This law", "use fewer samples or labels")
    limits.SAMPLES_IN_MEMORY.check(outcomes.count * outcomes.labels, "This law")
    limits.EXACT_BITS.check(outcomes.bits_at(masses), "This law", "use fewer samples")
    ways: defaultdict[Fraction, int] = defaultdict(int)
    weights = outcomes.weights([[fmpz(mass) for mass in side] for side in masses])
    rows = product(map(tuple, outcomes.one_side.tolist()), repeat=outcomes.sides)
    for counts, weight in zip(rows, weights, strict=True):
        ways[binary_value(statistic(*counts), "The statistic")] += int(weight)
    return _Listed(ways)


def _law_of(scores: ScoreSum, unit: Fraction | int = 1) -> Law:
    """By generating functions, unless the values are spread widely and the histograms are few."""
    expanded, labels = _Expanded(scores, unit), sum(group.count for group in scores.groups)
    if (
        not 0 < labels * scores.samples <= _FEW_COUNTS
        or scores.work(scores.largest) <= _CHEAP
        or labels * histogram_count(scores.samples, labels) > _FEW_COUNTS
    ):
        return expanded
    each = [group for group in scores.groups for _ in range(group.count)]

    def statistic(counts: tuple[int, ...]) -> Fraction | int:
        return unit * sum(label.score(seen) for label, seen in zip(each, counts, strict=True))

    with suppress(LimitError):
        return statistic_law(statistic, scores.samples, [label.weight for label in each])
    return expanded


def _excess(steps: int, level: int, seen: int) -> int:
    return max(steps * seen - level, 0)


def _symmetric(
    n: Number, samples: Number, distribution: Weights | None, score: Callable[[int], int]
) -> Law:
    labels = whole(n, "n", 1)
    kinds = {1: labels} if distribution is None else Counter(_weights(distribution, labels))
    groups = [Labels(count, weight, score) for weight, count in kinds.items() if weight]
    return _law_of(ScoreSum(groups, whole(samples, "samples", 0)))


def _weights(given: Weights | None, labels: int, name: str = "distribution") -> list[int]:
    if given is None:
        limits.LISTED_LABELS.check(labels, "This law")
        return [1] * labels
    return whole_masses(listed_distribution(given, labels, name))
