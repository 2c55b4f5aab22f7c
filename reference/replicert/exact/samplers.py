"""Exact draws from laws on the integers, from a stream of uniform numbers."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial

from flint import arb

from replicert.exact.enclosure import Ball, ball, precision
from replicert.exact.randomness import Uniform


def log_concave(
    relative: Callable[[int], Ball], mode: int, width: int, numbers: Iterator[Uniform]
) -> int:
    """A draw from a log-concave law, where `relative(k)` encloses P(k) / P(`mode`).

    This is rejection sampling. `width` is doubled until the law halves within it on both sides.
    It is then at most 2^-j times its peak from j widths on, which is the proposal's shape.
    """

    def halves(value: int) -> bool:
        # A proof at one fixed precision, so that the width is the same on every machine.
        with precision(192):
            return bool(relative(value) < ball(Fraction(1, 2)))

    def chance_of_keeping(value: int, block: int) -> Ball:
        return relative(value) * 2**block

    while not (halves(mode - width) and halves(mode + width)):
        width *= 2
    while True:
        block = 0
        while next(numbers).below(2):
            block += 1
        side, offset = divmod(next(numbers).below(2 * width), width)
        distance = block * width + offset
        value = mode - 1 - distance if side else mode + distance
        if next(numbers).at_most_real(partial(chance_of_keeping, value, block)):
            return value


def poisson(mean: int, numbers: Iterator[Uniform]) -> int:
    """A draw from the Poisson law whose mean is a whole number from 1 to 10³⁰, in constant time."""

    def relative(value: int) -> Ball:
        if value < 0:
            return arb(0)
        factorials = arb(mean + 1).lgamma() - arb(value + 1).lgamma()
        return (factorials + (value - mean) * arb(mean).log()).exp()

    return log_concave(relative, mean, 1 + math.isqrt(2 * mean), numbers)
