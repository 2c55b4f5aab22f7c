"""A recursive-descent parser that knows a fixed list of functions and nothing else."""

import difflib
import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from fractions import Fraction

from replicert import limits
from replicert.errors import LimitError, quoted
from replicert_proofs.engine.language.tokens import Token, tokens_of
from replicert_proofs.engine.language.tree import (
    Comparison,
    Expression,
    Name,
    Number,
    Sum,
    call,
    number,
    walk,
)

# The least and the most arguments of each function.
FUNCTIONS = {
    **dict.fromkeys(("sqrt", "log", "exp", "abs", "floor", "ceil", "factorial"), (1, 1)),
    **dict.fromkeys(("log2", "cosh", "sinh", "tanh"), (1, 1)),
    **dict.fromkeys(("min", "max"), (2, math.inf)),
    "binomial": (2, 2),
    "sum": (4, 4),
}
_CONSTANTS = {"pi": call("pi"), "e": call("exp", number(1))}
_RELATIONS = ("<", "<=", "==", "!=", ">=", ">")


@dataclass(frozen=True)
class Range:
    """The values of a variable. An end of `None` is infinite."""

    integer: bool
    low: Expression | None
    high: Expression | None
    low_open: bool
    high_open: bool


class Parser:
    """Reads one piece of text, in which `variables` and `constants` may be named."""

    def __init__(
        self, text: str, variables: Collection[str], constants: Mapping[str, Fraction]
    ) -> None:
        limits.EXPRESSION_LENGTH.check(len(text), "the text", "split the claim")
        self._tokens = tokens_of(text)
        self._at = 0
        self._depth = 0
        self._names: dict[str, Expression] = {
            **_CONSTANTS,
            **{name: number(value) for name, value in constants.items()},
            **{name: Name(name) for name in variables},
        }

    def comparisons(self) -> tuple[Comparison, ...]:
        """The links of a chain such as `a <= b < c`, each turned to read from small to large."""
        links = []
        left = self._sum()
        while relation := self._take(*_RELATIONS):
            right = self._sum()
            if relation.startswith(">"):
                links.append(Comparison(right, relation.replace(">", "<"), left))
            else:
                links.append(Comparison(left, relation, right))
            left = right
        if not links:
            raise self._next.unexpected("an operator or a comparison (<, <=, ==, !=, >=, >)")
        self._finish()
        return tuple(links)

    def range(self) -> Range:
        """An interval such as `(0, 1]` or `int [1, oo)`."""
        integer = bool(self._take("int"))
        opening = self._expect("(", "[", wanted='an interval such as "(0, 1]" or "int [1, oo)"')
        low = None if self._take_infinity("-") else self._sum()
        self._expect(",")
        high = None if self._take_infinity("+") else self._sum()
        closing = self._expect(")", "]")
        self._finish()
        return Range(integer, low, high, opening == "(", closing == ")")

    @property
    def _next(self) -> Token:
        return self._tokens[self._at]

    def _take(self, *texts: str) -> str:
        if self._next.text not in texts:
            return ""
        self._at += 1
        return self._tokens[self._at - 1].text

    def _expect(self, *texts: str, wanted: str = "") -> str:
        if not (found := self._take(*texts)):
            raise self._next.unexpected(wanted or " or ".join(map(repr, texts)))
        return found

    def _finish(self) -> None:
        if self._next.kind != "end":
            raise self._next.unexpected("an operator or the end")

    def _take_infinity(self, sign: str) -> bool:
        start = self._at
        if (self._take("+", "-") or "+") == sign and self._take("oo"):
            return True
        self._at = start
        return False

    def _sum(self) -> Expression:
        terms = [self._product()]
        while sign := self._take("+", "-"):
            term = self._product()
            terms.append(term if sign == "+" else _negative(term))
        return _joined("+", terms)

    def _product(self) -> Expression:
        factors = [self._signed()]
        while sign := self._take("*", "/"):
            factor = self._signed()
            factors.append(factor if sign == "*" else _reciprocal(factor))
        return _joined("*", factors)

    def _signed(self) -> Expression:
        # Every recursion of the grammar passes through here.
        self._depth += 1
        limits.EXPRESSION_DEPTH.check(self._depth, f"at position {self._next.position}, the text")
        if sign := self._take("+", "-"):
            node = self._signed() if sign == "+" else _negative(self._signed())
        else:
            node = self._primary()
            operator = self._next
            if self._take("**"):
                node = _power(node, self._signed(), operator)
        self._depth -= 1
        return node

    def _primary(self) -> Expression:
        token = self._next
        if self._take("("):
            inner = self._sum()
            self._expect(")", wanted="an operator or ')'")
            return inner
        if token.kind not in ("number", "name"):
            raise token.unexpected("a number, a name or '('")
        self._at += 1
        if token.kind == "number":
            return _literal(token)
        if token.text in FUNCTIONS:
            self._expect("(")
            return self._indexed_sum() if token.text == "sum" else self._function(token)
        if token.text not in self._names:
            raise token.error(f"the name {quoted(token.text)} is unknown; {self._remedy(token)}")
        return self._names[token.text]

    def _remedy(self, token: Token) -> str:
        if token.text in ("oo", "inf", "infinity"):
            return "infinity is oo, and it may only end an interval or a sum"
        if self._next.text == "(":
            return f"the functions are {', '.join(sorted(FUNCTIONS))}"
        close = difflib.get_close_matches(token.text, self._names, 1)
        return "give it a range in for_all" + (f", or write {close[0]}" if close else "")

    def _function(self, token: Token) -> Expression:
        arguments = [self._sum()]
        while self._take(","):
            arguments.append(self._sum())
        self._expect(")", wanted="an operator, ',' or ')'")
        least, most = FUNCTIONS[token.text]
        if not least <= len(arguments) <= most:
            count = f"{least} or more" if most > least else str(least)
            raise token.error(f"{token.text} takes {count} argument(s), not {len(arguments)}")
        return _spelt_out(token, arguments)

    def _indexed_sum(self) -> Sum:
        index = self._index_ahead()
        outer = self._names
        # A prime cannot be typed, so an index never collides with a name outside its sum.
        hidden = outer.get(index)
        inner = (hidden.name if isinstance(hidden, Name) else index) + "'"
        self._names = {**outer, index: Name(inner)}
        term = self._sum()
        self._names = outer
        for text in (",", index, ","):
            self._expect(text)
        first = self._sum()
        self._expect(",")
        last = None if self._take_infinity("+") else self._sum()
        self._expect(")")
        return Sum(term, inner, first, last)

    def _index_ahead(self) -> str:
        """The index of the sum being read, which is used in the term before it is named."""
        depth = 0
        for at in range(self._at, len(self._tokens) - 1):
            token, after = self._tokens[at], self._tokens[at + 1]
            depth += (token.text == "(") - (token.text == ")")
            if depth < 0 or (depth == 0 and token.text == ","):
                if depth == 0 and after.kind == "name" and not is_reserved(after.text):
                    return after.text
                break
        raise self._next.error("a sum is written sum(term, k, first, last), where k is a name")


def is_reserved(name: str) -> bool:
    return name in FUNCTIONS or name in ("oo", "int")


def _literal(token: Token) -> Number:
    subject = f"at position {token.position}, the number"
    limits.NUMBER_DIGITS.check(len(token.text), subject)
    limits.NUMBER_EXPONENT.check(abs(int(token.text.lower().partition("e")[2] or 0)), subject)
    return Number(Fraction(token.text))


def _negative(node: Expression) -> Expression:
    return Number(-node.value) if isinstance(node, Number) else call("negative", node)


def _reciprocal(node: Expression) -> Expression:
    if isinstance(node, Number) and node.value:
        return Number(1 / node.value)
    return call("reciprocal", node)


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _joined(operator: str, parts: list[Expression]) -> Expression:
    if len(parts) == 1:
        return parts[0]
    values = [part.value for part in parts if isinstance(part, Number)]
    limits.POWER_BITS.check(sum(map(_bits, values)), "the arithmetic")
    if len(values) < len(parts):
        return call(operator, *parts)
    return number(sum(values) if operator == "+" else math.prod(values))


def _power(base: Expression, exponent: Expression, operator: Token) -> Expression:
    if base == _CONSTANTS["e"]:
        return call("exp", exponent)
    if isinstance(exponent, Number):
        size = max(_bits(base.value) - 1, 1) if isinstance(base, Number) else 1
        try:
            limits.POWER_BITS.check(size * int(abs(exponent.value)), "the text")
        except LimitError as error:
            raise LimitError(
                f"at position {operator.position}, {str(error)[:-1]}; compare logarithms instead."
            ) from None
        if isinstance(base, Number) and base.value and exponent.value.denominator == 1:
            return Number(base.value**exponent.value.numerator)
    return call("**", base, exponent)


def _spelt_out(token: Token, arguments: list[Expression]) -> Expression:
    """A call, with the functions that are only abbreviations written in terms of the others."""
    x = arguments[0]
    if token.text == "log2":
        return call("*", call("log", x), _reciprocal(call("log", number(2))))
    if token.text == "tanh":
        denominator = call("+", call("exp", call("*", number(2), x)), number(1))
        return call("+", number(1), call("*", number(-2), _reciprocal(denominator)))
    if token.text in ("cosh", "sinh"):
        # The argument is written twice, so nesting doubles the tree at each level.
        limits.EXPRESSION_LENGTH.check(2 * sum(1 for _ in walk(x)), f"written out, {token.text}")
        falling = call("exp", _negative(x))
        both = call("+", call("exp", x), falling if token.text == "cosh" else _negative(falling))
        return call("*", Number(Fraction(1, 2)), both)
    return call(token.text, *arguments)
