"""Decides one claim.

In order: the assumptions are defined; they can hold; the conclusions are defined; they are true.
A refutation may interrupt any of these, and is always the evaluator's decision.
"""

import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from flint import ctx

from replicert_proofs.engine.algebra.forms import ONE, ZERO, Form, Intractable, constant
from replicert_proofs.engine.algebra.translation import form_of
from replicert_proofs.engine.bounded import proved_up_to
from replicert_proofs.engine.budget import Budget, OutOfTime
from replicert_proofs.engine.language.claims import Claim
from replicert_proofs.engine.language.tree import Comparison, Expression, text_of
from replicert_proofs.engine.prove.crossing import is_crossed
from replicert_proofs.engine.prove.domains import expression_goals, non_zero
from replicert_proofs.engine.prove.encoding import Encoding
from replicert_proofs.engine.prove.goals import Condition, Goal, Region, Relation
from replicert_proofs.engine.prove.samples import samples
from replicert_proofs.engine.prove.search import EFFORTS, Effort, Proof
from replicert_proofs.engine.prove.solver import solve
from replicert_proofs.engine.refute.enclosures import within
from replicert_proofs.engine.refute.hunt import Hunts
from replicert_proofs.engine.refute.referee import Referee, Refuted
from replicert_proofs.engine.refute.verdict import judge
from replicert_proofs.engine.results import Result
from replicert_proofs.engine.tactics import new_search
from replicert_proofs.engine.tactics.pieces import equation

_BITS = 256
_RELATIONS: dict[str, Relation] = {"<": ">", "<=": ">=", "==": "==", "!=": "!="}
_SHARE_FOR_A_WHOLE_PROOF = 0.75
_SHARE_FOR_REMOTE_POINTS = 0.4
_SHARE_FOR_SMALL_CASES = 0.85
# Of the time that is left, so that one fruitless line of proof cannot take it all.
_SHARES_BY_ROUND = (0.2, 0.35, 0.5, 0.6, 0.8)


class _Unsettled(Exception):
    """The claim is unknown. The message says what was left open."""


def decide(claim: Claim, seconds: float) -> Result:
    """Check a claim in this process, using about `seconds` of processor time at the most."""
    start = time.process_time()
    with ctx.workprec(_BITS):
        try:
            result = _Decision(claim, Budget.of(seconds)).result()
        except Refuted as refuted:
            result = refuted.result
        except _Unsettled as reason:
            result = Result(claim, "unknown", str(reason))
        except OutOfTime:
            result = Result(claim, "unknown", f"no proof or counterexample within {seconds:g} s")
        except (Intractable, MemoryError, RecursionError):
            result = Result(claim, "unknown", "it is beyond the provers in size or in kind")
    return replace(result, seconds=time.process_time() - start)


class _Decision:
    def __init__(self, claim: Claim, budget: Budget) -> None:
        self._claim, self._budget = claim, budget
        self._referee = Referee(claim, budget)
        self._search = new_search()
        self._search.budget = budget

    def result(self) -> Result:
        claim = self._claim
        if not claim.variables:
            with within(self._budget.left / 2):
                verdict = judge(claim, {})
            if verdict.outcome == "holds":
                return Result(claim, "proved", "evaluated in exact or interval arithmetic")
            if verdict.outcome == "fails":
                return Result(claim, "refuted", verdict.reason, {})
        self._referee.try_plain_points()
        region = self._region()
        if (proof := self._emptiness(region)) is not None:
            return Result(claim, "vacuous", _named(proof))
        for link in claim.conclusions:
            if (part := self._undefined_part(link, region, EFFORTS)) is not None:
                raise _Unsettled(f"{_short(part)} could not be shown to be defined")
        goals = [goal for link in claim.conclusions for goal in _goals(link, region)]
        if (proof := self._proof(goals)) is not None:
            return Result(claim, "proved", _named(proof))
        # `bounded` passes, so far points are judged even if the proof left the hunts no time.
        self._referee.try_remote_points(self._budget.share(_SHARE_FOR_REMOTE_POINTS))
        # Stopping early leaves the last step time to end, before the process is ended.
        self._search.budget = self._budget.share(_SHARE_FOR_SMALL_CASES)
        if (extent := proved_up_to(goals, self._search, self._referee.watch)) is not None:
            return Result(claim, "bounded", extent)
        self._search.budget.check()
        raise _Unsettled("no tactic proves it, and no counterexample was found")

    def _region(self) -> Region:
        """Each condition is shown to be defined where some that were taken before it hold."""
        region, waiting = Region((), self._claim.integers), list(self._claim.conditions)
        for effort in EFFORTS:
            count = len(waiting) + 1
            while len(waiting) < count:
                count = len(waiting)
                for link in list(waiting):
                    if self._undefined_part(link, region, [effort]) is None:
                        waiting.remove(link)
                        region = region.given(
                            Condition(form_of(link.gap), _RELATIONS[link.relation])
                        )
        if waiting and self._search.prove(Goal(region, -ONE), EFFORTS[:2]) is None:
            raise _Unsettled(f"the assumption on {_short(waiting[0].gap)} may be undefined")
        return region

    def _undefined_part(
        self, link: Comparison, region: Region, efforts: Iterable[Effort]
    ) -> Expression | None:
        try:
            for part, goal in expression_goals(link.gap, region):
                if self._prove(goal, efforts) is None:
                    return part
        except Intractable:
            return link.gap
        return None

    def _emptiness(self, region: Region) -> Proof | None:
        """A proof that the region is empty, or None once it is certain that it is not."""
        goal = Goal(region, -ONE)
        points = (p.values for p in samples(region, goal.names))
        if self._referee.has_witness({k: constant(v) for k, v in p.items()} for p in points):
            return None
        found: list[Mapping[str, Form]] = []
        self._search.suspect = lambda at, values: found.append(self._referee.traced(at, values))
        encoding = Encoding(goal)
        for effort in EFFORTS:
            if (proof := self._search.prove(goal, [effort])) is not None:
                return proof
            if self._referee.has_witness(found) or (effort == EFFORTS[0] and is_crossed(region)):
                return None
            found.clear()
            if encoding.exact and solve(encoding, 0.2 * 2 ** effort[0]).outcome == "sat":
                return None
        raise _Unsettled("the assumptions were not shown to be satisfiable")

    def _prove(self, goal: Goal, efforts: Iterable[Effort]) -> Proof | None:
        self._search.suspect = self._referee.watch(goal)
        return self._search.prove(goal, efforts)

    def _proof(self, goals: list[Goal]) -> Proof | None:
        """Ever greater efforts at a proof, with hunts for a counterexample between them."""
        whole = self._budget.share(_SHARE_FOR_A_WHOLE_PROOF if self._claim.integers else 0.97)
        proofs: dict[Goal, Proof] = {}
        hunts = Hunts(self._referee, whole)
        for effort in EFFORTS:
            for goal in (goal for goal in goals if goal not in proofs):
                self._search.budget = whole.share(_SHARES_BY_ROUND[effort[0]])
                with suppress(OutOfTime):
                    if (proof := self._prove(goal, [effort])) is not None:
                        proofs[goal] = proof
            if not (waiting := [goal for goal in goals if goal not in proofs]):
                return tuple(method for goal in goals for method in proofs[goal])
            self._search.budget = whole
            with suppress(OutOfTime):
                hunts.run(
                    [self._solved(goal) for goal in waiting], all_that_remain=effort == EFFORTS[-1]
                )
        return None

    def _solved(self, goal: Goal) -> Goal:
        """The goal without the equations that can be solved, which a hunt could not keep to."""
        for step in equation(goal, self._search):
            return self._solved(step.goals[0])
        return goal


def _goals(link: Comparison, region: Region) -> Iterator[Goal]:
    gap = form_of(link.gap)
    # The region is not empty, so conditions on other variables can be of no help.
    region = region.about(gap.names)
    if link.relation == "!=":
        yield from non_zero(gap, region)
    else:
        yield Goal(region, gap, link.relation == "<")
    if link.relation == "==":
        yield Goal(region, ZERO - gap)


def _named(proof: Proof) -> str:
    methods = list(dict.fromkeys(proof))
    routine = ["algebra", "interval arithmetic", "cases"]
    routine += ["z3"] if any(method.startswith("z3 ") for method in methods) else []
    return ", ".join([m for m in methods if m not in routine] or methods) or "algebra"


def _short(node: Expression) -> str:
    text = text_of(node)
    return text if len(text) <= 80 else text[:79] + "…"
