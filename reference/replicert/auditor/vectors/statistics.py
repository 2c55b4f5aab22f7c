"""The statistic of a calibrated rule: its value, and the rule with that value miscomputed.

A function gives None for a rule in which its mistake cannot be made.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from math import floor

from replicert.calibrated.coin_sequential import HeadsBoundaries
from replicert.calibrated.coin_thresholds import HeadsThresholds
from replicert.calibrated.gaussian_directions import DirectionPairs, pair_mean
from replicert.calibrated.gaussian_means import MeanThresholds, MeanWindow, squared_norm
from replicert.calibrated.statistics import CommonExcess, ExcessByLabel, heads
from replicert.calibrated.window import Window
from replicert.problems.domains import Table
from replicert.problems.tester import Rule


def statistic(rule: Rule, tables: Sequence[Table]) -> Fraction | None:
    """The one number from which a canonical rule computes h."""
    match rule:
        case Window():
            return rule.measure(tables)
        case HeadsThresholds():
            return heads(tables)
        case MeanThresholds() | MeanWindow():
            return squared_norm(tables[0])
        case DirectionPairs():
            return pair_mean(tables[0], rule.gain, rule.bits)
    return None


def off_by(error: int) -> Callable[[Rule], Rule | None]:
    """Adding to a count is the same as taking from every boundary that it is compared with."""

    def mutate(rule: Rule) -> Rule | None:
        match rule:
            case Window():
                return replace(rule, low=rule.low - error, high=rule.high - error)
            case HeadsThresholds():
                return replace(rule, cuts=tuple(cut - error for cut in rule.cuts))
            case HeadsBoundaries():
                tests = (tuple((a - error, b - error) for a, b in bands) for bands in rule.tests)
                return replace(rule, tests=tuple(tests))
        return None

    return mutate


def doubled(rule: Rule) -> Rule | None:
    if isinstance(rule, Window) and "l1" in rule.kind:
        return replace(rule, low=rule.low / 2, high=rule.high / 2)
    return None


def level_rounded_down(rule: Rule) -> Rule | None:
    if isinstance(rule, Window) and isinstance(rule.measure, CommonExcess):
        return replace(rule, measure=CommonExcess(Fraction(floor(rule.measure.level))))
    return None


def over_seen_labels(rule: Rule) -> Rule | None:
    """½ Σ |count − expected count| lacks half the expected count of each label not seen."""
    if not (isinstance(rule, Window) and rule.kind == "l1_distance"):
        return None
    measure, samples = rule.measure, rule.samples

    def mutated(tables: Sequence[Table]) -> Fraction:
        if isinstance(measure, ExcessByLabel):
            pairs = zip(measure.masses, tables[0].tolist(), strict=False)
            unseen = measure.scale * sum((mass for mass, count in pairs if not count), Fraction(0))
        else:
            assert isinstance(measure, CommonExcess)
            unseen = samples - measure.level * int((tables[0] > 0).sum())
        return measure(tables) - unseen / 2

    return replace(rule, measure=mutated)


def weights_in_32_bits(rule: Rule) -> Rule | None:
    if isinstance(rule, HeadsThresholds | MeanThresholds) and max(rule.weights) >= 2**31:
        weights = tuple(signed_32_bits(weight) for weight in rule.weights)
        return replace(rule, weights=weights) if sum(weights) else None
    return None


def signed_32_bits(number: int) -> int:
    """
    >>> signed_32_bits(2**31), signed_32_bits(2**32 + 5)
    (-2147483648, 5)
    """
    return (number + 2**31) % 2**32 - 2**31
