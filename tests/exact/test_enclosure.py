from fractions import Fraction

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from replicert.exact.enclosure import (
    UndecidedError,
    ball,
    ceiling,
    enclose,
    is_positive,
    precision,
    upper,
)


@pytest.mark.parametrize("name", ["exp", "log", "sqrt"])
@given(st.fractions(Fraction(1, 1000), 50, max_denominator=10**6), st.integers(8, 100))
def test_an_enclosure_holds_the_value_that_mpmath_finds(name, number, bits):
    with precision(bits):
        ends = enclose(getattr(ball(number), name)())
    with mpmath.workprec(600):
        value = getattr(mpmath, name)(mpmath.mpf(number.numerator) / number.denominator)
        low, high = (mpmath.mpf(x.numerator) / x.denominator for x in (ends.lower, ends.upper))
        assert low <= value <= high


def test_numbers_closer_than_floats_can_tell_are_ordered():
    tiny = Fraction(1, 10**60)
    assert is_positive(lambda: ball(tiny).exp() - 1 - ball(tiny))
    assert not is_positive(lambda: ball(1 + tiny).log() - ball(tiny))
    assert ceiling(lambda: ball(10**80 + 1).sqrt()) == 10**40 + 1


def test_an_inexact_zero_is_left_undecided():
    with pytest.raises(UndecidedError):
        is_positive(lambda: ball(2).sqrt() ** 2 - 2)


def test_an_unbounded_ball_certifies_nothing():
    with pytest.raises(UndecidedError):
        upper(ball(-1).log())


def test_a_far_tail_keeps_a_positive_bound_of_modest_length():
    bound = upper(ball(-(10**12)).exp())
    assert 0 < bound < Fraction(1, 10**1000)
    assert bound.denominator.bit_length() < 10**5
