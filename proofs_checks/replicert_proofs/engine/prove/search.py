"""The search for a proof: depth first through the tactics, a little deeper in each round."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress

from replicert_proofs.engine.algebra.factoring import factors
from replicert_proofs.engine.algebra.forms import Form, Intractable, constant
from replicert_proofs.engine.budget import Budget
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

DEPTHS = (2, 4, 6, 9, 13)
_SECONDS_IF_EXACT = 0.4
_SECONDS_IF_ABSTRACT = 0.03
_HOPELESS = (len(DEPTHS), 0)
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
        self._rewrites, self._splits, self._tactics = rewrites, splits, tactics
        self._proved: dict[Goal, Proof] = {}
        self._failed: dict[Goal, tuple[int, int]] = {}
        self._asked: dict[Goal, int] = {}
        self._open: set[Goal] = set()

    def prove(self, goal: Goal, rounds: Iterable[int] = range(len(DEPTHS))) -> Proof | None:
        for self.round in rounds:
            if (proof := self._attempt(goal, DEPTHS[self.round])) is not None:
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
        effort = (self.round, depth)
        stuck = goal in self._open or len(self._open) > _LONGEST_CHAIN
        if stuck or self._failed.get(goal, (-1, 0)) >= effort:
            return None
        self._open.add(goal)
        outer, self.depth = self.depth, depth
        try:
            proof = self._explored(goal)
        except Intractable:
            proof = None
        finally:
            self._open.discard(goal)
            self.depth = outer
        if proof is None:
            self._failed[goal] = max(self._failed.get(goal, effort), effort)
        else:
            self._proved[goal] = proof
        return proof

    def _explored(self, goal: Goal) -> Proof | None:
        if (method := _evident(goal)) is not None:
            return (method,) if method else ()
        if self._seems_false(goal):
            return None
        for forced in self._steps(self._rewrites, goal):
            return self._taken(forced)
        if (proof := self._solved(goal)) is not None or self._failed.get(goal) == _HOPELESS:
            return proof
        for forced in self._steps(self._splits, goal):
            return self._taken(forced)
        for step in self._steps(self._tactics if self.depth else (), goal):
            if (proof := self._taken(step)) is not None:
                return proof
        return None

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
        point = failure_seen(goal)
        if point is not None:
            self._failed[goal] = _HOPELESS
            self.report(goal, point)
        return point is not None

    def _solved(self, goal: Goal) -> Proof | None:
        if self._asked.get(goal, -1) >= self.round:
            return None
        encoding = Encoding(goal)
        method, seconds = "z3", _SECONDS_IF_EXACT
        if any(atom.names and atom.kind not in facts.ALGEBRAIC for atom in goal.atoms):
            method, seconds = "z3 with bounds on exp and log", _SECONDS_IF_ABSTRACT
        for attempt in (encoding,) if encoding.exact else _abstractions(goal):
            answer = solve(attempt, min(seconds * 3**self.round, self.budget.left))
            if answer.outcome == "unsat":
                return (method,)
        self._asked[goal] = len(DEPTHS) if answer.outcome == "sat" else self.round
        if answer.outcome == "sat":
            self.suspect(
                goal, {name: answer.model[name] for name in goal.names & set(answer.model)}
            )
            if encoding.exact:
                self._failed[goal] = _HOPELESS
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
