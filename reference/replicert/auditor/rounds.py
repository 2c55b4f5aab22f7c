"""A round: the jobs that run before the audit thinks again. Building one changes no state."""

from fractions import Fraction

from replicert.auditor.jobs import COMMON_SEEDS, Job, Purpose
from replicert.auditor.request import RUNS, Claim
from replicert.auditor.state import Point, State

# Larger jobs would be cheaper by the call, but could not be shared among many workers.
_MOST_CALLS_IN_A_JOB = 256


class Round:
    """Holds at most `size` calls, and tries each distribution once."""

    def __init__(self, state: State, size: int) -> None:
        self.state, self.left = state, size
        self.jobs: list[Job] = []
        self._taken: set[tuple[int, int, int, int]] = set()
        self._ranks = {(s.point, s.claim): s.rank for s in state.suspects if not s.at_least}
        self._next_rank = len(state.suspects) + 1

    def visit(self, path: int, position: Fraction, pairs: int, purpose: Purpose) -> int:
        """Search a position, which may be new, with pairs of runs. Returns the calls added."""
        point = self.state.trail(path).by_position.get(position)
        if point is not None:
            return self.deepen(point, "replicability", pairs, purpose)
        return self._add(path, position, pairs, 2, purpose, 0, 0)

    def deepen(self, point: Point, claim: Claim, trials: int, purpose: Purpose = "search") -> int:
        """Try a claim at a point again. If it is a suspect, the trials count as evidence."""
        rank = self._ranks.get((point, claim), 0)
        fresh = rank or claim == "accuracy"
        start = COMMON_SEEDS if fresh else len(point.answers) // 2
        return self._add(point.path, point.position, trials, RUNS[claim], purpose, start, rank)

    def confirm(self, point: Point, claim: Claim, trials: int, purpose: Purpose = "search") -> int:
        """Name a suspect, unless it is one already, and gather evidence against it."""
        if (point, claim) in self._ranks:
            return self.deepen(point, claim, trials, purpose)
        rank, runs = self._next_rank, RUNS[claim]
        calls = self._add(point.path, point.position, trials, runs, purpose, COMMON_SEEDS, rank)
        self._next_rank += calls > 0
        return calls

    def _add(
        self,
        path: int,
        position: Fraction,
        trials: int,
        runs: int,
        purpose: Purpose,
        start: int,
        rank: int,
    ) -> int:
        trials = min(trials, self.left // runs)
        if trials <= 0 or (key := (path, *position.as_integer_ratio(), runs)) in self._taken:
            return 0
        self._taken.add(key)
        pieces = -(-trials * runs // _MOST_CALLS_IN_A_JOB)
        for piece in range(pieces):
            size = (trials + piece) // pieces
            common = range(start, max(start, min(start + size, COMMON_SEEDS)))
            serial = self.state.jobs + len(self.jobs)
            self.jobs.append(Job(serial, path, position, size, runs, purpose, common, rank))
            start += size
        self.left -= trials * runs
        return trials * runs
