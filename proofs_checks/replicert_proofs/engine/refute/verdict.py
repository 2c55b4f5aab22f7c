"""Whether a claim holds at one exact point. Every counterexample and every witness passes here."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from mpmath import libmp

from replicert_proofs.engine.language.claims import Claim
from replicert_proofs.engine.language.tree import Comparison, Expression, Sum, replaced, walk
from replicert_proofs.engine.refute.enclosures import (
    Undecided,
    Undefined,
    Value,
    enclosed,
    iv,
    sign,
)
from replicert_proofs.engine.refute.evaluator import evaluate

ExactPoint = Mapping[str, Expression]

_PRECISIONS = (128, 1024, 8192)
_SIGNS_ALLOWED = {"<": (1,), "<=": (0, 1), "==": (0,), "!=": (-1, 1)}


@dataclass(frozen=True)
class Verdict:
    outcome: Literal["outside", "holds", "fails", "undecided"]
    reason: str = ""


def admits(claim: Claim, point: ExactPoint) -> bool:
    """Whether the point certainly lies in the ranges and satisfies the assumptions."""
    return _judge_conditions(claim, point).outcome == "holds"


def judge(claim: Claim, point: ExactPoint, *, quickly: bool = False) -> Verdict:
    """A claim fails where no condition is false and something is undefined or untrue."""
    verdict = _judge_conditions(claim, point)
    if verdict.outcome != "holds":
        return verdict
    verdicts = [_compare(link, point, quickly=quickly) for link in claim.conclusions]
    return min(verdicts, key=lambda v: ("fails", "undecided", "outside", "holds").index(v.outcome))


def _judge_conditions(claim: Claim, point: ExactPoint) -> Verdict:
    # A suspect that names no numbers, such as sqrt(log(1/2)), says nothing about the claim.
    iv.prec = _PRECISIONS[1]
    try:
        values = {name: evaluate(value, {}) for name, value in point.items()}
    except (Undefined, Undecided):
        return Verdict("outside")
    for value in (values[name] for name in claim.integers):
        if not isinstance(value, Fraction) or value.denominator != 1:
            return Verdict("outside")
    verdicts = [Verdict("holds")]
    for condition in claim.conditions:
        verdicts.append(_compare(condition, point, if_false="outside"))
        if verdicts[-1].outcome == "outside":
            return verdicts[-1]
    return min(verdicts, key=lambda v: ("undecided", "fails", "holds").index(v.outcome))


def _compare(
    link: Comparison,
    point: ExactPoint,
    if_false: Literal["outside", "fails"] = "fails",
    quickly: bool = False,
) -> Verdict:
    has_sums = any(isinstance(node, Sum) for node in walk(link.gap))
    for precision in _PRECISIONS[: 1 if quickly else 2 if has_sums else None]:
        iv.prec = precision
        try:
            values = {name: evaluate(value, {}) for name, value in point.items()}
            left, right = evaluate(link.left, values), evaluate(link.right, values)
        except Undefined as error:
            return Verdict("fails", f"undefined: {error}")
        except Undecided:
            if precision == _PRECISIONS[1] and (settled := _with_exact_zeros(link, point)) != link:
                return _compare(settled, point, if_false)
            continue
        exact = isinstance(left, Fraction) and isinstance(right, Fraction)
        gap = right - left if exact else enclosed(right) - enclosed(left)
        try:
            order = sign(gap)
        except Undecided:
            if precision != _PRECISIONS[1] or not _sides_are_equal(link, point):
                continue
            order = 0
        if order in _SIGNS_ALLOWED[link.relation]:
            return Verdict("holds")
        if order == 0:
            return Verdict(if_false, f"both sides equal {_shown(left)}")
        return Verdict(
            if_false,
            f"it needs {_shown(left)} {link.relation} {_shown(right)}, off by {_shown(abs(gap))}",
        )
    return Verdict("undecided")


def _sides_are_equal(link: Comparison, point: ExactPoint) -> bool:
    # SymPy takes half a second to load, and few claims come this far.
    from replicert_proofs.engine.refute.cancellation import cancels

    return cancels(replaced(link.gap, point))


def _with_exact_zeros(link: Comparison, point: ExactPoint) -> Comparison:
    from replicert_proofs.engine.refute.cancellation import zeroed

    left, right = (zeroed(replaced(side, point)) for side in (link.left, link.right))
    unchanged = (left, right) == (replaced(link.left, point), replaced(link.right, point))
    return link if unchanged else Comparison(left, link.relation, right)


def _shown(value: Value) -> str:
    if isinstance(value, Fraction) and max(abs(value.numerator), value.denominator) < 10**6:
        return str(value)
    return str(libmp.to_str(enclosed(value).mid._mpi_[0], 8))
