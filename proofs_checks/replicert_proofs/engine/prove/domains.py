"""The goals that say that an expression, or a form, is defined throughout a region.

Each list has inner parts first. A goal speaks only of points where its own form is defined, and
that is everywhere once the goals before it hold.
"""

from collections.abc import Iterator, Sequence

from replicert_proofs.engine.algebra.factoring import factors
from replicert_proofs.engine.algebra.forms import ZERO, Atom, Form, variable
from replicert_proofs.engine.algebra.functions import absolute, floor, opened
from replicert_proofs.engine.algebra.translation import form_of
from replicert_proofs.engine.language.tree import Call, Expression, Number, Sum, children
from replicert_proofs.engine.prove.convergence import convergence
from replicert_proofs.engine.prove.goals import Goal, Region, above, zero


def indexed(region: Region, index: str, first: Form, last: Form | None) -> Region:
    """The region, with the index of a sum as one more variable."""
    k = variable(index)
    ends = [above(k - first)] + ([] if last is None else [above(last - k)])
    return region.given(*ends, integers=[index])


def expression_goals(node: Expression, region: Region) -> Iterator[tuple[Expression, Goal]]:
    """Each goal comes with the part of the expression that needs it."""
    if isinstance(node, Sum):
        for end in children(node)[1:]:
            yield from expression_goals(end, region)
            yield from ((node, goal) for goal in _whole_expression(end, region))
        last = None if node.last is None else form_of(node.last)
        inside = indexed(region, node.index, form_of(node.first), last)
        yield from expression_goals(node.term, inside)
        if last is None:
            yield from (
                (node, goal) for goal in convergence(form_of(node.term), node.index, region)
            )
    elif isinstance(node, Call):
        for part in node.arguments:
            yield from expression_goals(part, region)
        yield from ((node, goal) for goal in _call_goals(node, region))


def _call_goals(node: Call, region: Region) -> Iterator[Goal]:
    if node.function in ("factorial", "binomial"):
        yield from _whole_expression(node.arguments[-1], region)
    if node.function == "reciprocal":
        yield from non_zero(form_of(node.arguments[0]), region)
    elif node.function in ("log", "sqrt", "factorial"):
        yield Goal(region, form_of(node.arguments[0]), strict=node.function == "log")
    elif node.function == "**":
        base, exponent = node.arguments
        if not (isinstance(exponent, Number) and exponent.value >= 0 == exponent.value % 1):
            yield from _power_goals(form_of(base), form_of(exponent), region)


def _whole_expression(node: Expression, region: Region) -> Iterator[Goal]:
    # As a form, 2**n is exp(n·log 2), which no longer looks whole.
    if isinstance(node, Call) and node.function == "**":
        base, exponent = map(form_of, node.arguments)
        if region.is_whole(base) and region.is_whole(exponent):
            yield Goal(region, exponent)
            return
    if isinstance(node, Call) and node.function in ("+", "*", "negative"):
        parts = [p for p in node.arguments if not region.is_whole(form_of(p))]
        if all(isinstance(p, Call) and p.function == "**" for p in parts):
            yield from (goal for part in parts for goal in _whole_expression(part, region))
            return
    yield from _whole(form_of(node), region)


def _whole(form: Form, region: Region) -> Iterator[Goal]:
    if not region.is_whole(form):
        yield Goal(region, floor(form) - form)


def non_zero(form: Form, region: Region) -> Iterator[Goal]:
    found = factors(form)
    if not found.scale:
        yield Goal(region, ZERO, strict=True)
    for base, exponent in found.powers:
        if exponent > 0:
            yield Goal(region, absolute(base), strict=True)


def _power_goals(base: Form, exponent: Form, region: Region) -> Iterator[Goal]:
    if exponent.rational is not None and exponent.rational.q > 1:
        yield Goal(region, base, strict=exponent.rational < 0)
    elif exponent.rational is not None:
        yield from non_zero(base, region)
    else:
        yield from _whole(exponent, region.given(above(-base, strict=True)))
        yield Goal(region.given(zero(base)), exponent)


def form_goals(form: Form, region: Region, name: str | None = None) -> Iterator[Goal]:
    """With `name`, only the parts that hold that variable are considered."""
    for atom in form.atoms:
        if name is not None and name not in atom.names:
            continue
        yield from _atom_goals(atom, region, name)
        exponents = [e for monomial in form.terms for a, e in monomial if a == atom]
        value = atom.base
        if any(e % 1 for e in exponents):
            yield Goal(region, value, strict=min(exponents) < 0)
        elif min(exponents) < 0:
            yield from non_zero(value, region)


def _atom_goals(atom: Atom, region: Region, name: str | None) -> Iterator[Goal]:
    parts: Sequence[Form] = atom.arguments[2 if atom.kind in ("sum", "series") else 0 :]
    for part in parts:
        yield from form_goals(part, region, name)
    if atom.kind in ("sum", "series"):
        body, index, first, last = opened(atom)
        yield from (goal for end in parts for goal in _whole(end, region))
        yield from form_goals(body, indexed(region, index, first, last))
        if last is None:
            yield from convergence(body, index, region)
    elif atom.kind == "power":
        yield from _power_goals(parts[0], parts[1], region)
    if atom.kind in ("factorial", "binomial"):
        yield from _whole(parts[-1], region)
    if atom.kind in ("log", "factorial"):
        yield Goal(region, parts[0], strict=atom.kind == "log")
