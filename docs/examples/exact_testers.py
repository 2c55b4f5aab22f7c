"""Small testers for exact audits. Each takes counts, which for a coin are [tails, heads]."""

from fractions import Fraction


def ramp(counts):
    """The h of a threshold that is uniform between 60 and 90 heads, for 120 flips."""
    return Fraction(min(max(90 - int(counts[1]), 0), 30), 30)


def three_thresholds(counts, seed):
    """The seed picks a threshold, for 120 flips."""
    return bool(counts[1] < (68, 75, 82)[seed])
