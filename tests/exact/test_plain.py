from fractions import Fraction
from itertools import product
from math import comb, prod

import mpmath
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from replicert.exact import plain

CHANCES = st.fractions(0, 1, max_denominator=12)
TABLES = st.lists(CHANCES, min_size=2, max_size=5)
WIDTH = Fraction(1, 10**9)


@given(TABLES, CHANCES)
def test_values_equal_a_sum_over_all_pairs_of_sequences(h, p):
    runs = [
        (h[sum(flips)], prod(p if flip else 1 - p for flip in flips))
        for flips in product((0, 1), repeat=len(h) - 1)
    ]
    assert plain.acceptance(h, p) == sum(value * chance for value, chance in runs)
    assert plain.disagreement(h, p) == sum(abs(a - b) * u * v for a, u in runs for b, v in runs)


def holds_the_maximum(bounds, polynomial, low, high):
    """Compare with the values at the ends and at the roots of the derivative, to 40 digits."""
    with mpmath.workdps(50):
        roots = polynomial.diff().sqf_part().nroots(n=50) if polynomial.degree() > 1 else []
        points = [low, high, *(x for x in roots if x.is_real and low < x < high)]
        largest = mpmath.mpf(max(polynomial.eval(x) for x in points).evalf(50))
        return -1e-40 <= largest - mpmath.mpmathify(bounds.lower) <= float(bounds.width) + 1e-24


@settings(max_examples=12)
@given(TABLES, CHANCES, CHANCES.filter(bool))
def test_suprema_hold_the_value_at_the_best_critical_point(h, share, high):
    p, flips = sympy.Poly(sympy.Symbol("p")), len(h) - 1
    law = [(sympy.S(x), comb(flips, k) * p**k * (1 - p) ** (flips - k)) for k, x in enumerate(h)]
    splits = plain.worst_disagreement(h, WIDTH)
    assert holds_the_maximum(splits, sum(u * v * abs(a - b) for a, u in law for b, v in law), 0, 1)
    accepts = plain.worst_acceptance(h, share * high, high, WIDTH)
    ends = sympy.S(share * high), sympy.S(high)
    assert holds_the_maximum(accepts, sum(u * a for a, u in law), *ends)
    assert max(splits.width, accepts.width) <= WIDTH
