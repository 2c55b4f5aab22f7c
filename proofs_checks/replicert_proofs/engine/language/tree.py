"""The expression tree. Claims are data: nothing here, or anywhere else, runs one as code."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

_BINDING = ("+", "negative", "*", "reciprocal", "**")


@dataclass(frozen=True)
class Number:
    value: Fraction


@dataclass(frozen=True)
class Name:
    name: str


@dataclass(frozen=True)
class Call:
    """A function of the language, `pi`, `+`, `*`, `**`, `negative` or `reciprocal`."""

    function: str
    arguments: tuple["Expression", ...]


@dataclass(frozen=True)
class Sum:
    """The sum of `term` for `index` from `first` to `last`. A series has no `last`."""

    term: "Expression"
    index: str
    first: "Expression"
    last: "Expression | None"


Expression = Number | Name | Call | Sum


@dataclass(frozen=True)
class Comparison:
    """`left` against `right`, by one of `<`, `<=`, `==` and `!=`."""

    left: Expression
    relation: str
    right: Expression

    @property
    def gap(self) -> Expression:
        """The right side less the left."""
        return call("+", self.right, call("negative", self.left))


def call(function: str, *arguments: Expression) -> Call:
    return Call(function, arguments)


def number(value: int | Fraction) -> Number:
    return Number(Fraction(value))


def children(node: Expression) -> tuple[Expression, ...]:
    if isinstance(node, Sum):
        return (node.term, node.first) + (() if node.last is None else (node.last,))
    return node.arguments if isinstance(node, Call) else ()


def walk(node: Expression) -> Iterator[Expression]:
    """The node and all that lies under it."""
    pending = [node]
    while pending:
        yield (node := pending.pop())
        pending.extend(children(node))


def free_names(node: Expression) -> set[str]:
    """The variables of an expression. The parser lets no index hide a variable."""
    nodes = list(walk(node))
    indices = {part.index for part in nodes if isinstance(part, Sum)}
    return {part.name for part in nodes if isinstance(part, Name)} - indices


def replaced(node: Expression, values: Mapping[str, Expression]) -> Expression:
    """The expression with `values` in place of some variables."""
    if isinstance(node, Name):
        return values.get(node.name, node)
    if isinstance(node, Call):
        return Call(node.function, tuple(replaced(part, values) for part in node.arguments))
    if isinstance(node, Sum):
        last = None if node.last is None else replaced(node.last, values)
        return Sum(replaced(node.term, values), node.index, replaced(node.first, values), last)
    return node


def text_of(node: Expression) -> str:
    """The expression in the claims language.

    >>> less = call("+", Name("y"), call("negative", Name("x")))
    >>> text_of(call("exp", call("*", number(-2), call("reciprocal", less))))
    'exp(-2/(y - x))'
    """
    if isinstance(node, Number):
        return str(node.value)
    if isinstance(node, Name):
        return node.name.rstrip("'")
    if isinstance(node, Sum):
        last = "oo" if node.last is None else text_of(node.last)
        index = text_of(Name(node.index))
        return f"sum({text_of(node.term)}, {index}, {text_of(node.first)}, {last})"
    parts = node.arguments
    match node.function:
        case "+":
            return " + ".join(_operand(part, "+") for part in parts).replace(" + -", " - ")
        case "*":
            rest = (_operand(part, "negative") for part in parts[1:])
            return _operand(parts[0], "+") + "".join(_times(text) for text in rest)
        case "negative":
            return "-" + _operand(parts[0], "+")
        case "reciprocal":
            return "1/" + _operand(parts[0], "reciprocal")
        case "**":
            return "**".join(_operand(part, "**") for part in parts)
    return f"{node.function}({', '.join(map(text_of, parts))})" if parts else node.function


def _times(factor: str) -> str:
    return factor[1:] if factor.startswith("1/") else "*" + factor


def _operand(node: Expression, loosest: str) -> str:
    """The text, in brackets unless the node binds more tightly than the operator `loosest`."""
    operator = node.function if isinstance(node, Call) else ""
    if isinstance(node, Number) and (node.value < 0 or node.value.denominator > 1):
        operator = "negative" if node.value < 0 else "*"
    bare = operator not in _BINDING or _BINDING.index(operator) > _BINDING.index(loosest)
    return text_of(node) if bare else f"({text_of(node)})"
