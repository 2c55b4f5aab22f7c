"""The provers' algebra, against the evaluator and against plain numerical approximation."""

import random
from contextlib import suppress
from fractions import Fraction

import pytest
from flint import arb, ctx, fmpq

from replicert_proofs.engine.algebra.calculus import derivative, is_smooth_in
from replicert_proofs.engine.algebra.factoring import base_power, factors
from replicert_proofs.engine.algebra.forms import Intractable, constant, product, rational
from replicert_proofs.engine.algebra.functions import substituted
from replicert_proofs.engine.algebra.series import Approach, limit
from replicert_proofs.engine.algebra.summation import Summand, closed_form
from replicert_proofs.engine.algebra.translation import form_of
from replicert_proofs.engine.language.tree import text_of
from replicert_proofs.engine.numeric.intervals import Enclosure, Interval
from replicert_proofs.engine.numeric.points import Point
from replicert_proofs.engine.refute.enclosures import Undecided, Undefined, ends, iv
from replicert_proofs.engine.refute.evaluator import evaluate
from tests.engine.corpus import claim
from tests.engine.random_claims import expression

VALUES = [Fraction(n, 4) for n in (-9, -4, -1, 0, 1, 2, 4, 7)]


@pytest.fixture(autouse=True)
def _precision():
    iv.prec = 256
    with ctx.workprec(256):
        yield


def tree(text):
    return claim(f"x y k n: (-oo, oo) | {text} == 0").conclusions[0].left


def defined_cases(count):
    """Random forms, each with a point at which the evaluator gives its expression a value."""
    generator = random.Random(1)
    while count:
        node = tree(expression(generator, ["x", "y"], 4))
        point = {name: generator.choice(VALUES) for name in "xy"}
        try:
            low, high = (arb(rational(end)) for end in ends(evaluate(node, point)))
        except (Undefined, Undecided):
            continue
        count -= 1
        yield form_of(node), {k: rational(v) for k, v in point.items()}, low.union(high)


def test_forms_their_factors_and_their_substitutions_keep_the_value():
    finite = 0
    for form, values, value in defined_cases(400):
        found = factors(form)
        factored = product(base_power(*pair) for pair in found.powers) * constant(found.scale)
        partly = substituted(form, {"x": constant(values["x"])})
        balls = [Point(values).value(same) for same in (form, factored, partly)]
        assert all(ball.overlaps(value) for ball in balls), form
        finite += all(ball.is_finite() for ball in balls)
    assert finite > 380


def test_the_text_of_an_expression_reads_back_with_the_same_value():
    generator = random.Random(3)
    for _ in range(300):
        node = tree(expression(generator, ["x", "(-y)", "(-3/2)", "(1/x)"], 3))
        with suppress(Intractable):
            assert form_of(node) == form_of(tree(text_of(node))), text_of(node)


def test_an_enclosure_over_a_box_holds_the_value():
    generator, tight = random.Random(2), 0
    for form, values, value in defined_cases(400):
        reach = [arb(generator.choice(["0", "0.125", "1", "inf"])) for _ in range(2)]
        box = {k: Interval(arb(v) - reach[0], arb(v) + reach[1]) for k, v in values.items()}
        enclosure = Enclosure(box).of(form)
        assert not (value < enclosure.low or value > enclosure.high), (form, box)
        tight += enclosure.is_finite
    assert tight > 100


def test_a_derivative_is_the_limit_of_difference_quotients():
    step, compared = fmpq(1, 2**80), 0
    for form, values, _ in defined_cases(300):
        box = {k: Interval.around(arb(v) + arb(0, 1e-9)) for k, v in values.items()}
        if is_smooth_in(form, "x") and Enclosure(box).is_smooth(form):
            slope = Point(values).value(derivative(form, "x"))
            ahead = Point({**values, "x": values["x"] + step}).value(form)
            error = (ahead - Point(values).value(form)) / arb(step) - slope
            assert not abs(error) > (1 + abs(slope)) * 1e-12, form
            compared += error.is_finite()
    assert compared > 100


def sign_of(form):
    value = Point({}).value(form)
    return 1 if value > 0 else -1 if value < 0 else 0


@pytest.mark.parametrize(
    ("text", "end", "from_above", "expected"),
    [
        ("x*log(x)", "0", True, "0"),
        ("(exp(x) - 1 - x)/x**2", "0", False, "1/2"),
        ("(sqrt(1 + x) - 1 - x/2)/x**2", "0", True, "-1/8"),
        ("1/log(x) - 1/(x - 1)", "1", True, "1/2"),
        ("log(x)/log(2*x) + 1/log(x)", "0", True, "1"),
        ("exp(x*log(x))", "0", True, "1"),
        ("exp(-1/x)/x**9", "0", True, "0"),
        ("exp(log(2)*log(x))", "0", True, "0"),
        ("x*(exp(x*log(1 + 1/x)) - e)", None, False, "-e/2"),
        ("log(1 + exp(x)) - x", None, False, "0"),
        ("sqrt(x**2 + x) + x", None, True, "-1/2"),
        ("log(x) - sqrt(x)", None, False, -1),
        ("log(log(x))", None, False, 1),
        ("1/x", "0", False, -1),
    ],
)
def test_limits(text, end, from_above, expected):
    approach = Approach("x", end and form_of(tree(end)), from_above)
    found = limit(form_of(tree(text)), approach, sign_of)
    assert found == (expected if isinstance(expected, int) else form_of(tree(expected)))


@pytest.mark.parametrize("text", ["y/x", "exp(y*log(x))", "x/(y + x)", "exp(-y/x)"])
def test_no_limit_is_given_that_depends_on_a_sign_not_proved(text):
    with pytest.raises(Intractable):
        limit(form_of(tree(text)), Approach("x", constant(0), True), sign_of)


@pytest.mark.parametrize("first", [0, 1, 2])
@pytest.mark.parametrize(
    "body",
    [
        "k**4 - n*k",
        "k**3*(-1)**k*3**k",
        "(k**2 + 1)*binomial(n, k)/2**k",
        "k**2*(-1)**k*binomial(n, k)",
        "k*2**k/factorial(k)/factorial(n - k)",
        "k**2*binomial(n, k)**2",
        "k*binomial(7/2, k)*binomial(9, n - k)",
    ],
)
def test_a_closed_sum_equals_its_terms_added_up(body, first):
    def shows(form, strict):
        return form == form_of(tree("n")) or sign_of(form) > 0

    over = Summand("k", constant(first), form_of(tree("n")), shows)
    formula = closed_form(form_of(tree(body)), over)
    for n in range(max(first - 1, 0), 7):
        added = evaluate(tree(f"sum({body}, k, {first}, n)"), {"n": Fraction(n)})
        assert substituted(formula, {"n": constant(n)}) == constant(added)
