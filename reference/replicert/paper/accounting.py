"""Turning proved bounds into the sizes and guarantees that a plan reports."""

from collections.abc import Callable
from fractions import Fraction

from replicert import limits
from replicert.exact.enclosure import Ball, ball, ceiling, refinements
from replicert.exact.numbers import digits_in, round_down, round_up
from replicert.problems.base import Problem
from replicert.problems.guarantees import Guarantee
from replicert.problems.tester import Rule, Tester

# Two runs disagree only if one of them goes wrong, so a chance of that is charged to ρ for each.
RUNS = 2

# A proved error can be as small as exp(-1/ρ), which no fraction should spell out.
_LEAST_REPORTED = Fraction(1, 10**300)
_TRACE_DIGITS = 12


def ceiling_of_log(factor: Fraction | int, argument: Fraction | int) -> int:
    """The ceiling of `factor` × ln(`argument`), for an argument above 1.

    >>> ceiling_of_log(8, 20)
    24
    """
    return ceiling(lambda: ball(factor) * ball(argument).log())


def reported(bound: Callable[[], Ball], promised: Fraction) -> Fraction:
    """A short upper bound on `bound`, which the plan was sized to keep at or below `promised`.

    Rounding never takes it past the promise. A bound that truly passes it is reported as it is.
    """
    ends = next(refinements(bound))
    rounded = round_up(max(ends.upper, _LEAST_REPORTED))
    return rounded if ends.lower > promised else min(promised, rounded)


def for_trace(value: Fraction) -> Fraction:
    """A value cut to 12 digits. Decisions use the exact one, which may have thousands."""
    return round_down(value, _TRACE_DIGITS)


def for_digest(value: Fraction | int) -> str:
    """A value written exactly. Base 16 has no limit on length, as Python's base 10 has."""
    return f"{value.numerator:#x}/{value.denominator:#x}"


def certified(problem: Problem, rule: Rule, guarantee: Guarantee) -> Tester:
    """A paper-mode tester, unless its size is too long a number to write down."""
    limits.NUMBER_DIGITS.check(
        digits_in(guarantee.samples), "The plan's size", "ask for a larger rho or gap"
    )
    return Tester(problem, "paper", rule, guarantee)
