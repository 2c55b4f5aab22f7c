"""All that an audit has learnt. It changes only when a whole round of jobs is absorbed."""

import math
from bisect import insort
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from operator import ne
from typing import Any

from replicert.auditor import evidence
from replicert.auditor.jobs import Job, Outcome
from replicert.auditor.request import RUNS, Claim, Request
from replicert.problems.landscapes.base import Path, short_decimal


@dataclass(eq=False, slots=True)
class Point:
    """The tallies at one distribution. `errors` is None where no accuracy is owed."""

    path: int
    position: Fraction
    place: float
    edge: bool
    trials: int = 0
    accepts: int = 0
    errors: int | None = None
    pairs: int = 0
    disagreements: int = 0
    # Two answers for each of the path's common seeds.
    answers: bytes = b""
    _jump: tuple[object, int, float] = (None, 0, 0.0)

    def tally(self, claim: Claim) -> tuple[int, int]:
        """The events that count against a claim, and the trials of it."""
        if claim == "replicability":
            return self.disagreements, self.pairs
        return (0, 0) if self.errors is None else (self.errors, self.trials)

    def jump(self, other: "Point") -> tuple[float, int]:
        """Roughly the share of seeds whose answer turns between two points, and the seeds tried.

        It estimates E[(F − F′)²], for the chances F and F′ of accepting under one seed.
        """
        size = min(len(self.answers), len(other.answers))
        if self._jump[0] is not other or self._jump[1] != size:
            a, b = self.answers[:size:2], self.answers[1:size:2]
            c, d = other.answers[:size:2], other.answers[1:size:2]
            turns = sum(map(ne, a + b, d + c)) - sum(map(ne, a + c, b + d))
            self._jump = other, size, turns / max(size, 1)
        return self._jump[2], size // 2


class Trail:
    """The points of one path, in order. `explored` is the calls spent looking at random.

    A point's place runs from 0 to π/2. On the arcsine scale a frequency has the same noise
    everywhere, so even steps also reach the narrow bands at a path's ends.
    """

    def __init__(self, index: int, path: Path[Any]) -> None:
        self.index, self.path, self.course = index, path, path.course()
        self.points: list[Point] = []
        self.by_position: dict[Fraction, Point] = {}
        self.explored = 0
        self._low, self._high = (float(end(self.course.landmarks)) for end in (min, max))

    def point(self, position: Fraction) -> Point:
        """The point at a position, which is added if it is new."""
        if (point := self.by_position.get(position)) is None:
            point = Point(
                self.index, position, self._place(position), position in self.course.edges
            )
            self.by_position[position] = point
            insort(self.points, point, key=lambda other: (other.place, other.position))
        return point

    def middle(self, left: Point, right: Point) -> Fraction | None:
        """A short decimal near the middle of a gap, unless floats cannot split it."""
        width = right.place - left.place
        position = short_decimal(*(self._at(left.place + width * part) for part in (0.4, 0.6)))
        return position if left.position < position < right.position else None

    def _place(self, position: Fraction) -> float:
        low, high = self._low, self._high
        if low == high:
            return 0.0
        if self.path.logarithmic:
            return math.pi / 2 * math.log(position / low) / math.log(high / low)
        return math.asin(math.sqrt((position - low) / (high - low)))

    def _at(self, place: float) -> float:
        if self.path.logarithmic:
            return float(self._low * (self._high / self._low) ** (2 * place / math.pi))
        return self._low + (self._high - self._low) * math.sin(place) ** 2


@dataclass(eq=False)
class Suspect:
    """A claim at a point, with only the trials made after it was named. These alone convict."""

    point: Point
    claim: Claim
    rank: int
    trials: int = 0
    events: int = 0
    at_least: Fraction | None = None

    def judge(self, request: Request) -> None:
        alpha = evidence.share(request.false_alarm, self.rank)
        claimed = request.claims[self.claim]
        self.at_least = evidence.lower_bound(self.events, self.trials, claimed, alpha)


@dataclass
class State:
    """`jobs` is the next serial. `screened` and `polished` mark the steps after a conviction.

    Rounds depend on the budget, so an audit resumed under another is not `replayable`.
    """

    request: Request
    calls: int = 0
    jobs: int = 0
    trails: dict[int, Trail] = field(default_factory=dict)
    suspects: list[Suspect] = field(default_factory=list)
    screened: list[Point] = field(default_factory=list)
    polished: bool = False
    replayable: bool = True

    def trail(self, path: int) -> Trail:
        if path not in self.trails:
            self.trails[path] = Trail(path, self.request.paths[path])
        return self.trails[path]

    def opened(self) -> list[Trail]:
        return [trail for _, trail in sorted(self.trails.items()) if trail.points]

    def points(self) -> Iterator[Point]:
        return (point for trail in self.opened() for point in trail.points)

    def convictions(self) -> dict[Claim, Suspect]:
        """For each broken claim its latest witness, which is the simplest."""
        found = {suspect.claim: suspect for suspect in self.suspects if suspect.at_least}
        return {claim: found[claim] for claim in RUNS if claim in found}

    def absorb(self, jobs: Sequence[Job], outcomes: Sequence[Outcome]) -> None:
        for job, outcome in zip(jobs, outcomes, strict=True):
            point = self._record(job, outcome)
            if job.rank:
                self._testify(job, outcome, point)
        for rank in {job.rank for job in jobs} - {0}:
            self.suspects[rank - 1].judge(self.request)
        self.jobs += len(jobs)

    def _record(self, job: Job, outcome: Outcome) -> Point:
        trail = self.trail(job.path)
        point = trail.point(job.position)
        point.trials += job.trials
        point.accepts += outcome.accepts
        if outcome.errors is not None:
            point.errors = (point.errors or 0) + outcome.errors
        if job.runs == 2:
            point.pairs += job.trials
            point.disagreements += outcome.disagreements
            point.answers += outcome.answers
        self.calls += job.calls
        if job.purpose == "explore":
            trail.explored += job.calls
        elif job.purpose == "screen" and point not in self.screened:
            self.screened.append(point)
        elif job.purpose == "polish":
            self.polished = True
        return point

    def _testify(self, job: Job, outcome: Outcome, point: Point) -> None:
        claim: Claim = "replicability" if job.runs == 2 else "accuracy"
        if job.rank > len(self.suspects):
            self.suspects.append(Suspect(point, claim, job.rank))
        suspect = self.suspects[job.rank - 1]
        # The false-alarm bound holds only for fresh seeds, on the suspect's own point and claim.
        assert not job.common and (suspect.point, suspect.claim) == (point, claim)
        suspect.trials += job.trials
        suspect.events += outcome.disagreements if job.runs == 2 else outcome.errors or 0
