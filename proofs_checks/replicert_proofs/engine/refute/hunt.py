"""Looks for a point at which a goal fails. What it finds is only a suspect, for `verdict`."""

import itertools
import math
from collections.abc import Iterator, Sequence

from flint import arb, ctx, fmpq

from replicert_proofs.engine.algebra.forms import Rational, constant
from replicert_proofs.engine.budget import Budget
from replicert_proofs.engine.numeric.points import Ball, Point
from replicert_proofs.engine.prove.goals import Goal
from replicert_proofs.engine.prove.samples import draw, lies_in, section, simplest_near
from replicert_proofs.engine.refute.referee import Referee
from replicert_proofs.engine.refute.tracing import FINE_BITS

_PLAN = (
    ("scatter", 12),
    ("descend", 3),
    ("scatter", 40),
    ("descend", 8),
    ("scatter", 300),
    ("remote", 0),
    ("descend", 2),
    ("descend", 12),
    ("descend", 4),
)
_SECONDS_BEFORE_THE_FIRST = 0.15
_PROOF_TIME_FOR_HUNTING_TIME = 4
_POINTS = 150
_DESCENTS = 6
_MOVES = 120
_NEGLIGIBLE = 1e-40


class Hunts:
    """A series of hunts, which keep to a share of the time that has been spent on proofs."""

    def __init__(self, referee: Referee, budget: Budget) -> None:
        self._referee, self._budget = referee, budget
        self._waiting = list(_PLAN)
        self._start = budget.left
        self._due = budget.left - _SECONDS_BEFORE_THE_FIRST

    def run(self, goals: Sequence[Goal], all_that_remain: bool) -> None:
        """Raises `Refuted` if a hunt that is due finds a counterexample."""
        while self._waiting and (all_that_remain or self._budget.left < self._due):
            before, (kind, decades) = self._budget.left, self._waiting.pop(0)
            # While a proof may still be near, a hunt must not hold it up.
            most = (
                math.inf
                if all_that_remain
                else (self._start - before) / _PROOF_TIME_FOR_HUNTING_TIME
            )
            share = Budget.of(
                before / 4
                if kind == "remote"
                else min(before / 8, max(most, _SECONDS_BEFORE_THE_FIRST))
            )
            for goal in goals:
                self._hunt(goal, kind, decades, share)
            self._due -= (before - self._budget.left) * _PROOF_TIME_FOR_HUNTING_TIME

    def _hunt(self, goal: Goal, kind: str, decades: int, budget: Budget) -> None:
        if kind == "remote":
            self._referee.try_remote_points(budget)
            return
        suspect = self._referee.watch(goal)
        for point in (_scattered if kind == "scatter" else _descended)(goal, decades, budget):
            suspect(goal, {name: constant(value) for name, value in point.values.items()})


def _scattered(goal: Goal, decades: int, budget: Budget) -> Iterator[Point]:
    """The failures among points that come within 10^-decades of the ends, or go that far out."""
    with ctx.workprec(FINE_BITS if decades > 12 else ctx.prec):
        points = []
        for point in draw(goal.region, goal.names, _POINTS, decades):
            if budget.left < 0:
                break
            if _fails(goal, point):
                points.append(point)
    return iter(sorted(points, key=_length)[:_DESCENTS])


def _length(point: Point) -> int:
    return sum(value.height_bits() for value in point.values.values())


def _fails(goal: Goal, point: Point) -> bool:
    value = point.value(goal.form)
    return bool(value < 0 or (goal.strict and value.contains(0) and value.rad() < _NEGLIGIBLE))


def _descended(goal: Goal, decades: int, budget: Budget) -> Iterator[Point]:
    """Failures found by walking downhill from the points where the goal is tightest."""
    drawn = itertools.takewhile(
        lambda _: budget.left > 0, draw(goal.region, goal.names, _POINTS, decades)
    )
    starts = [(_slack(goal, point), point) for point in drawn]
    starts = sorted((pair for pair in starts if pair[0] < 1), key=lambda pair: pair[0])
    # The tightest points often lie at a point of equality, so others are tried as well.
    chosen = starts[:_DESCENTS] + starts[_DESCENTS :: max(1, len(starts) // _DESCENTS)]
    for _, start in chosen:
        if budget.left < 0:
            return
        if _fails(goal, point := _descent(goal, start, budget)):
            yield _simplified(goal, point)


def _slack(goal: Goal, point: Point) -> Ball:
    """The form's value as a share of the size of its terms, so that it lies in [-1, 1]."""
    terms = point.terms(goal.form)
    share = sum(terms, arb(0)) / sum(map(abs, terms), arb(0))
    return share.mid() if share.is_finite() and not share.contains(0) else arb(1)


def _descent(goal: Goal, point: Point, budget: Budget) -> Point:
    best = _slack(goal, point)
    strides = {name: _first_stride(goal, point, name) for name in sorted(goal.form.names)}
    for name in itertools.islice(itertools.cycle(strides), _MOVES * len(strides)):
        if best < 0 or budget.left < 0:
            break
        value = point.values[name] + strides[name]
        moved = Point(
            {**point.values, name: fmpq(value.round()) if name in goal.region.integers else value}
        )
        if lies_in(moved, goal.region) and (slack := _slack(goal, moved)) < best:
            point, best, strides[name] = moved, slack, strides[name] * 2
        else:
            strides[name] /= -2
    return point


def _first_stride(goal: Goal, point: Point, name: str) -> Rational:
    value = point.values[name]
    ends = section(goal.region, name, {k: v for k, v in point.values.items() if k != name})
    distances = [abs(value - end) for end in (*ends, 0) if end is not None and end != value]
    return min(distances, default=fmpq(1)) / 2


def _simplified(goal: Goal, point: Point) -> Point:
    """A failing point nearby with shorter numbers."""
    for name, value in point.values.items():
        for digits in range(0, 60, 2) if name not in goal.region.integers else ():
            nearby = Point({**point.values, name: simplest_near(value, abs(value) / 10**digits)})
            if lies_in(nearby, goal.region) and _fails(goal, nearby):
                point = nearby
                break
    return point
