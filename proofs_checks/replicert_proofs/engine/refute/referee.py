"""Takes suspect points to the evaluator, and ends the search when one refutes the claim."""

import itertools
from collections.abc import Iterable, Mapping
from contextlib import suppress
from fractions import Fraction

from replicert_proofs.engine.algebra.forms import ONE, Form, Intractable
from replicert_proofs.engine.algebra.translation import form_of, tree_of
from replicert_proofs.engine.budget import Budget
from replicert_proofs.engine.language.claims import Claim
from replicert_proofs.engine.language.tree import Expression, call, number, replaced, text_of
from replicert_proofs.engine.prove.goals import Goal
from replicert_proofs.engine.prove.search import Suspect
from replicert_proofs.engine.refute.tracing import may_fail, traced
from replicert_proofs.engine.refute.verdict import ExactPoint, admits, judge
from replicert_proofs.engine.results import Result

_MOST_WITNESSES = 40
_LARGE = [number(10**digits) for digits in (3, 4, 7, 50)]
_REMOTE = [call("exp", number(10**digits)) for digits in (4, 12, 100)]


class Refuted(Exception):
    def __init__(self, result: Result) -> None:
        super().__init__(result.method)
        self.result = result


class Referee:
    def __init__(self, claim: Claim) -> None:
        self._claim = claim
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
            tree = tree_of(value)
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
            reals = [*_REMOTE, *(call("reciprocal", far) for far in _REMOTE)]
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
        verdict = judge(self._claim, point, quickly=quickly)
        if verdict.outcome == "fails":
            shown = {name: text_of(value) for name, value in point.items()}
            raise Refuted(Result(self._claim, "refuted", verdict.reason, shown))
