"""The status of claims whose truth is known."""

from fractions import Fraction

import pytest

from replicert_proofs.engine.language.parser import Parser
from replicert_proofs.engine.language.tree import number
from replicert_proofs.engine.portfolio import decide
from replicert_proofs.engine.refute.verdict import judge
from replicert_proofs.engine.runner import DEFAULT_SECONDS
from tests.engine.corpus import claim, lines_of


def decided(line, seconds=3 * DEFAULT_SECONDS):
    return decide(claim(line), seconds)


def mostly_slow(name):
    """The claims of a list. One in twelve runs in the quick tier."""
    return [
        pytest.param(line, marks=[pytest.mark.slow] if count % 12 else [])
        for count, line in enumerate(lines_of(name))
    ]


@pytest.mark.parametrize("line", mostly_slow("textbook"))
def test_a_textbook_claim_is_proved(line):
    assert decided(line).status == "proved"


@pytest.mark.parametrize("line", mostly_slow("near_misses"))
def test_a_near_miss_is_refuted_at_a_point_that_can_be_read_back(line):
    result = decided(line)
    assert result.status == "refuted"
    point = {
        name: Parser(f"{text} == 0", (), {}).comparisons()[0].left
        for name, text in result.counterexample.items()
    }
    assert judge(result.claim, point).outcome == "fails"


@pytest.mark.parametrize(
    ("line", "point"),
    [
        ("x: (-oo, oo) | 1 + x < exp(x)", "0"),
        ("x: [0, 1] | x/x == 1", "0"),
        ("x: [0, 1] | 1/x >= 2 | x <= 1/2", "0"),
        ("x: int [1, oo) | 2**x >= x**2", "3"),
        ("x: (0, oo) | x*log(x) > -1/e", "exp(-1)"),
        ("x: (0, 3) | 1/(x**2 - 2)**2 > 0", "sqrt(2)"),
    ],
)
def test_the_only_counterexample_is_found(line, point):
    assert decided(line).counterexample == {"x": point}


def test_a_counterexample_is_a_fraction_where_one_will_do():
    point = decided("x: (0, oo) | x*log(x) >= -0.367879441").counterexample
    assert abs(Fraction(point["x"]) - Fraction("0.36788")) < Fraction(1, 10**4)


@pytest.mark.parametrize(
    "line",
    [
        "x: (0, oo) | 1/(x**2 - 2)**2 + 1/(13*x - 5)**2 > 0",
        "x: [0, log(3)]; y: [0, log(5)]; z: [0, pi] | x + y + z <= log(15) + pi - 1e-40",
    ],
)
def test_an_irrational_counterexample_is_traded_for_fractions(line):
    tested = claim(line)
    point = {k: number(Fraction(v)) for k, v in decide(tested, 60).counterexample.items()}
    assert judge(tested, point).outcome == "fails"


def test_a_long_counterexample_is_shortened():
    point = decided("x: (0, 1) | exp(x) >= 1 + x*(1 + 1e-100)").counterexample
    assert len(point["x"]) < 20 and 0 < Fraction(point["x"]) < Fraction("2e-100")


@pytest.mark.parametrize("show", ["(-1)**(2**n) == 1", "(2**n - 2**n)**(10*n) == 0"])
def test_an_integer_too_long_for_a_fraction_is_still_an_integer(show):
    assert judge(claim(f"n: int [0, oo) | {show}"), {"n": number(300_000)}).outcome == "holds"


@pytest.mark.parametrize(
    "line",
    [
        "x: (1, 0) | x < 0",
        "x: (0, oo) | log(x) > x | x < 0",
        "n: int [0, oo) | 2*n == 7 | n < 0",
        "n: int (0, 1) | n == n",
        "x: [0, 1]; y: [0, 1] | y > 2 | x <= 1",
        " | 1 > 2 | 1 < 2",
    ],
)
def test_assumptions_that_cannot_hold_make_a_claim_vacuous(line):
    assert decided(line).status == "vacuous"


@pytest.mark.parametrize(
    "line",
    [
        "x: [0, 2] | x**2 == 2 | x > 1",
        "x: (0, oo) | exp(x) == 2 | x < 0.7",
        "x: (0, oo) | x*exp(x) == 1 | x < 0.6",
        "x: (0, oo) | exp(x) >= 1e50; exp(x) <= 1.001e50 | x > 100",
        "x: [-1, 1] | log(x) <= 0; x > 0 | x <= 1",
    ],
)
def test_assumptions_that_seldom_hold_are_still_seen_to(line):
    assert decided(line).status == "proved"


@pytest.mark.slow
def test_what_is_proved_only_for_small_integers_says_how_small():
    result = decided("n: int [0, oo) | sum(binomial(n, k)**3, k, 0, n) <= 8**n", seconds=6)
    assert result.status == "bounded"
    assert result.method.startswith("proved only for 0 <= n <= ")
