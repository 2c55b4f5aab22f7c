"""Permutation-robust replicability (`def:perm-rubust-replicability`, `lem:perm_robust`)."""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, combinations_with_replacement, pairwise, permutations, product

from replicert import limits
from replicert.errors import InputError
from replicert.exact.numbers import Number, distribution, whole
from replicert.paper.canonical import CanonicalTester, Sides

Masses = tuple[tuple[Fraction, ...], ...]


def permutation_robust_disagreement(
    tester: CanonicalTester, *weights: Iterable[object], samples: Number
) -> Fraction:
    """The most that two runs disagree when each may see its own relabelling of a distribution.

    Give one list of weights for each side. The answer is exact, and bounds every prior on the
    relabellings. For a label-invariant tester it equals the plain disagreement.

    >>> from replicert.paper.canonical import from_acceptance, label_invariant
    >>> first_is_zero = from_acceptance(lambda sample: sample[0] == 0)
    >>> permutation_robust_disagreement(first_is_zero, [1, 0], samples=2)
    Fraction(1, 1)
    >>> permutation_robust_disagreement(label_invariant(first_is_zero, 2), [1, 0], samples=2)
    Fraction(0, 1)
    """
    masses = tuple(distribution(side, "the distribution") for side in weights)
    if len({len(side) for side in masses}) != 1:
        raise InputError("Give one list of weights for each side, all of one length.")
    labels, size = len(masses[0]), whole(samples, "samples", 1)
    _check_size(labels, size * len(masses))
    outcomes = product(product(range(labels), repeat=size), repeat=len(masses))
    heights = {sides: tester.acceptance(*sides) for sides in outcomes}
    levels = sorted(set(heights.values()))
    relabelled = {
        tuple(zip(*order, strict=True)) for order in permutations(zip(*masses, strict=True))
    }
    curves = {_chances_at_most(levels, heights, version) for version in relabelled}
    return max(_disagreement(levels, *pair) for pair in combinations_with_replacement(curves, 2))


def _check_size(labels: int, observations: int) -> None:
    subject, remedy = "This disagreement", "use fewer labels or samples"
    # The first check keeps the second from building an enormous number.
    limits.ENUMERATION.check(labels * observations, subject, remedy)
    limits.ENUMERATION.check(labels**observations * math.factorial(labels) ** 2, subject, remedy)


def _chances_at_most(
    levels: Sequence[Fraction], heights: Mapping[Sides, Fraction], masses: Masses
) -> tuple[Fraction, ...]:
    """P(h ≤ level), for each level."""
    law = dict.fromkeys(levels, Fraction(0))
    for sides, height in heights.items():
        law[height] += math.prod(p[x] for p, side in zip(masses, sides, strict=True) for x in side)
    return tuple(accumulate(law.values()))


def _disagreement(
    levels: Sequence[Fraction], first: Sequence[Fraction], second: Sequence[Fraction]
) -> Fraction:
    """E|h − h′|: the chance that the shared number falls between the two values of h."""
    steps = zip(pairwise(levels), first, second, strict=False)
    return sum(((high - low) * (a + b - 2 * a * b) for (low, high), a, b in steps), Fraction(0))
