"""The search for a proof: depth first through the tactics, a little deeper in each round."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import tee

from replicert_proofs.engine.algebra.factoring import factors
from replicert_proofs.engine.algebra.forms import Form, Intractable, constant
from replicert_proofs.engine.budget import Budget, OutOfTime
from replicert_proofs.engine.numeric.intervals import Enclosure
from replicert_proofs.engine.numeric.points import Point
from replicert_proofs.engine.prove import facts
from replicert_proofs.engine.prove.encoding import Encoding
from replicert_proofs.engine.prove.goals import Goal, Region, Step
from replicert_proofs.engine.prove.samples import failure_seen, signs_seen
from replicert_proofs.engine.prove.solver import solve

# The names of the methods that a proof used, in order.
Proof = tuple[str, ...]
Tactic = Callable[[Goal, "Search"], Iterable[Step]]
Suspect = Callable[[Goal, Mapping[str, Form]], None]

# Each effort is a round, which sets how hard z3 and the tactics try, and a depth.
Effort = tuple[int, int]
EFFORTS = (
    (0, 1),
    (0, 2),
    (0, 3),
    (0, 4),
    (0, 6),
    (1, 3),
    (1, 5),
    (1, 7),
    (2, 4),
    (2, 8),
    (3, 5),
    (3, 11),
    (4, 15),
)
_SECONDS_IF_EXACT = 0.2
_SECONDS_IF_ABSTRACT = 0.02
_SHARE_FOR_A_STEP = 0.6
_SECONDS_FOR_ANY_STEP = 0.3
_NEVER_AGAIN = 99
_LONGEST_CHAIN = 150


class Search:
    """Proves goals, and tells `suspect` of each point at which a goal seemed to fail.

    The first step that one of `rewrites` or `splits` offers is taken, and no other is tried.
    Every step of `tactics` is tried.
    """

    def __init__(
        self, rewrites: Sequence[Tactic], splits: Sequence[Tactic], tactics: Sequence[Tactic]
    ) -> None:
        self.budget = Budget.of(0)
        self.round = 0
        self.depth = 0
        self.suspect: Suspect = lambda goal, values: None
        self._rewrites, self._splits, self._tactics = tuple(rewrites), tuple(splits), tactics
        self._proved: dict[Goal, Proof] = {}
        self._failed: dict[Goal, Effort] = {}
        self._hopeless: set[Goal] = set()
        self._asked: dict[Goal, int] = {}
        self._offered: dict[tuple[Goal, int], Iterator[Step]] = {}
        self._chosen: dict[tuple[object, ...], Step | None] = {}
        self._open: set[Goal] = set()

    def prove(self, goal: Goal, efforts: Iterable[Effort] = EFFORTS) -> Proof | None:
        for self.round, depth in efforts:
            if (proof := self._attempt(goal, depth)) is not None:
                return proof
        return None

    def shows(self, region: Region, form: Form, strict: bool = False) -> bool:
        """Whether a side condition can be proved with little effort."""
        if form.rational is not None:
            return bool(Goal(region, form, strict).condition.truth)
        return self._attempt(Goal(region.about(form.names), form, strict), 0) is not None

    def shows_all(self, goals: Iterable[Goal]) -> bool:
        return all(self._attempt(goal, 0) is not None for goal in goals)

    def sign(self, region: Region, form: Form, strict: bool = True) -> int:
        """1 if the form is shown to be above zero, -1 if below, and otherwise 0."""
        return next((side for side in (1, -1) if self.shows(region, form * side, strict)), 0)

    def report(self, goal: Goal, point: Point) -> None:
        self.suspect(goal, {name: constant(value) for name, value in point.values.items()})

    def _attempt(self, goal: Goal, depth: int) -> Proof | None:
        self.budget.check()
        if goal in self._proved:
            return self._proved[goal]
        last_round, last_depth = self._failed.get(goal, (-1, 0))
        stuck = goal in self._open or len(self._open) > _LONGEST_CHAIN
        if stuck or goal in self._hopeless or (last_round >= self.round and last_depth >= depth):
            return None
        self._open.add(goal)
        outer, self.depth = self.depth, depth
        try:
            proof = self._explored(goal)
        except Intractable:
            proof = None
        except OutOfTime:
            self._offered.pop((goal, self.round), None)
            raise
        finally:
            self._open.discard(goal)
            self.depth = outer
        if proof is None:
            self._failed[goal] = (self.round, depth)
        else:
            self._proved[goal] = proof
        return proof

    def _explored(self, goal: Goal) -> Proof | None:
        if (method := _evident(goal)) is not None:
            return (method,) if method else ()
        if self._seems_false(goal):
            return None
        if forced := self._forced(self._rewrites, goal):
            return self._taken(forced)
        if (proof := self._solved(goal)) is not None or goal in self._hopeless:
            return proof
        if forced := self._forced(self._splits, goal):
            return self._taken(forced)
        for step in self._offers(goal) if self.depth else ():
            if step.cost <= self.depth and (proof := self._tried(step)) is not None:
                return proof
        return None

    def _tried(self, step: Step) -> Proof | None:
        """Take a step, but leave time for the others."""
        whole = self.budget
        left = whole.left
        self.budget = Budget.of(max(left * _SHARE_FOR_A_STEP, min(left, _SECONDS_FOR_ANY_STEP)))
        try:
            return self._taken(step)
        except OutOfTime:
            whole.check()
            return None
        finally:
            self.budget = whole

    def _forced(self, tactics: tuple[Tactic, ...], goal: Goal) -> Step | None:
        # A step that brings in a new name must stay the same, or nothing under it is remembered.
        key = (tactics, goal, self.depth > 0)
        if self._chosen.get(key) is None:
            self._chosen[key] = next(self._steps(tactics, goal), None)
        return self._chosen[key]

    def _offers(self, goal: Goal) -> Iterator[Step]:
        """The tactics' steps, worked out once in a round, however often it is deepened."""
        steps = self._offered.get((goal, self.round)) or self._steps(self._tactics, goal)
        self._offered[goal, self.round], copy = tee(steps)
        return copy

    def _steps(self, tactics: Sequence[Tactic], goal: Goal) -> Iterator[Step]:
        for tactic in tactics:
            with suppress(Intractable):
                yield from tactic(goal, self)

    def _taken(self, step: Step) -> Proof | None:
        if any(goal not in self._proved and self._seems_false(goal) for goal in step.goals):
            return None
        methods = [step.method]
        for goal in step.goals:
            if (proof := self._attempt(goal, self.depth - step.cost)) is None:
                return None
            methods += proof
        return tuple(dict.fromkeys(filter(None, methods)))

    def _seems_false(self, goal: Goal) -> bool:
        if goal not in self._hopeless and (point := failure_seen(goal)) is not None:
            self._hopeless.add(goal)
            self.report(goal, point)
        return goal in self._hopeless

    def _solved(self, goal: Goal) -> Proof | None:
        if self._asked.get(goal, -1) >= self.round:
            return None
        encoding = Encoding(goal)
        method, seconds = "z3", _SECONDS_IF_EXACT
        if any(atom.names and atom.kind not in facts.ALGEBRAIC for atom in goal.atoms):
            method, seconds = "z3 with polynomial bounds", _SECONDS_IF_ABSTRACT
        for attempt in (encoding,) if encoding.exact else _abstractions(goal):
            answer = solve(attempt, min(seconds * 3**self.round, self.budget.left))
            if answer.outcome == "unsat":
                return (method,)
        self.budget.check()
        self._asked[goal] = _NEVER_AGAIN if answer.outcome == "sat" else self.round
        if answer.outcome == "sat":
            self.suspect(
                goal, {name: answer.model[name] for name in goal.names & set(answer.model)}
            )
            if encoding.exact:
                self._hopeless.add(goal)
        return None


def _abstractions(goal: Goal) -> Iterator[Encoding]:
    ranges = list(facts.ranges(goal))
    yield Encoding(goal, ranges)
    if tangents := list(facts.tangents(goal)):
        yield Encoding(goal, ranges + tangents)


def _evident(goal: Goal) -> str | None:
    """The method, possibly nameless, if the goal needs no search."""
    conditions = goal.region.conditions
    if goal.condition.truth or any(condition.truth is False for condition in conditions):
        return ""
    if goal.condition in conditions or goal.showing(goal.form, True).condition in conditions:
        return ""
    low = Enclosure(goal.region.box).of(goal.form).low
    if low > 0 or (low >= 0 and not goal.strict):
        return "interval arithmetic"
    return "algebra" if not goal.strict and not factors(goal.form).scale else None


def likely_sign(goal: Goal, form: Form) -> int:
    """The one sign that a form was seen to take, or 0 if it took both."""
    seen = signs_seen(goal, form)
    return 0 if len(seen) == 2 else min(seen, default=1)
