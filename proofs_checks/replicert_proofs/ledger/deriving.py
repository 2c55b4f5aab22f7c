"""Replace `E`, `Var`, `Cov` and `D` (a derivative) in a step by what SymPy derives.

The text is parsed and translated node by node; it is never run.
"""

import ast
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import sympy
from sympy import Expr, Symbol
from sympy.printing.str import StrPrinter

from replicert.errors import InputError, quoted
from replicert_proofs.ledger.laws import Law, law_named

DERIVED = frozenset({"E", "Var", "Cov", "D"})

_OPERATORS: dict[type[ast.AST], Callable[..., Expr]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
}
# These stay opaque to SymPy, which would otherwise rewrite them by rules of its own.
_OPAQUE = frozenset({"abs", "min", "max", "floor", "ceil", "binomial", "factorial"})
_SMOOTH = {"sqrt": sympy.sqrt, "log": sympy.log, "exp": sympy.exp}


class _ClaimPrinter(StrPrinter):  # type: ignore[misc]
    def _print_Exp1(self, _: Expr) -> str:
        return "exp(1)"

    def _print_Abs(self, value: Expr) -> str:
        return f"abs({self.doprint(value.args[0])})"


def derive(text: str, random: Mapping[str, str]) -> str:
    """Rewrite `text` in the plain claims language. `random` gives independent variables' laws.

    >>> derive("Var(X/s) <= 1", {"X": "binomial(s, p)"})
    '(-p*(p - 1)/s) <= 1'
    """
    laws = [_law(names, law) for names, law in random.items()]
    source = text.encode()  # the parser's columns count bytes
    for call in reversed(_outermost_derivations(_parse(text))):
        value = _Translator(text, laws).expression(call)
        if any(value.has(*variables) for variables, _ in laws):
            raise InputError(f"{quoted(ast.unparse(call))} still depends on a random variable.")
        written = f"({_ClaimPrinter().doprint(value)})".encode()
        source = source[: call.col_offset] + written + source[call.end_col_offset :]
    return source.decode()


@dataclass(frozen=True)
class _Translator:
    text: str
    laws: list[tuple[list[Symbol], Law]]

    def expression(self, node: ast.expr) -> Expr:
        match node:
            case ast.Constant(value=int() | float()):
                return sympy.Rational(ast.get_source_segment(self.text, node))
            case ast.Name(id=name):
                return Symbol(name, real=True)
            case ast.UnaryOp(op=sign, operand=inner) if type(sign) in _OPERATORS:
                return _OPERATORS[type(sign)](self.expression(inner))
            case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _OPERATORS:
                return _OPERATORS[type(sign)](self.expression(left), self.expression(right))
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
                return self._call(name, [self.expression(argument) for argument in arguments])
        raise InputError(f"{quoted(ast.unparse(node))} cannot stand in a derived quantity.")

    def _call(self, name: str, arguments: list[Expr]) -> Expr:
        match name, arguments:
            case "E", [quantity]:
                return _tidy(self._mean(quantity))
            case "Var", [quantity]:
                return self._covariance(quantity, quantity)
            case "Cov", [first, second]:
                return self._covariance(first, second)
            case "D", [quantity, Symbol() as variable]:
                return sympy.diff(quantity, variable)
            case _, [argument] if name in _SMOOTH:
                return _SMOOTH[name](argument)
            case _, _ if name in _OPAQUE:
                return sympy.Function(name)(*arguments)
        raise InputError(f"{quoted(name)} cannot take {len(arguments)} argument(s) here.")

    def _mean(self, quantity: Expr) -> Expr:
        for variables, law in self.laws:
            if quantity.has(*variables):
                quantity = law(quantity, variables)
        return quantity

    def _covariance(self, first: Expr, second: Expr) -> Expr:
        return _tidy(self._mean(first * second) - self._mean(first) * self._mean(second))


def _tidy(value: Expr) -> Expr:
    return value if value.atoms(sympy.Function) else sympy.factor(value)


def _law(names: str, text: str) -> tuple[list[Symbol], Law]:
    variables = [Symbol(name.strip(), real=True) for name in names.split(",")]
    match _parse(text):
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
            parameters = [_Translator(text, []).expression(argument) for argument in arguments]
            return variables, law_named(name, parameters, len(variables))
    raise InputError(f"the law {quoted(text)} is not of the form name(parameters).")


def _parse(text: str) -> ast.expr:
    try:
        return ast.parse(text, mode="eval").body
    except SyntaxError as error:
        raise InputError(f"{quoted(text)} cannot be parsed: {error.msg}.") from None


def _outermost_derivations(node: ast.AST) -> list[ast.Call]:
    """List them from left to right."""
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in DERIVED:
        return [node]
    return [call for child in ast.iter_child_nodes(node) for call in _outermost_derivations(child)]
