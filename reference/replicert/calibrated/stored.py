"""From the JSON of a verified rule back to the rule that runs."""

from collections.abc import Callable, Mapping
from typing import Any

from replicert.calibrated import plans
from replicert.calibrated.coin_sequential import HeadsBoundaries
from replicert.calibrated.coin_thresholds import HeadsThresholds
from replicert.calibrated.gaussian_directions import DirectionPairs
from replicert.calibrated.gaussian_means import MeanThresholds, MeanWindow
from replicert.calibrated.selection_rule import GumbelScores
from replicert.calibrated.window import Window
from replicert.problems.base import Problem
from replicert.problems.tester import Rule
from replicert.verifier.records import Record, require
from replicert.verifier.testers.heads_boundaries import bands_of


def _heads_thresholds(problem: Problem, rule: Record) -> Rule:
    cuts, weights = zip(
        *sorted(zip(rule.counts("cuts"), rule.counts("weights"), strict=True)), strict=True
    )
    return HeadsThresholds(rule.count("samples"), cuts, weights)


def _heads_boundaries(problem: Problem, rule: Record) -> Rule:
    tests = tuple(tuple(bands_of(test)) for test in rule.records("tests"))
    return HeadsBoundaries(rule.count("batch"), tests, tuple(rule.counts("weights")))


def _mean_thresholds(problem: Problem, rule: Record) -> Rule:
    mixture = tuple(sorted(rule.numbers("cuts"))), tuple(rule.counts("weights"))
    return MeanThresholds(rule.count("samples"), *mixture, rule.number("step"), rule.count("steps"))


def _mean_window(problem: Problem, rule: Record) -> Rule:
    return MeanWindow(rule.count("samples"), rule.number("low"), rule.number("high"))


def _direction_pairs(problem: Problem, rule: Record) -> Rule:
    knots = tuple(sorted(rule.numbers("knots")))
    return DirectionPairs(rule.count("samples"), rule.number("gain"), rule.count("bits"), knots)


def _gumbel_scores(problem: Any, rule: Record) -> Rule:
    noise = rule.number("temperature"), rule.number("cutoff")
    return GumbelScores(problem, rule.count("samples"), rule.get("sets", str), *noise)


def _window(problem: Problem, statistic: str, rule: Record) -> Rule:
    (candidate,) = (c for c in plans.planner(problem).windows(problem) if c.kind == statistic)
    samples, ends = rule.count("samples"), (rule.number("low"), rule.number("high"))
    tangents = tuple(rule.numbers("tangents"))
    return Window(statistic, candidate.measure(samples), samples, *ends, tangents)


_READERS: Mapping[str, Callable[[Problem, Record], Rule]] = {
    "direction_pairs": _direction_pairs,
    "gumbel_scores": _gumbel_scores,
    "heads_boundaries": _heads_boundaries,
    "heads_thresholds": _heads_thresholds,
    "mean_thresholds": _mean_thresholds,
    "mean_window": _mean_window,
}


def rule_from(problem: Problem, statistic: str, stored: Record) -> Rule:
    """The rule whose JSON is `stored`, which the verifier has accepted for this problem."""
    reader = _READERS.get(statistic)
    rule = reader(problem, stored) if reader else _window(problem, statistic, stored)
    require(rule.to_json() == stored.fields, "The rule is not written as `plan` writes it.")
    return rule
