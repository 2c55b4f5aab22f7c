"""Exact numbers in and out: parameters from text, and bounds back to text."""

import math
import re
import warnings
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real

from replicert import limits
from replicert.errors import InputError, ReplicertWarning, quoted

Number = str | int | float | Fraction | Decimal

_DECIMAL = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE]([+-]?\d+))?", re.ASCII)
_RATIO = re.compile(r"([+-]?\d+)\s*/\s*(\d+)", re.ASCII)
_WEIGHT_SUM_TOLERANCE = Fraction(1, 10**6)


def digits_in(number: int) -> int:
    """The number of decimal digits, or one more, found without writing them out."""
    return math.floor(number.bit_length() * math.log10(2)) + 1


def exact(value: object, name: str) -> Fraction:
    """Read a parameter. Text is exact, and a float is read as its shortest decimal.

    >>> exact("1e-3", "delta"), exact("1/3", "p0"), exact(0.07, "rho")
    (Fraction(1, 1000), Fraction(1, 3), Fraction(7, 100))
    """
    if isinstance(value, Rational) and not isinstance(value, bool):
        top, bottom = int(value.numerator), int(value.denominator)
        limits.NUMBER_DIGITS.check(digits_in(top) + digits_in(bottom), name)
        return Fraction(top, bottom)
    if isinstance(value, str | Real | Decimal):
        text = str(value).strip()
        limits.NUMBER_DIGITS.check(len(text), name)
        if decimal := _DECIMAL.fullmatch(text):
            limits.NUMBER_EXPONENT.check(abs(int(decimal[1] or 0)), name)
            return Fraction(text)
        if (ratio := _RATIO.fullmatch(text)) and int(ratio[2]):
            return Fraction(int(ratio[1]), int(ratio[2]))
    raise InputError(
        f"{name} is {quoted(value)}, but must be a finite number such as 0.1, 1/3 or 1e-6."
    )


def exact_within(value: object, name: str, low: int, high: int | None, ends: str) -> Fraction:
    """Read a parameter that must lie in an interval. `ends` is "()", "(]", "[)" or "[]"."""
    number = exact(value, name)
    above = number >= low if ends[0] == "[" else number > low
    below = high is None or (number <= high if ends[1] == "]" else number < high)
    if not (above and below):
        allowed = f"{'at least' if ends[0] == '[' else 'above'} {low}"
        if high is not None:
            allowed += f" and {'at most' if ends[1] == ']' else 'below'} {high}"
        raise InputError(f"{name} is {shown(number)}, but must be {allowed}.")
    return number


def probability_bound(value: object, name: str) -> Fraction:
    """Read a ρ or a δ, which lies strictly between 0 and 1."""
    return exact_within(value, name, 0, 1, "()")


def whole(value: object, name: str, least: int) -> int:
    """Read a whole-number parameter. `1e6` is one."""
    number = exact(value, name)
    if number.denominator != 1 or number < least:
        raise InputError(f"{name} is {shown(number)}, but must be a whole number, {least} or more.")
    return int(number)


def binary_value(value: object, name: str) -> Fraction:
    """Read a datum, or what a function returned: a float counts at its exact binary value."""
    if isinstance(value, Integral):
        return Fraction(int(value))
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    ratio = getattr(value, "as_integer_ratio", None)
    if ratio is None or not math.isfinite(value):  # type: ignore[arg-type]
        raise InputError(f"{name} is {quoted(value)}, but must be a finite number.")
    return Fraction(*ratio())


def distribution(weights: Iterable[object], name: str) -> tuple[Fraction, ...]:
    """Divide weights by their exact sum, and warn if they look like probabilities that miss 1."""
    values = [exact_within(weight, f"a weight of {name}", 0, None, "[)") for weight in weights]
    denominator = 1
    for factor in {value.denominator for value in values}:
        denominator = math.lcm(denominator, factor)
        limits.WEIGHT_DIGITS.check(digits_in(denominator), name, "give the weights as decimals")
    total = sum(values, Fraction(0))
    limits.WEIGHT_DIGITS.check(digits_in(int(total * denominator)), name, "round the weights")
    if total == 0:
        raise InputError(f"{name} has no positive weight, so it is not a distribution.")
    if max(values) < 1 and abs(total - 1) > _WEIGHT_SUM_TOLERANCE:
        warnings.warn(
            f"The weights of {name} sum to {shown(total)}, not 1; each was divided by that sum.",
            ReplicertWarning,
            stacklevel=3,
        )
    return tuple(value / total for value in values)


def round_up(number: Fraction, digits: int = 6) -> Fraction:
    """The least decimal of `digits` significant digits that is at least `number`."""
    if number == 0:
        return number
    magnitude = math.floor(math.log10(abs(number.numerator)) - math.log10(number.denominator))
    unit = Fraction(10) ** (magnitude + 1 - digits)
    return math.ceil(number / unit) * unit


def round_down(number: Fraction, digits: int = 6) -> Fraction:
    """The greatest decimal of `digits` significant digits that is at most `number`."""
    return -round_up(-number, digits)


def to_text(number: Fraction | int) -> str:
    """Write a number exactly, as a decimal where one exists. `Fraction` reads it back.

    >>> [to_text(Fraction(*pair)) for pair in [(3, 8), (1, 3), (398, 1), (1, 10**9)]]
    ['0.375', '1/3', '398', '1e-9']
    """
    places = number.denominator.bit_length()
    digits, remainder = divmod(abs(number.numerator) * 10**places, number.denominator)
    if remainder or number.denominator == 1:
        return _as_ratio(number)
    while digits % 10 == 0:
        digits, places = digits // 10, places - 1
    if places > limits.NUMBER_EXPONENT.most:
        return _as_ratio(number)
    return str(Decimal(f"{'-' if number < 0 else ''}{Decimal(digits)}e-{places}")).lower()


def _as_ratio(number: Fraction | int) -> str:
    # Through Decimal, because `str` refuses an integer of more than 4,300 digits.
    top, bottom = Decimal(int(number.numerator)), Decimal(int(number.denominator))
    return str(top) if bottom == 1 else f"{top}/{bottom}"


def shown(number: Fraction) -> str:
    """Write a number for a message: exactly if that is short, and otherwise roughly."""
    if max(abs(number.numerator), number.denominator) < 10**20:
        return to_text(number)
    return f"about {Decimal(number.numerator) / Decimal(number.denominator):.6g}"
