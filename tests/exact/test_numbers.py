from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from replicert.errors import InputError, LimitError, ReplicertWarning
from replicert.exact import numbers


@pytest.mark.parametrize(
    ("given_value", "value"),
    [
        ("0.1", Fraction(1, 10)),
        (" 1/3 ", Fraction(1, 3)),
        ("1e-6", Fraction(1, 10**6)),
        (".5", Fraction(1, 2)),
        (0.07, Fraction(7, 100)),
        (np.float64(0.07), Fraction(7, 100)),
        (np.float32(0.07), Fraction(7, 100)),
        (np.int64(3), 3),
        (Decimal("0.25"), Fraction(1, 4)),
    ],
)
def test_a_parameter_is_read_exactly(given_value, value):
    assert numbers.exact(given_value, "x") == value


@pytest.mark.parametrize(
    "bad", ["nan", "inf", float("nan"), "", "1/0", "0,5", "1_000", "٣", "2**3", True, None, [1]]
)
def test_what_is_no_finite_number_is_refused_by_name(bad):
    with pytest.raises(InputError, match=r"^rho is .* must be a finite number"):
        numbers.exact(bad, "rho")


@pytest.mark.parametrize(
    "huge",
    ["1e-999999999", "1" * 5000, Decimal("1e999999"), 10**5000],
    ids=["exponent", "digits", "decimal", "integer"],
)
def test_an_absurd_number_is_refused_before_it_is_built(huge):
    with pytest.raises(LimitError, match="the limit is"):
        numbers.exact(huge, "delta")


@given(st.text(alphabet="0123456789.eE+-/ _x", max_size=8))
def test_any_text_is_refused_or_read_as_fraction_reads_it(text):
    try:
        value = numbers.exact(text, "x")
    except InputError:
        return
    assert value == Fraction(text.replace(" ", ""))


def test_a_datum_counts_at_its_binary_value():
    assert numbers.binary_value(0.1, "x") == Fraction(3602879701896397, 2**55)
    with pytest.raises(InputError, match="finite"):
        numbers.binary_value(float("inf"), "x")


def test_weights_are_divided_by_their_sum():
    assert numbers.distribution([1 / 3] * 3, "q") == (Fraction(1, 3),) * 3
    assert numbers.distribution([20, 0, 60], "q") == (Fraction(1, 4), 0, Fraction(3, 4))
    with pytest.warns(ReplicertWarning, match=r"sum to 0\.9,"):
        assert numbers.distribution(["0.3", "0.6"], "q") == (Fraction(1, 3), Fraction(2, 3))


@pytest.mark.parametrize("weights", [[], [0, 0], [2, -1]])
def test_weights_that_are_no_distribution_are_refused(weights):
    with pytest.raises(InputError, match="weight"):
        numbers.distribution(weights, "q")


def test_weights_with_an_enormous_common_denominator_are_refused():
    with pytest.raises(LimitError, match="decimals"):
        numbers.distribution([Fraction(1, k) for k in range(1, 6000)], "q")


@given(st.fractions(), st.integers(-40, 40), st.integers(1, 9))
def test_rounding_goes_the_safe_way_and_not_far(number, exponent, digits):
    number *= Fraction(10) ** exponent
    low, high = numbers.round_down(number, digits), numbers.round_up(number, digits)
    assert low <= number <= high
    assert high - low <= abs(number) * Fraction(10) ** (1 - digits) * Fraction(1001, 1000)


@given(st.fractions(), st.integers(-40, 40))
def test_text_reads_back(number, exponent):
    number *= Fraction(10) ** exponent
    assert Fraction(numbers.to_text(number)) == number
