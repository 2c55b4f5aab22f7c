"""Contracts on the integer kernels that the testers and the verifier call, for CrossHair.

Each function states a fact about a kernel, and must return True wherever its `pre:` lines hold.
Those lines are its only bounds. No kernel has a contract of its own, so CrossHair never replaces
a call by an assumption.
"""

from replicert.paper.kernels import (
    clear_verdict,
    closeness_numerator,
    lower_median,
    pair_count,
    threshold_verdict,
)
from replicert.verifier.chaining.sharp import largest_move_in_units


def pairs_ignore_labels(a: int, b: int, c: int, d: int) -> bool:
    """A swap and a rotation, which generate every relabelling, keep the number of pairs.

    post: __return__
    """
    return pair_count([a, b, c, d]) == pair_count([b, a, c, d]) == pair_count([b, c, d, a])


def pairs_ignore_order(sample: tuple[int, int, int, int]) -> bool:
    """The histogram gives the number of equal pairs in the sample, which has no order.

    post: __return__
    """
    counts = [sample.count(x) for i, x in enumerate(sample) if x not in sample[:i]]
    return pair_count(counts) == sum(sample[:i].count(x) for i, x in enumerate(sample))


def closeness_counts_pairs(x: int, y: int) -> bool:
    """A label's term is its ordered pairs within a side, less those across the sides.

    post: __return__
    """
    pairs = x * (x - 1) + y * (y - 1) - 2 * x * y
    return closeness_numerator(x, y) == pairs == closeness_numerator(y, x)


def median_is_central(a: int, b: int, c: int, d: int, length: int) -> bool:
    """The median is the least value with half of the values at or below it, in any order.

    pre: 1 <= length <= 4
    post: __return__
    """
    values = [value for i, value in enumerate((a, b, c, d)) if i < length]
    median = lower_median(values)
    below, at = sum(1 for value in values if value < median), values.count(median)
    return 2 * below < length <= 2 * (below + at)


def verdicts_are_monotone(low: int, high: int, threshold: int, rise: int, margin: int) -> bool:
    """A lower estimate or a higher threshold never moves a verdict towards rejecting.

    Two estimates get opposite verdicts at one threshold only if they are two margins apart.

    pre: low <= high and rise >= 0 and margin > 0
    post: __return__
    """
    first, second = (threshold_verdict(estimate, threshold, margin) for estimate in (low, high))
    raised = threshold_verdict(low, threshold + rise, margin)
    ordered = _leaning(raised) >= _leaning(first) >= _leaning(second)
    return ordered and (_leaning(first) - _leaning(second) < 2 or high - low >= 2 * margin)


def clear_verdicts_are_safe(estimate: int, null: int, alternative: int, threshold: int) -> bool:
    """A clear verdict is the one that any threshold in the middle half of the gap would give.

    pre: null < alternative
    pre: 3 * null + alternative <= 4 * threshold <= null + 3 * alternative
    post: __return__
    """
    verdict = clear_verdict(estimate, null, alternative)
    return verdict is None or verdict is threshold_verdict(
        8 * estimate, 8 * threshold, alternative - null
    )


def move_is_rounded_up(rho: int, variation: int, unit: int) -> bool:
    """The bound on a link's move is the least whole number that reaches min(τ, ρ/(1 − τ)).

    pre: 0 <= rho and 0 <= variation <= unit and 0 < unit
    post: __return__
    """
    move = largest_move_in_units(rho, variation, unit)
    reaches = move == variation or move * (unit - variation) >= rho * unit
    is_least = move == variation == unit or (move - 1) * (unit - variation) < rho * unit
    return move <= variation and reaches and is_least


def move_bounds_two_outcomes(first: int, second: int, height: int, rho: int) -> bool:
    """Sharp chaining on two outcomes, whose values of h differ by `height`; all in twelfths.

    `first` and `second` are the chances of one outcome at the two ends of a link.

    pre: 0 <= first <= second <= 12 and 0 <= height <= 12
    pre: 2 * height * first * (12 - first) <= rho
    pre: 2 * height * second * (12 - second) <= rho
    post: __return__
    """
    variation = second - first
    return 12 * height * variation <= largest_move_in_units(rho, 12**2 * variation, 12**3)


def _leaning(verdict: bool | None) -> int:
    return 0 if verdict is None else 1 if verdict else -1
