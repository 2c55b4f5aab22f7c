"""Trades a counterexample for one with short fractions, which is easier to check elsewhere."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction

from flint import ctx

from replicert.exact.numbers import to_text
from replicert_proofs.engine.algebra.calculus import roots
from replicert_proofs.engine.algebra.forms import Intractable, Rational, fraction
from replicert_proofs.engine.algebra.translation import form_of
from replicert_proofs.engine.language.claims import Claim
from replicert_proofs.engine.language.tree import Expression, Number, number, text_of
from replicert_proofs.engine.numeric.intervals import exact_end
from replicert_proofs.engine.numeric.points import Point
from replicert_proofs.engine.prove.samples import simplest_near
from replicert_proofs.engine.refute.verdict import ExactPoint

_LONGEST_PLAIN_NUMBER = 24
_DIGITS_TO_TRY = (3, 6, 10, 30, 100, 300)
_BITS = 1_200


def plainer(claim: Claim, point: ExactPoint, fails: Callable[[ExactPoint], bool]) -> ExactPoint:
    """The point, or a plainer one that `fails` accepts."""
    for digits in _DIGITS_TO_TRY if any(map(_is_awkward, point.values())) else ():
        with suppress(Intractable):
            near = {n: _near(v, digits)[0] if _is_awkward(v) else v for n, v in point.items()}
            if all(_size(near[n]) <= _size(point[n]) for n in point) and fails(near):
                point = near
                break
    # On a boundary, each variable has to be rounded to its own side.
    for name in point:
        with suppress(Intractable):
            others = ({**point, name: value} for value in _rivals(claim, name, point[name]))
            point = next(filter(fails, others), point)
    return point


def written(value: Expression) -> str:
    """The value as text, with an exponent if that makes a long number shorter."""
    text = text_of(value)
    if isinstance(value, Number) and len(text) > _LONGEST_PLAIN_NUMBER:
        decimal = re.sub(r"^(-?\d*?)(0+)$", lambda m: f"{m[1]}e{len(m[2])}", text)
        return min(text, decimal, to_text(value.value), key=len)
    return text


def _is_awkward(value: Expression) -> bool:
    return _size(value) > (False, _LONGEST_PLAIN_NUMBER)


def _size(value: Expression) -> tuple[bool, int]:
    return not isinstance(value, Number), len(written(value))


def _rivals(claim: Claim, name: str, value: Expression) -> Iterator[Number]:
    for digits in _DIGITS_TO_TRY if _is_awkward(value) else ():
        yield from (near for near in _near(value, digits) if _size(near) < _size(value))
    if not isinstance(value, Number):
        yield from _rational_zeros(claim, name)


def _near(value: Expression, digits: int) -> list[Number]:
    """Numbers that share about that many digits with it: a fraction, and a decimal on each side."""
    with ctx.workprec(_BITS):
        centre: Rational = exact_end(Point({}).value(form_of(value)))
    if centre is None:
        raise Intractable
    simplest = fraction(simplest_near(centre, abs(centre) / 10**digits))
    decade = int((centre.p.bit_length() - centre.q.bit_length()) * math.log10(2))
    unit = Fraction(10) ** (decade - digits)
    below = fraction(centre) // unit * unit
    return [number(near) for near in (simplest, below, below + unit)]


def _rational_zeros(claim: Claim, name: str) -> Iterator[Number]:
    """Where the sides touch or a denominator vanishes: failures that no rounding comes upon."""
    for gap in (form_of(link.gap) for link in claim.conclusions):
        for form in (gap, *(atom.base for atom, exponent in gap.all_powers if exponent < 0)):
            values = (root.rational for root in roots(form, name))
            yield from (number(fraction(value)) for value in values if value is not None)
