"""How each round's calls are shared between confirming, bisecting, deepening and exploring."""

import heapq
import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from replicert.auditor.jobs import Job
from replicert.auditor.request import RUNS, Request
from replicert.auditor.rounds import Round
from replicert.auditor.scores import Scores, steep_gaps
from replicert.auditor.state import State, Trail
from replicert.problems.landscapes.base import USUAL

# Memory is bounded by this many points, whatever the budget.
_MOST_POINTS = 6000
# After one claim falls the search goes on to here, for the other claim and a plainer witness.
_LEAST_CALLS = 5000
_LEAD_TO_NAME = 0.3
_LEAD_TO_PERSIST = 1.2
_CALLS_TO_OPEN = 50
_SHARES = {"bisect": 0.25, "replicability": 0.52, "accuracy": 0.14}


def search_round(state: State, reserve: int) -> list[Job]:
    """The next jobs, or none if the search is over. `reserve` calls of the budget are kept."""
    request, convicted = state.request, state.convictions()
    points = list(state.points())
    scores = [Scores(state, points, claim) for claim in request.claims if points]
    leaders = [(*s.leader(), s.claim) for s in scores if s.claim not in convicted]
    lead, point, claim = max(leaders, key=lambda entry: entry[0], default=(-math.inf, None, None))

    end = min(request.usual_calls - reserve, _LEAST_CALLS if convicted else math.inf)
    overtime = state.calls >= end - 1
    if overtime and lead < _LEAD_TO_PERSIST:
        return []
    # The size of a round may not depend on the number of workers, or the findings would.
    size = min(max(state.calls // 32, 512), 20_000, max(request.usual_calls // 16, 32))
    batch = Round(
        state, int(min(size, (request.most_calls - reserve if overtime else end) - state.calls))
    )

    if point and claim and lead > -0.5:
        share = 1 if overtime else min(0.5 + 0.25 * lead, 0.9)
        trials = min(math.ceil(share * batch.left / RUNS[claim]), 4 * point.tally(claim)[1])
        (batch.confirm if lead >= _LEAD_TO_NAME else batch.deepen)(point, claim, trials)
    if not overtime:
        rest, room = batch.left, len(points) < _MOST_POINTS
        if room:
            _bisect(batch, rest * _SHARES["bisect"])
        # A slight fault found late could not be confirmed, but a gross one on a new path could.
        early = 1 - 0.6 * state.calls / request.usual_calls
        for score in scores:
            _deepen(batch, score, rest * _SHARES[score.claim] * early)
        _explore(batch, room)
    return batch.jobs


def _first_pairs(request: Request, trail: Trail) -> int:
    pairs = min(max(math.ceil(Fraction(4, 5) / request.rho), 6), 16)
    return pairs if trail.path.weight >= USUAL else max(pairs // 2, 4)


def _bisect(batch: Round, calls: float) -> None:
    state = batch.state
    for _, left, right in steep_gaps(state):
        if calls <= 0:
            return
        trail = state.trails[left.path]
        jump, seeds = left.jump(right)
        # A small jump is followed only with enough seeds for a few of them to turn.
        pairs = max(_first_pairs(state.request, trail), min(seeds, math.ceil(4 / jump)))
        if (middle := trail.middle(left, right)) is not None:
            calls -= batch.visit(trail.index, middle, pairs, "search")


def _deepen(batch: Round, scores: Scores, calls: float) -> None:
    runs = RUNS[scores.claim]
    most = max(128, batch.state.calls // 400) // runs
    for point in scores.hopeful():
        if calls <= 0 or batch.left < runs:
            return
        trials = min(max(point.tally(scores.claim)[1], 24 // runs), most)
        calls -= batch.deepen(point, scores.claim, trials)


def _explore(batch: Round, room: bool) -> None:
    """Give each path calls in proportion to its weight, whatever has been found on it."""
    state = batch.state
    spent = {index: trail.explored for index, trail in state.trails.items()}
    queue = [
        (
            (spent[index] + 2 * _CALLS_TO_OPEN if spent.get(index) else _CALLS_TO_OPEN)
            / path.weight,
            index,
        )
        for index, path in enumerate(state.request.paths)
        if room or spent.get(index)
    ]
    heapq.heapify(queue)
    visits: dict[int, Iterator[tuple[Fraction, int]]] = {}
    while queue and batch.left >= 2:
        priority, index = heapq.heappop(queue)
        trail = state.trail(index)
        if index not in visits:
            visits[index] = _visits(state.request, trail, room)
            if missing := _unvisited_landmarks(trail):
                for position in missing:
                    batch.visit(index, position, _first_pairs(state.request, trail), "explore")
                continue
        if (visit := next(visits[index], None)) is not None:
            calls = batch.visit(index, *visit, "explore")
            heapq.heappush(queue, (priority + calls / trail.path.weight, index))


def _unvisited_landmarks(trail: Trail) -> list[Fraction]:
    """A minor path is opened at its ends and edges alone, so that many such can be afforded."""
    landmarks = trail.course.landmarks
    if trail.path.weight < USUAL and not trail.points:
        return sorted(trail.course.edges | {min(landmarks), max(landmarks)})
    return sorted(landmarks - trail.by_position.keys())


def _visits(request: Request, trail: Trail, room: bool) -> Iterator[tuple[Fraction, int]]:
    """Split the widest gaps down to a standard deviation, and return to the least tried points."""
    pairs = _first_pairs(request, trail)
    gaps = sorted(pairwise(trail.points), key=lambda gap: gap[0].place - gap[1].place)
    widest = gaps[0][1].place - gaps[0][0].place if gaps and room else math.inf
    least_width = max(widest / 3, 0.4 / math.sqrt(request.samples))
    wide = [gap for gap in gaps if gap[1].place - gap[0].place > least_width]
    # Faults gather at the landmarks, so those keep up with the number of points between them.
    for position in sorted(trail.course.landmarks):
        point = trail.by_position[position]
        if point.pairs < pairs * min(len(trail.points) ** 0.75 / 4, 16):
            yield position, pairs
    for gap in wide:
        if (middle := trail.middle(*gap)) is not None:
            yield middle, pairs
    if not wide:
        for point in sorted(trail.points, key=lambda point: point.pairs):
            yield point.position, max(pairs, min(point.pairs // 2, 2000))
