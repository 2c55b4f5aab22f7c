"""Testers that draw their threshold uniformly from a window, and the search for the window."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any

from replicert import limits
from replicert.bounds.programme import least_size
from replicert.calibrated.certified import certified
from replicert.errors import LimitError
from replicert.exact.enclosure import ball, precision, upper
from replicert.exact.numbers import round_up, to_text
from replicert.problems.base import Problem
from replicert.problems.domains import Table
from replicert.problems.tester import CanonicalRule, Tester
from replicert.verifier import testers, window
from replicert.verifier.dispatch import checker
from replicert.verifier.records import Record

Measure = Callable[[Sequence[Table]], Fraction]

_ROOM = 1 + Fraction(1, 10**6)
_HALVINGS = 24


@dataclass(frozen=True)
class Window(CanonicalRule):
    """h is 1 where `measure` is at most `low`, 0 from `high` on, and linear between."""

    kind: str
    measure: Measure = field(repr=False, compare=False)
    samples: int
    low: Fraction
    high: Fraction
    tangents: tuple[Fraction, ...]

    @property
    def statistic(self) -> str:
        return self.kind

    def to_json(self) -> dict[str, Any]:
        ends = {"low": to_text(self.low), "high": to_text(self.high)}
        return {"samples": self.samples, **ends, "tangents": [to_text(x) for x in self.tangents]}

    def acceptance(self, tables: Sequence[Table]) -> Fraction:
        share = (self.high - self.measure(tables)) / (self.high - self.low)
        return min(Fraction(1), max(Fraction(0), share))


@dataclass(frozen=True)
class Candidate:
    """A statistic to plan with: its name in the verifier, and what it is at each size."""

    kind: str
    measure: Callable[[int], Measure]
    tangents: Callable[[int], tuple[Fraction, ...]] = lambda samples: ()
    least_samples: int = 1

    def facts(self, problem: Problem, samples: int) -> window.Statistic:
        record = Record({"samples": samples, "tangents": [*map(to_text, self.tangents(samples))]})
        facts: window.Statistic = checker(testers, self.kind).statistic(problem, record)
        return facts


def _root(number: Fraction) -> Fraction:
    return upper(ball(number).sqrt())


def _width(facts: window.Statistic, low: Fraction, rho: Fraction) -> Fraction:
    """The least width at which a window from `low` is `rho`-replicable."""
    factor = window.MEAN_DIFFERENCE_SQUARED / rho**2
    width = _root(factor * facts.observations * facts.unit_variance)
    if c := facts.self_bound:
        # The variance is that at the window's high end: width² = factor · c · (low + width).
        half = factor * c / 2
        width = min(width, half + _root(half**2 + 2 * half * max(low, window.LEAST_HIGH_END * c)))
    return round_up(width * _ROOM, 8)


def _place(facts: window.Statistic, rho: Fraction, delta: Fraction) -> tuple[Fraction, Fraction]:
    """The lowest `rho`-replicable window whose error under the null is at most `delta`."""

    def accepts_null(low: Fraction) -> bool:
        return window.null_overshoot(facts, low) * _ROOM <= delta * _width(facts, low, rho)

    step = Fraction(10) ** len(str(math.ceil(_width(facts, facts.null_mean, rho))))
    low = math.floor(facts.null_mean) - 2 * step
    while not accepts_null(low + step):
        step *= 2
    for _ in range(_HALVINGS):
        step /= 2
        if not accepts_null(low + step):
            low += step
    unit = Fraction(1, 10**6)
    low = math.ceil((low + step) / unit) * unit
    return low, low + _width(facts, low, rho)


def _cost(facts: window.Statistic, rho: Fraction, delta: Fraction) -> float:
    """The error under the alternative, over `delta`, of the window that `_place` gives."""
    with precision(window.BITS):
        low, high = _place(facts, rho, delta)
        ratio = window.alternative_shortfall(facts, high) * _ROOM / (delta * (high - low))
    return float(min(max(ratio, Fraction(1, 10**6)), Fraction(10**6)))


def _tester(
    problem: Problem, candidate: Candidate, samples: int, rho: Fraction, delta: Fraction
) -> Tester | None:
    with precision(window.BITS):
        low, high = _place(candidate.facts(problem, samples), rho, delta)
    measure, tangents = candidate.measure(samples), candidate.tangents(samples)
    return certified(
        problem, Window(candidate.kind, measure, samples, low, high, tangents), rho, delta
    )


def smallest(
    problem: Problem, candidates: Sequence[Candidate], rho: Fraction, delta: Fraction
) -> Tester:
    """The window tester with the fewest samples. The first candidate must work at some size."""
    best: Tester | None = None

    def cost(candidate: Candidate, samples: int) -> float:
        if best is not None and samples >= best.samples:
            return 1.0  # no use looking further up: treat it as the end of the search
        if samples < candidate.least_samples:
            return 2.0
        most = limits.PLAN_SAMPLES.most
        found = _cost(candidate.facts(problem, min(samples, most)), rho, delta)
        if samples >= most and found > 1:
            raise LimitError(
                f"This request needs more than the limit of {most:.0e} samples; ask for less."
            )
        return found

    for candidate in candidates:
        if best is None or (best.samples > 1 and cost(candidate, best.samples - 1) <= 1):
            guess = best.samples // 2 if best else 1000
            samples = least_size(partial(cost, candidate), guess, 1e-4)
            best = _tester(problem, candidate, samples, rho, delta) or best
    if best is None:
        raise AssertionError("The verifier refused a window that was placed by its own bounds.")
    return best


def most_replicable(
    problem: Problem, candidates: Sequence[Candidate], samples: int, delta: Fraction
) -> Tester | None:
    """The window tester on `samples` observations with the least ρ, if any keeps to `delta`."""
    found = []
    for candidate in (c for c in candidates if c.least_samples <= samples):
        facts = candidate.facts(problem, samples)
        # A wider window is more replicable and, past a point, less accurate: find that point.
        rho = Fraction(1, math.isqrt(samples) + 1) / 4
        while rho < 64 and _cost(facts, rho, delta) > 1:
            rho = round_up(rho * Fraction(5, 4), 4)
        wide = rho * Fraction(4, 5)
        for _ in range(_HALVINGS // 2 + 2):
            middle = round_up((wide + rho) / 2, 8)
            wide, rho = (middle, rho) if _cost(facts, middle, delta) > 1 else (wide, middle)
        found.append(_tester(problem, candidate, samples, round_up(rho, 5), delta))
    return min(filter(None, found), key=lambda tester: tester.rho, default=None)
