"""Writes the negation of a goal in SMT-LIB, with a number standing for each atom.

Nothing is ever divided: the sign of a quotient is the sign of a product, and each denominator
is stated to be non-zero, as it is wherever the goal says anything.
"""

import math
from collections.abc import Iterable
from fractions import Fraction

from replicert_proofs.engine.algebra.factoring import factors
from replicert_proofs.engine.algebra.forms import Atom, Exponent, Form, Rational
from replicert_proofs.engine.prove import facts
from replicert_proofs.engine.prove.goals import Condition, Goal

_LARGEST_DEGREE = 64
_LARGEST_ROOT = 12
_OPERATORS = {">": ">", ">=": ">=", "==": "=", "!=": "distinct"}


class Encoding:
    """If the script cannot be satisfied, the goal holds. If it is `exact`, the converse too."""

    def __init__(self, goal: Goal, extra: Iterable[facts.Clause] = ()) -> None:
        clauses = [(goal.condition.negated(),), *((c,) for c in goal.region.conditions), *extra]
        clauses += [clause for atom in goal.atoms for clause in facts.definitions(atom)]
        self.exact = all(atom.kind in facts.ALGEBRAIC for atom in goal.atoms)
        self.symbols: dict[str, str] = {}
        self._lines: dict[str, None] = {}
        self._roots = _root_degrees(condition.form for clause in clauses for condition in clause)
        self._whole = [self._value(a) for a in goal.atoms if goal.region.is_whole(a.form)]
        for form in (
            *goal.forms,
            *(p for a in goal.atoms if a.kind in facts.ALGEBRAIC for p in a.arguments),
        ):
            self._state_domain(form)
        for clause in clauses:
            self._state(f"(or false {' '.join(map(self._condition, clause))})")

    @property
    def has_integers(self) -> bool:
        return bool(self._whole)

    def script(self, integers: bool) -> str:
        """With `integers` false, whole numbers are let range over the reals."""
        lines = [f"(declare-const {symbol} Real)" for symbol in self.symbols.values()]
        lines += [f"(assert {line})" for line in self._lines]
        for count, symbol in enumerate(self._whole if integers else ()):
            lines.append(f"(declare-const n{count} Int) (assert (= {symbol} (to_real n{count})))")
        return "\n".join(lines)

    def _state(self, line: str) -> None:
        self._lines[line] = None

    def _state_domain(self, form: Form) -> None:
        for monomial in form.terms:
            for atom, exponent in monomial:
                if exponent < 0:
                    self._state(f"(distinct {self._value(atom)} 0.0)")
                if exponent % 1:
                    self._state(f"(>= {self._value(atom)} 0.0)")

    def _condition(self, condition: Condition) -> str:
        found = factors(condition.form)
        parts = [_number((found.scale > 0) - (found.scale < 0))]
        for base, exponent in found.powers:
            parts += [self._polynomial(base)] * (1 if exponent % 2 else 2)
        return f"({_OPERATORS[condition.relation]} (* 1.0 {' '.join(parts)}) 0.0)"

    def _polynomial(self, form: Form) -> str:
        terms = (
            f"(* 1.0 {' '.join([_number(c), *(self._power(*pair) for pair in monomial)])})"
            for monomial, c in sorted(form.terms.items())
        )
        return f"(+ 0.0 {' '.join(terms)})"

    def _symbol(self, key: str) -> str:
        return self.symbols.setdefault(key, f"x{len(self.symbols)}")

    def _value(self, atom: Atom) -> str:
        return self._polynomial(atom.arguments[0]) if atom.kind == "group" else self._symbol(atom)

    def _power(self, atom: Atom, exponent: Exponent) -> str:
        value, degree = self._value(atom), self._roots.get(atom, 1)
        if exponent % 1 == 0 and 0 < exponent <= _LARGEST_DEGREE:
            return " ".join([value] * int(exponent))
        count = Fraction(exponent * degree)
        if degree > _LARGEST_ROOT or not 0 < count <= _LARGEST_DEGREE or count % 1:
            return self._opaque(atom, exponent)
        root = self._symbol(f"{atom}^1/{degree}")
        self._state(f"(and (>= {root} 0.0) (= {value} (* 1.0 {' '.join([root] * degree)})))")
        return " ".join([root] * int(count))

    def _opaque(self, atom: Atom, exponent: Exponent) -> str:
        """A power of too high a degree, of which only the sign is kept."""
        self.exact = False
        value, symbol = self._value(atom), self._symbol(f"{atom} to the {exponent}")
        self._state(f"(=> (> {value} 0.0) (> {symbol} 0.0))")
        if exponent > 0:
            self._state(f"(=> (= {value} 0.0) (= {symbol} 0.0))")
        return symbol


def _root_degrees(forms: Iterable[Form]) -> dict[Atom, int]:
    degrees: dict[Atom, int] = {}
    bases = [base for form in forms for base, _ in factors(form).powers]
    inner = [a.arguments[0] for base in bases for a in base.all_atoms if a.kind == "group"]
    for form in bases + inner:
        for monomial in form.terms:
            for atom, exponent in monomial:
                degrees[atom] = math.lcm(degrees.get(atom, 1), exponent.denominator)
    return degrees


def _number(value: Rational) -> str:
    text = f"(/ {abs(value.numerator)}.0 {value.denominator}.0)"
    return f"(- {text})" if value < 0 else text
