"""Guesses at where a claim fails. They steer the search, and never convict."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from replicert.auditor.request import RUNS, Claim
from replicert.auditor.state import Point, State

Floats = NDArray[np.float64]

# Rates below this are searched as if they were this, since no affordable run could tell them apart.
_LEAST_SCALE = 0.002
# Neighbours speak for a point with at most the weight of this many expected events.
_MOST_BORROWED = 10.0
# A confirmation needs about this many squared standard deviations.
_SQUARED_DEVIATIONS_TO_CONVICT = 22


class Scores:
    """For one claim, two scores for every point.

    Rates are in units of the claim, with a gamma prior. `hope` is a generous estimate, which says
    where more trials may find something. `lead` is a sceptical count of standard deviations above
    the least rate that the budget could confirm.
    """

    def __init__(self, state: State, points: list[Point], claim: Claim) -> None:
        request, self.claim, self.points = state.request, claim, points
        claimed = float(request.claims[claim])
        scale = max(claimed, _LEAST_SCALE)
        events, trials = np.array([point.tally(claim) for point in points], dtype=float).T
        paths = np.array([point.path for point in points])
        near_events, near_expected = _borrowed(events, trials * scale, paths)
        edge = np.array([point.edge for point in points]) & (claim == "accuracy")
        weights = np.array([path.weight for path in request.paths])[paths]

        own = _generous(events + np.where(edge, 1.0, 0.1), trials * scale + 2.0)
        pooled = _generous(events + near_events + 0.1, trials * scale + near_expected + 1.0)
        self.hope = np.where(trials > 0, np.maximum(own, pooled) * weights**0.4, 0)

        affordable = request.usual_calls / RUNS[claim] * scale
        margin = 1 + 0.6 * math.sqrt(_SQUARED_DEVIATIONS_TO_CONVICT / affordable)
        shape, rate = events + near_events + 22, trials * scale + near_expected + 25
        sceptical = (shape - margin * rate) / np.sqrt(shape)
        # A rate far above the claim needs no prior. The deduction pays for picking the best point.
        blatant = _deviations(events, trials, min(claimed * margin, (1 + claimed) / 2)) - 2.3
        self.lead = np.where(events > claimed * trials, np.maximum(sceptical, blatant), -np.inf)

    def hopeful(self) -> Iterator[Point]:
        order = np.argsort(-self.hope, kind="stable")
        return (self.points[index] for index in order[self.hope[order] > 0.7].tolist())

    def leader(self) -> tuple[float, Point]:
        index = int(self.lead.argmax())
        return float(self.lead[index]), self.points[index]


def _generous(shape: Floats, rate: Floats) -> Floats:
    estimate: Floats = (shape + 2 * np.sqrt(shape)) / rate
    return estimate


def _borrowed(events: Floats, expected: Floats, paths: NDArray[np.int64]) -> tuple[Floats, Floats]:
    """The tallies of each point's neighbours on its path, scaled down to a modest weight."""
    kept = np.minimum(1, _MOST_BORROWED / np.maximum(expected, 1e-9))
    own, near = np.array([events, expected]) * kept, np.zeros((2, len(paths)))
    for step, weight in ((1, 1.0), (2, 0.5)):
        same = (paths[step:] == paths[:-step]) * weight
        near[:, step:] += own[:, :-step] * same
        near[:, :-step] += own[:, step:] * same
    near *= np.minimum(1, _MOST_BORROWED / np.maximum(near[1], 1e-9))
    return near[0], near[1]


def _deviations(events: Floats, trials: Floats, rate: float) -> Floats:
    """The root of twice the log likelihood ratio against `rate`, or 0 for a count below it."""
    rate = min(max(rate, 1e-300), 1 - 1e-15)
    seen = np.clip(events / np.maximum(trials, 1), rate, 1 - 1e-15)
    divergence = seen * np.log(seen / rate) + (1 - seen) * np.log((1 - seen) / (1 - rate))
    return np.sqrt(2 * trials * np.maximum(divergence, 0))


def steep_gaps(state: State) -> list[tuple[float, Point, Point]]:
    """Gaps in which so many seeds turn that the middle may break the claim, likeliest first.

    If each seed's chance of accepting were linear in a gap, the disagreement at its middle would
    be the mean of that at its ends, plus half the jump.
    """
    rho = float(state.request.rho)
    finest = max(1 / (200 * math.sqrt(state.request.samples)), 1e-7)
    gaps = []
    for trail in state.opened():
        for left, right in pairwise(trail.points):
            jump, seeds = left.jump(right)
            if jump * seeds < 1.5 or jump < rho / 4 or right.place - left.place < finest:
                continue
            level = sum((end.disagreements + rho) / (end.pairs + 2) for end in (left, right)) / 2
            if level + jump / 2 > rho:
                peak = min(level, rho) + (jump - 0.8 * math.sqrt(jump / seeds)) / 2
                gaps.append(((peak - 0.8 * rho) * trail.path.weight, left, right))
    return sorted(gaps, key=lambda gap: -gap[0])
