"""After a conviction, look for a plainer witness and a tighter bound.

A new witness is a new suspect, with its own share of the false-alarm budget. If it is not
convicted, the first one stands.
"""

import math
from fractions import Fraction

from replicert.auditor.jobs import Job
from replicert.auditor.request import RUNS, Claim
from replicert.auditor.rounds import Round
from replicert.auditor.state import Point, State
from replicert.exact.numbers import round_down, round_up

_CANDIDATES = 4
_STRONGEST = 24
_SCREENING_TRIALS = 80
_CONFIRMING_TRIALS = 700
# A plainer witness must keep this share of the best one's excess over the claim.
_EXCESS_KEPT = 0.75


def polish_round(state: State, reserve: int) -> list[Job]:
    """First jobs that screen candidates, then jobs that confirm one for each claim, then none."""
    batch = Round(state, state.request.most_calls - reserve - state.calls)
    if state.polished:
        return []
    for claim in state.convictions():
        strong = _strong(state, list(state.screened or state.points()), claim)
        if not strong:
            continue
        plainest = sorted(strong, key=lambda point: _length(state, point.path, point.position))
        if state.screened:
            batch.confirm(plainest[0], claim, _CONFIRMING_TRIALS, "polish")
            continue
        for point in (strong[0], *plainest[:_CANDIDATES]):
            batch.deepen(point, claim, _SCREENING_TRIALS, "screen")
        for position in _rounded(state, plainest[0]):
            batch.visit(plainest[0].path, position, _SCREENING_TRIALS // RUNS[claim], "screen")
    return batch.jobs


def _strong(state: State, points: list[Point], claim: Claim) -> list[Point]:
    """The points nearly as bad as the worst, worst first; none if confirming would be costly."""
    claimed = float(state.request.claims[claim])

    def excess(point: Point) -> float:
        events, trials = point.tally(claim)
        return (events - math.sqrt(events)) / (trials + 4) - claimed

    ranked = sorted(points, key=excess, reverse=True)[:_STRONGEST]
    # Five standard deviations are enough for a conviction at the usual false-alarm rates.
    needed = 5 * math.sqrt(max(claimed * (1 - claimed), 0.01) / _CONFIRMING_TRIALS)
    return [p for p in ranked if excess(p) >= max(needed, _EXCESS_KEPT * excess(ranked[0]))]


def _length(state: State, path: int, position: Fraction) -> int:
    request = state.request
    return len(request.landscape.describe(request.paths[path].law_at(position)))


def _rounded(state: State, point: Point) -> list[Fraction]:
    """Positions nearby with fewer digits, where the distribution is plainer."""
    landmarks = state.trails[point.path].course.landmarks
    near = {way(point.position, digits) for way in (round_down, round_up) for digits in (1, 2, 3)}
    length = _length(state, point.path, point.position)
    inside = [position for position in near if min(landmarks) <= position <= max(landmarks)]
    return sorted(p for p in inside if _length(state, point.path, p) < length)
