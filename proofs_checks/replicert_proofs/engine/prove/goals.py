"""What the provers work on.

A region is the set of points at which all its conditions are defined and true. A goal says that
a form is positive, or not negative, at each point of a region *where the form is defined*.
So a tactic may drop a condition freely, but must show that any form it brings in is defined.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Literal

from flint import arb

from replicert_proofs.engine.algebra.calculus import linear_parts
from replicert_proofs.engine.algebra.forms import Atom, Form, constant
from replicert_proofs.engine.algebra.functions import substituted
from replicert_proofs.engine.numeric.intervals import EVERYTHING, Box, Enclosure, Interval

Relation = Literal[">", ">=", "==", "!="]
SIGNS: dict[str, frozenset[int]] = {
    ">": frozenset({1}),
    ">=": frozenset({0, 1}),
    "==": frozenset({0}),
    "!=": frozenset({-1, 1}),
}


@dataclass(frozen=True)
class Condition:
    """A form against zero."""

    form: Form
    relation: Relation

    @property
    def truth(self) -> bool | None:
        """Whether it holds, if its form is a plain number."""
        value = self.form.rational
        return None if value is None else (value > 0) - (value < 0) in SIGNS[self.relation]

    def negated(self) -> "Condition":
        if self.relation in ("==", "!="):
            return Condition(self.form, "!=" if self.relation == "==" else "==")
        return above(-self.form, strict=self.relation == ">=")


def above(form: Form, strict: bool = False) -> Condition:
    return Condition(form, ">" if strict else ">=")


def zero(form: Form) -> Condition:
    return Condition(form, "==")


@dataclass(frozen=True)
class Region:
    conditions: tuple[Condition, ...] = ()
    integers: frozenset[str] = frozenset()

    def given(self, *conditions: Condition, integers: Iterable[str] = ()) -> "Region":
        grown = Region((), self.integers | frozenset(integers))
        kept = (grown._tightened(c) for c in (*self.conditions, *conditions))
        return Region(tuple(dict.fromkeys(c for c in kept if not c.truth)), grown.integers)

    def _tightened(self, condition: Condition) -> Condition:
        if condition.relation == ">" and self.is_whole(condition.form):
            return above(condition.form - 1)
        return condition

    def is_whole(self, form: Form) -> bool:
        """Whether the form is plainly an integer."""
        return all(
            c.q == 1 and all(e > 0 and e % 1 == 0 and self._is_whole(a) for a, e in monomial)
            for monomial, c in form.terms.items()
        )

    def _is_whole(self, atom: Atom) -> bool:
        if atom.kind in ("abs", "max", "binomial"):
            return all(map(self.is_whole, atom.arguments))
        return atom in self.integers or atom.kind in ("floor", "factorial")

    def less(self, condition: Condition) -> "Region":
        return replace(self, conditions=tuple(c for c in self.conditions if c != condition))

    def without(self, name: str) -> "Region":
        """The conditions that do not hold the variable."""
        kept = tuple(c for c in self.conditions if name not in c.form.names)
        return Region(kept, self.integers - {name})

    def about(self, names: frozenset[str]) -> "Region":
        """The conditions that are linked to these variables, directly or through others."""
        kept = tuple(c for c in self.conditions if c.form.names & names or not c.form.names)
        reached = names.union(*(c.form.names for c in kept))
        return Region(kept, self.integers & names) if reached == names else self.about(reached)

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset[str]().union(*(c.form.names for c in self.conditions))

    @property
    def box(self) -> Box:
        """A box that holds the region."""
        return _box(self)


@lru_cache(maxsize=2_000)
def _box(region: Region) -> Box:
    box: dict[str, Interval] = {}
    for _ in range(3 if any(len(c.form.names) > 1 for c in region.conditions) else 1):
        for condition in region.conditions:
            for name in sorted(condition.form.names):
                low, high = _allowed(condition, name, Enclosure(box))
                old = box.get(name, EVERYTHING)
                new = Interval(max(old.low, low), min(old.high, high))
                if name in region.integers:
                    new = Interval(new.through(arb.ceil).low, new.through(arb.floor).high)
                box[name] = new if new.low <= new.high else old
    return box


def _allowed(condition: Condition, name: str, enclosure: Enclosure) -> Interval:
    parts = linear_parts(condition.form, name)
    if parts is None or condition.relation == "!=":
        return EVERYTHING
    slope, offset = map(enclosure.of, parts)
    # A slope that may be zero says nothing, unless the condition then fails.
    vanishing = offset.high < 0 or (offset.high <= 0 and condition.relation == ">")
    rising = slope.low > 0 or (slope.low >= 0 and vanishing)
    if not (rising or slope.high < 0 or (slope.high <= 0 and vanishing)):
        return EVERYTHING
    root = offset.negated().times(slope.inverse())
    if condition.relation == "==":
        return root
    return Interval(root.low, EVERYTHING.high) if rising else Interval(EVERYTHING.low, root.high)


@dataclass(frozen=True)
class Goal:
    """`origin` gives variables that were substituted away, to trace a failure back to the claim."""

    region: Region
    form: Form
    strict: bool = False
    origin: tuple[tuple[str, Form], ...] = field(default=(), compare=False)

    @property
    def condition(self) -> Condition:
        return above(self.form, self.strict)

    @property
    def forms(self) -> list[Form]:
        return [self.form, *(condition.form for condition in self.region.conditions)]

    @property
    def names(self) -> frozenset[str]:
        return self.form.names | self.region.names

    @property
    def atoms(self) -> list[Atom]:
        """The atoms of the form and then of the conditions, inner ones first."""
        return list(dict.fromkeys(atom for form in self.forms for atom in form.all_atoms))

    def given(self, *conditions: Condition, integers: Iterable[str] = ()) -> "Goal":
        return replace(self, region=self.region.given(*conditions, integers=integers))

    def showing(self, form: Form, strict: bool | None = None) -> "Goal":
        return replace(self, form=form, strict=self.strict if strict is None else strict)

    def on(self, region: Region) -> "Goal":
        return replace(self, region=region)

    def impossible(self) -> "Goal":
        """The goal that the region is empty."""
        return self.showing(constant(-1))

    def where(self, values: Mapping[str, Form]) -> "Goal":
        """The goal with `values` in place of some variables or atoms."""
        region = Region((), self.region.integers - set(values))
        origin = (*self.origin, *((k, v) for k, v in values.items() if k in self.names))
        for condition in self.region.conditions:
            changed = replace(condition, form=substituted(condition.form, values))
            # In an empty region, what is left may have no value.
            if changed.truth is False:
                return Goal(region.given(changed), constant(0))
            region = region.given(changed)
        return Goal(region, substituted(self.form, values), self.strict, origin)


@dataclass(frozen=True)
class Step:
    """Goals that together imply the goal in hand. `cost` is counted against the search's depth."""

    method: str
    goals: tuple[Goal, ...]
    cost: int = 0


def step(method: str, *goals: Goal, cost: int = 0) -> Step:
    return Step(method, goals, cost)
