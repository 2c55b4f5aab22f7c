"""Derived moments equal those that SciPy computes by other means."""

import pytest
from scipy import stats

from replicert.errors import InputError
from replicert_proofs.engine import parse_claim
from replicert_proofs.engine.language.tree import number
from replicert_proofs.engine.refute.verdict import judge
from replicert_proofs.ledger.deriving import derive


def is_near(quantity, random, value):
    """Whether the quantity, derived for a symbolic s, has that value at s = 5."""
    show = derive(f"abs({quantity} - ({float(value)!r})) <= 1e-9", random)
    claim = parse_claim({"name": "near", "for_all": {"s": "[1, oo)"}, "show": show})
    return judge(claim, {"s": number(5)}).outcome == "holds"


@pytest.mark.parametrize(
    ("law", "peer"),
    [
        ("bernoulli(1/s)", stats.bernoulli(0.2)),
        ("binomial(s, 1/3)", stats.binom(5, 1 / 3)),
        ("binomial(4, 1/s)", stats.binom(4, 0.2)),
        ("poisson(s/2)", stats.poisson(2.5)),
        ("normal(1, s)", stats.norm(1, 5**0.5)),
        ("uniform(-1, s)", stats.uniform(-1, 6)),
        ("chi_square(s)", stats.chi2(5)),
        ("finite(0, 1/4, s, 3/4)", stats.rv_discrete(values=([0, 5], [0.25, 0.75]))),
    ],
)
def test_moments(law, peer):
    assert is_near("Var(X)", {"X": law}, peer.var())
    assert is_near("E(X**4)", {"X": law}, peer.moment(4))
    assert not is_near("E(X)", {"X": law}, peer.mean() + 1e-6)


def test_cells_of_one_draw_are_dependent_and_separate_laws_are_not():
    covariance = stats.multinomial(5, [0.5, 0.25, 0.25]).cov()[0, 1]
    assert is_near("Cov(X, Y)", {"X, Y": "multinomial(s, 1/2, 1/4)"}, covariance)
    assert is_near("Cov(X, Y)", {"X": "binomial(s, 1/2)", "Y": "binomial(s, 1/4)"}, 0)


def test_the_chance_of_an_empty_poisson_count():
    assert is_near("E(0**N)", {"N": "poisson(s)"}, stats.poisson(5).pmf(0))


def test_a_derivative():
    assert is_near("D(s**3 + log(s), s)", {}, 75.2)


@pytest.mark.parametrize(
    ("text", "law", "message"),
    [
        ("E(X) < 1", "finite(0, 1/2, 1, 1/3)", "do not add up to 1"),
        ("E(X) < 1", "cauchy(0)", "there is no law"),
        ("E(abs(X)) < 1", "normal(0, 1)", "not a polynomial"),
        ("D(X*s, s) < 1", "normal(0, 1)", "still depends on a random variable"),
        ("E(X.real) < 1", "normal(0, 1)", "cannot stand in a derived quantity"),
        ("E(print(X)) < 1", "normal(0, 1)", "cannot take"),
    ],
)
def test_what_cannot_be_derived_is_refused(text, law, message):
    with pytest.raises(InputError, match=message):
        derive(text, {"X": law})
