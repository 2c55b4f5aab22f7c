"""The arithmetic at the heart of the paper's algorithms: small, pure and exact.

Every function here works on plain integers, so that its invariants can be checked symbolically.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TypeVar

Exact = TypeVar("Exact", int, Fraction)

# An estimate within 1/8 of the gap from one end of it settles the test at once.
CLEAR_PARTS = 8


def pair_count(counts: Sequence[int]) -> int:
    """The number of colliding pairs in a histogram.

    >>> pair_count([3, 1, 2]), pair_count([4 * 10**9]) > 2**62
    (4, True)
    """
    return sum(count * (count - 1) for count in counts) // 2


def closeness_numerator(first: int, second: int) -> int:
    """One label's term of the closeness statistic, before division by `first + second`."""
    return (first - second) * (first - second) - first - second


def sum_of_ratios(numerators: Mapping[int, int]) -> Fraction:
    """The sum of value/key. Terms are gathered by denominator, because each new one is costly."""
    return sum((Fraction(top, bottom) for bottom, top in numerators.items()), Fraction(0))


def lower_median(values: Sequence[Exact]) -> Exact:
    """The middle value, or the lower of two. Half the values or more lie on each side of it.

    >>> lower_median([4, 1, 3, 2])
    2
    """
    return sorted(values)[(len(values) - 1) // 2]


def clear_verdict(estimate: Exact, null: Exact, alternative: Exact) -> bool | None:
    """Accept near or below `null`, reject near or above `alternative`, and otherwise go on.

    >>> [clear_verdict(estimate, 0, 8) for estimate in (0, 1, 7, 8)]
    [True, None, None, False]
    """
    if CLEAR_PARTS * (estimate - null) < alternative - null:
        return True
    if CLEAR_PARTS * (alternative - estimate) < alternative - null:
        return False
    return None


def threshold_verdict(estimate: Exact, threshold: Exact, margin: Exact) -> bool | None:
    """Accept `margin` or more below the threshold, reject as far above it, and otherwise go on.

    As the threshold rises, the verdict only moves from rejecting towards accepting.

    >>> [threshold_verdict(estimate, 5, 2) for estimate in (3, 4, 7)]
    [True, None, False]
    """
    if estimate <= threshold - margin:
        return True
    if estimate >= threshold + margin:
        return False
    return None
