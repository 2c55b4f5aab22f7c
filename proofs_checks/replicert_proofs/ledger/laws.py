"""The distributions from which moments are derived.

Each is given by its definition (outcomes, a density, or a sum of independent draws), never by a
table of its moments: those are what the ledger checks.
"""

import itertools
from collections.abc import Callable, Sequence
from functools import cache

import sympy
from sympy import Expr, Symbol

from replicert.errors import InputError, quoted

# A law is known by what it does: it averages an expression over its variables.
Law = Callable[[Expr, Sequence[Symbol]], Expr]


def law_named(name: str, parameters: Sequence[Expr], variable_count: int) -> Law:
    """Build the law `name(parameters)` of that many variables."""
    match name, parameters, variable_count:
        case "finite", [_, _, *rest], 1 if len(rest) % 2 == 0:
            return _finite(parameters[::2], parameters[1::2])
        case "bernoulli", [heads], 1:
            return _counts(sympy.Integer(1), [heads])
        case "binomial", [draws, heads], 1:
            return _counts(draws, [heads])
        case "multinomial", [draws, *cells], _ if len(cells) == variable_count:
            return _counts(draws, cells)
        case "poisson", [mean], 1:
            return _poisson(mean)
        case "normal", [mean, variance], 1:
            return _by_moments(lambda power: _normal_moment(mean, variance, power))
        case "uniform", [low, high], 1:
            return _by_moments(lambda power: _uniform_moment(low, high, power))
        case "chi_square", [degrees], 1:
            return _by_moments(lambda power: _chi_square_moment(degrees, power))
    raise InputError(
        f"there is no law {quoted(name)} of {variable_count} variable(s) "
        f"with {len(parameters)} parameter(s)."
    )


def _finite(values: Sequence[Expr], weights: Sequence[Expr]) -> Law:
    if sympy.cancel(sum(weights) - 1) != 0:
        raise InputError(f"the weights {quoted(tuple(weights))} do not add up to 1.")
    return _over_outcomes([((v,), weight) for v, weight in zip(values, weights, strict=True)])


def _over_outcomes(outcomes: Sequence[tuple[Sequence[Expr], Expr]]) -> Law:
    def average(quantity: Expr, variables: Sequence[Symbol]) -> Expr:
        return sum(
            weight * quantity.xreplace(dict(zip(variables, values, strict=True)))
            for values, weight in outcomes
        )

    return average


def _counts(draws: Expr, cells: Sequence[Expr]) -> Law:
    """How often each cell comes up in independent draws. The cells need not be all there are."""
    if draws.is_Integer:
        return _over_outcomes(_count_outcomes(int(draws), cells))
    tilts = [sympy.Dummy() for _ in cells]
    one_draw = 1 + sum(cell * (sympy.exp(t) - 1) for cell, t in zip(cells, tilts, strict=True))

    def moment(*powers: int) -> Expr:
        derivative = sympy.diff(one_draw**draws, *zip(tilts, powers, strict=True))
        return derivative.subs(dict.fromkeys(tilts, 0))

    return _by_moments(moment)


def _count_outcomes(draws: int, cells: Sequence[Expr]) -> list[tuple[Sequence[Expr], Expr]]:
    outcomes: list[tuple[Sequence[Expr], Expr]] = []
    for counts in itertools.product(range(draws + 1), repeat=len(cells)):
        if sum(counts) <= draws:
            pairs = zip((*cells, 1 - sum(cells)), (*counts, draws - sum(counts)), strict=True)
            weight = sympy.prod(cell**count / sympy.factorial(count) for cell, count in pairs)
            outcomes.append(([sympy.Integer(c) for c in counts], sympy.factorial(draws) * weight))
    return outcomes


def _poisson(mean: Expr) -> Law:
    base, count = sympy.Dummy(positive=True), sympy.Dummy(integer=True)
    series = sympy.summation(base**count / sympy.factorial(count), (count, 0, sympy.oo))
    tilt = sympy.Dummy()
    generating = sympy.exp(-mean) * series.subs(base, mean * sympy.exp(tilt))
    polynomial = _by_moments(lambda power: sympy.diff(generating, tilt, power).subs(tilt, 0))

    def average(quantity: Expr, variables: Sequence[Symbol]) -> Expr:
        (variable,) = variables
        if quantity.is_Pow and quantity.exp == variable and not quantity.base.has(variable):
            # With base 0 this is the chance of a count of 0.
            return sympy.exp(-mean) * series.subs(base, mean * quantity.base)
        return polynomial(quantity, variables)

    return average


def _by_moments(moment: Callable[..., Expr]) -> Law:
    def average(quantity: Expr, variables: Sequence[Symbol]) -> Expr:
        try:
            terms = sympy.Poly(quantity, *variables).terms()
        except sympy.PolynomialError:
            raise InputError(f"{quoted(quantity)} is not a polynomial in {variables}.") from None
        return sympy.expand(sum(factor * moment(*powers) for powers, factor in terms))

    return average


@cache
def _standard_normal_moment(power: int) -> Expr:
    x = sympy.Dummy(positive=True)
    half = sympy.integrate(x**power * sympy.exp(-(x**2) / 2), (x, 0, sympy.oo), meijerg=True)
    return sympy.simplify((1 + (-1) ** power) * half / sympy.sqrt(2 * sympy.pi))


def _normal_moment(mean: Expr, variance: Expr, power: int) -> Expr:
    return sum(
        sympy.binomial(power, k)
        * mean ** (power - k)
        * variance ** (k // 2)
        * _standard_normal_moment(k)
        for k in range(0, power + 1, 2)
    )


def _uniform_moment(low: Expr, high: Expr, power: int) -> Expr:
    x = sympy.Dummy()
    return sympy.cancel(sympy.integrate(x**power, (x, low, high)) / (high - low))


def _chi_square_moment(degrees: Expr, power: int) -> Expr:
    """Raise the generating function of one squared standard normal to the power `degrees`."""
    tilt = sympy.Dummy()
    one_square = sum(
        _standard_normal_moment(2 * k) * tilt**k / sympy.factorial(k) for k in range(power + 1)
    )
    return sympy.diff(one_square**degrees, tilt, power).subs(tilt, 0)
