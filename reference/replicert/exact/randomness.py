"""Shared randomness: a seed and a stream's name give uniform numbers, through SHA-256.

This map is frozen. The manual's page on shared randomness specifies it, and test vectors pin it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from hashlib import sha256
from itertools import count
from numbers import Integral

from replicert import limits
from replicert.errors import InputError, quoted
from replicert.exact.enclosure import Ball, refinements
from replicert.exact.numbers import digits_in

_DOMAIN = b"replicert/1"
_DIGIT_BITS = 256


def checked_seed(seed: object) -> int:
    """Read a seed, which is any integer."""
    if seed is None:
        raise InputError(
            "A seed is needed, because two runs are replicable only if they share their random "
            "numbers: draw an integer at random before seeing the data, and give it to both."
        )
    if isinstance(seed, bool) or not isinstance(seed, Integral):
        raise InputError(f"seed is {quoted(seed)}, but must be an integer.")
    limits.NUMBER_DIGITS.check(digits_in(int(seed)), "seed")
    return int(seed)


def _word(number: int) -> bytes:
    return number.to_bytes(8, "big")


@dataclass(frozen=True)
class Uniform:
    """A uniform real number in [0, 1], whose digits are hashed as they are needed.

    It has no last digit, so it is at most x with probability exactly x, however small x is.
    """

    message: bytes

    def digit(self, place: int) -> bytes:
        """One digit in base 2^256, most significant byte first."""
        return sha256(self.message + _word(place)).digest()

    def _prefixes(self) -> Iterator[tuple[int, int]]:
        """Pairs (a, b) with the number in [a / 2^b, (a + 1) / 2^b], ever narrower."""
        digits = 0
        for place in count():
            digits = digits << _DIGIT_BITS | int.from_bytes(self.digit(place), "big")
            yield digits, _DIGIT_BITS * (place + 1)

    def ends(self, bits: int) -> tuple[Fraction, Fraction]:
        """Ends that enclose the number, at most 2^-bits apart."""
        digits, known = next(pair for pair in self._prefixes() if pair[1] >= bits)
        return Fraction(digits, 1 << known), Fraction(digits + 1, 1 << known)

    def at_most(self, bound: Fraction) -> bool:
        """Whether the number is at most `bound`."""
        top, bottom = bound.numerator, bound.denominator
        return next(
            digits * bottom < top << bits
            for digits, bits in self._prefixes()
            if not digits * bottom < top << bits < (digits + 1) * bottom
        )

    def at_most_real(self, compute: Callable[[], Ball]) -> bool:
        """Whether the number is at most a real number, given as a function that encloses it."""
        return next(
            self.at_most(ends.lower)
            for ends in refinements(compute)
            if self.at_most(ends.lower) == self.at_most(ends.upper)
        )

    def below(self, size: int) -> int:
        """The floor of `size` times the number: exactly uniform on `range(size)`."""
        return next(
            digits * size >> bits
            for digits, bits in self._prefixes()
            if digits * size >> bits == ((digits + 1) * size - 1) >> bits
        )

    def __float__(self) -> float:
        """The first 53 bits, so always below 1."""
        return (int.from_bytes(self.digit(0)[:7], "big") >> 3) / 2**53


class Stream:
    """The numbers 0, 1, 2, … of one named stream under one seed.

    A number is found by its index, so no run's data can shift what another run sees.

    >>> float(Stream(0, "threshold").number(0)) == float(Stream(0, "threshold").number(0))
    True
    """

    def __init__(self, seed: object, name: str) -> None:
        fields = (_DOMAIN, str(checked_seed(seed)).encode(), name.encode())
        self._prefix = b"".join(_word(len(field)) + field for field in fields)

    def number(self, index: int = 0) -> Uniform:
        return Uniform(self._prefix + _word(index))

    def __iter__(self) -> Iterator[Uniform]:
        return map(self.number, count())


def threshold(seed: object) -> Uniform:
    """The shared number of a canonical tester, which accepts when this is at most h."""
    return Stream(seed, "threshold").number(0)
