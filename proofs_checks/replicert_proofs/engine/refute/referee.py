"""Takes suspect points to the evaluator, and ends the search when one refutes the claim."""

import itertools
from collections.abc import Iterable, Mapping
from contextlib import suppress
from fractions import Fraction

from replicert_proofs.engine.algebra.forms import ONE, Form, Intractable
from replicert_proofs.engine.algebra.translation import form_of, tree_of
from replicert_proofs.engine.budget import Budget
from replicert_proofs.engine.language.claims import Claim
from replicert_proofs.engine.language.tree import Expression, call, number, replaced
from replicert_proofs.engine.numeric.points import Point
from replicert_proofs.engine.prove.goals import Goal
from replicert_proofs.engine.prove.search import Suspect
from replicert_proofs.engine.refute.enclosures import within
from replicert_proofs.engine.refute.plainer import plainer, written
from replicert_proofs.engine.refute.tracing import may_fail, traced
from replicert_proofs.engine.refute.verdict import ExactPoint, Verdict, admits, judge
from replicert_proofs.engine.results import Result

_MOST_WITNESSES = 40
_SHARE_FOR_A_POINT = 0.2
_SECONDS_FOR_A_POINT = 1.5
_LARGE: list[Expression] = [number(10**digits) for digits in (3, 4, 7, 50)]
_REMOTE: list[Expression] = [
    number(10**1000),
    *(call("exp", number(10**digits)) for digits in (4, 12, 100)),
]


class Refuted(Exception):
    def __init__(self, result: Result) -> None:
        super().__init__(result.method)
        self.result = result


class Referee:
    def __init__(self, claim: Claim, budget: Budget) -> None:
        self._claim, self._budget = claim, budget
        self._defaults = {name: ONE for name, _ in claim.variables}
        self._judged: set[tuple[object, ...]] = set()
        with suppress(Intractable):
            self._defaults = {name: form_of(value) for name, value in self._inner_point().items()}

    def _inner_point(self, share: Fraction = Fraction(1, 2)) -> dict[str, Expression]:
        """A point of the ranges, which may not meet the assumptions."""
        point: dict[str, Expression] = {}
        for name, values in self._claim.variables:
            low, high = (
                None if e is None else form_of(replaced(e, point))
                for e in (values.low, values.high)
            )
            if low is not None and high is not None:
                value = low + (high - low) * share
            else:
                value = ONE * (2 * share) * (1 if high is None else -1) + (low or high or 0)
            # An end may be undefined here, and the variable needs a value all the same.
            tree = tree_of(value if Point({}).value(value).is_finite() else ONE)
            point[name] = tree_of(form_of(call("ceil", tree))) if values.integer else tree
        return point

    def try_plain_points(self) -> None:
        """Judge a point or two before any algebra, which a claim undefined everywhere defeats."""
        with suppress(Intractable):
            self._judge(self._inner_point(), quickly=True)

    def try_remote_points(self, budget: Budget) -> None:
        """Judge points beyond the reach of the hunts: long sums, and numbers too long to write."""
        base = {name: tree_of(value) for name, value in self._defaults.items()}
        for name, values in self._claim.variables:
            reals: list[Expression] = [*_REMOTE, *(call("reciprocal", far) for far in _REMOTE)]
            for value in _LARGE if values.integer else reals:
                for signed in (value, call("negative", value)) if budget.left > 0 else ():
                    self._judge({**base, name: signed}, quickly=True)

    def has_witness(self, points: Iterable[Mapping[str, Form]]) -> bool:
        """Whether the assumptions certainly hold at one of the points."""
        for values in itertools.islice(points, _MOST_WITNESSES):
            with suppress(Intractable):
                point = {name: values.get(name, value) for name, value in self._defaults.items()}
                exact = {name: tree_of(value) for name, value in point.items()}
                if admits(self._claim, exact):
                    self._defaults = point
                    self._judge(exact, quickly=True)
                    return True
        return False

    def traced(self, goal: Goal, values: Mapping[str, Form]) -> dict[str, Form]:
        return traced(goal, values, self._defaults)

    def watch(self, root: Goal) -> Suspect:
        """What to do with a point at which a goal under `root` seemed to fail."""

        def suspect(goal: Goal, values: Mapping[str, Form]) -> None:
            with suppress(Intractable):
                point = self.traced(goal, values)
                if may_fail(root, point):
                    self._judge({name: tree_of(value) for name, value in point.items()})

        return suspect

    def _judge(self, point: ExactPoint, quickly: bool = False) -> None:
        if (key := (quickly, *point.values())) in self._judged:
            return
        self._judged.add(key)
        with within(self._seconds_for_a_point):
            verdict = judge(self._claim, point, quickly=quickly)
        if verdict.outcome != "fails":
            return
        point, verdict = self._plainest(point, verdict)
        shown = {name: written(value) for name, value in point.items()}
        raise Refuted(Result(self._claim, "refuted", verdict.reason, shown))

    def _plainest(self, point: ExactPoint, verdict: Verdict) -> tuple[ExactPoint, Verdict]:
        budget = Budget.of(self._seconds_for_a_point)
        verdicts = {tuple(point.values()): verdict}

        def fails(other: ExactPoint) -> bool:
            if budget.left < 0:
                return False
            with within(budget.left):
                found = verdicts[tuple(other.values())] = judge(self._claim, other)
            return found.outcome == "fails"

        plain = plainer(self._claim, point, lambda other: other != point and fails(other))
        return plain, verdicts[tuple(plain.values())]

    @property
    def _seconds_for_a_point(self) -> float:
        return min(self._budget.left * _SHARE_FOR_A_POINT, _SECONDS_FOR_A_POINT)
