"""The canonical form of any tester (`thm:main_canonical`), exactly, on small domains.

Each transform keeps the tester's chance of accepting and lowers its disagreement, if anything.
One value of h may cost at most `limits.ENUMERATION` calls of the tester.

Departure from the printed text: `lem:label_invariant` permutes [s] in its statement, where the
labels [n] are meant.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, permutations, product
from numbers import Integral
from typing import Any

import numpy as np

from replicert import limits
from replicert.errors import InputError, quoted
from replicert.exact.numbers import Number, binary_value, shown, whole
from replicert.exact.randomness import threshold

# One sequence of labels for each side: two for closeness, and otherwise one.
Sides = tuple[tuple[int, ...], ...]

_REMEMBERED = 2**16


@dataclass(frozen=True)
class CanonicalTester:
    """Accepts when the shared number is at most h (`def:canonical`).

    Call it as `tester(sample, seed)`, or with two samples. `calls` is what a value of `h` costs.
    """

    h: Callable[[Sides], Fraction]
    calls: Callable[[Sides], int]

    def acceptance(self, *samples: Iterable[int]) -> Fraction:
        """The exact h, on sequences of whole-number labels."""
        sides = tuple(map(_labels, samples))
        limits.ENUMERATION.check(self.calls(sides), "This canonical form", "use a smaller sample")
        return self.h(sides)

    def __call__(self, *samples_then_seed: Any, seed: int | None = None) -> bool:
        if seed is None and len(samples_then_seed) > 1:
            return self(*samples_then_seed[:-1], seed=samples_then_seed[-1])
        return threshold(seed).at_most(self.acceptance(*samples_then_seed))


def probability_from(function: Callable[..., object], *arguments: object) -> Fraction:
    """What a user's function returns, which must be a bool or a probability."""
    value = function(*arguments)
    chance = binary_value(
        bool(value) if isinstance(value, np.bool_) else value, "A tester's answer"
    )
    if not 0 <= chance <= 1:
        raise InputError(f"A tester's answer is {shown(chance)}, but must be from 0 to 1.")
    return chance


def from_acceptance(function: Callable[..., object]) -> CanonicalTester:
    """The canonical tester whose h is `function(sample)`."""
    return CanonicalTester(lambda sides: probability_from(function, *_arrays(sides)), lambda _: 1)


def random_threshold(tester: Callable[..., object], seeds: Number) -> CanonicalTester:
    """`lem:canonical`: h is the chance that `tester(sample, seed)` accepts.

    This is exact for a tester whose seed is uniform on `range(seeds)`. For one that uses more
    seeds, it is the canonical form of a different tester, and only estimates the true one.

    >>> random_threshold(lambda sample, seed: seed < sum(sample), seeds=4).acceptance([1, 0, 1])
    Fraction(1, 2)
    """
    count = whole(seeds, "seeds", 1)

    @lru_cache(_REMEMBERED)
    def h(sides: Sides) -> Fraction:
        return _mean(probability_from(tester, *_arrays(sides), seed) for seed in range(count))

    return CanonicalTester(h, lambda _: count)


def order_invariant(tester: CanonicalTester) -> CanonicalTester:
    """`lem:order_invariant`: average h over every order of each side's observations.

    >>> order_invariant(from_acceptance(lambda sample: sample[0])).acceptance([1, 0, 0])
    Fraction(1, 3)
    """

    @lru_cache(_REMEMBERED)
    def h_of_sorted(sides: Sides) -> Fraction:
        return _mean(map(tester.h, product(*map(_orders, sides))))

    return CanonicalTester(
        lambda sides: h_of_sorted(tuple(tuple(sorted(side)) for side in sides)),
        lambda sides: math.prod(map(_order_count, sides)) * tester.calls(sides),
    )


def label_invariant(tester: CanonicalTester, n: Number) -> CanonicalTester:
    """`lem:label_invariant`: average h over every order, and every relabelling of `range(n)`.

    Both sides are relabelled together. Accuracy is kept only for a symmetric property, such as
    uniformity or closeness. The result is permutation-robust (`lem:perm_robust`).

    >>> label_invariant(from_acceptance(lambda sample: 0 in sample), n=4).acceptance([2, 3, 3])
    Fraction(1, 2)
    """
    size, unordered = whole(n, "n", 1), order_invariant(tester)

    def seen(sides: Sides) -> list[int]:
        labels = sorted({label for side in sides for label in side})
        if outside := [label for label in labels if not 0 <= label < size]:
            raise InputError(f"A label is {quoted(outside[0])}, but must be from 0 to {size - 1}.")
        return labels

    def relabellings(sides: Sides) -> Iterator[Sides]:
        # Only where the labels that were seen go matters, and each choice is equally likely.
        labels = seen(sides)
        for images in permutations(range(size), len(labels)):
            image_of = dict(zip(labels, images, strict=True))
            yield tuple(tuple(image_of[label] for label in side) for side in sides)

    return CanonicalTester(
        lambda sides: _mean(map(unordered.h, relabellings(sides))),
        lambda sides: math.perm(size, len(seen(sides))) * unordered.calls(sides),
    )


def _labels(sample: Iterable[int]) -> tuple[int, ...]:
    labels = tuple(sample) if isinstance(sample, Iterable) else ()
    if not labels or not all(isinstance(label, Integral) for label in labels):
        raise InputError(f"A sample is {quoted(sample)}, but must list one or more integers.")
    return tuple(map(int, labels))


def _arrays(sides: Sides) -> list[Any]:
    return [np.array(side) for side in sides]


def _mean(values: Iterable[Fraction]) -> Fraction:
    tally = Counter(values)
    return sum((value * times for value, times in tally.items()), Fraction(0)) / tally.total()


def _orders(side: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """Each distinct order once. Every one of them stands for equally many permutations."""
    from sympy.utilities.iterables import multiset_permutations  # SymPy is slow to import.

    return map(tuple, multiset_permutations(list(side)))


def _order_count(side: Sequence[int]) -> int:
    counts = list(Counter(side).values())
    return math.prod(map(math.comb, accumulate(counts), counts))
