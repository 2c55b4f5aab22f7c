"""The evaluator's intervals hold the true value, also where mpmath's own just miss it."""

from fractions import Fraction

import pytest

from replicert.exact.enclosure import ball, enclose, precision
from replicert_proofs.engine.portfolio import decide
from replicert_proofs.engine.refute import enclosures
from tests.engine.corpus import claim

FUNCTIONS = {
    "exp": (enclosures.exponential, lambda x: x.exp()),
    "log": (lambda x: enclosures.logarithm(1 + x), lambda x: x.log1p()),
    "power": (
        lambda x: enclosures.raised(1 + x, Fraction(1, 4)),
        lambda x: (1 + x).root(4),
    ),
}


@pytest.mark.parametrize("bits", [128, 1024])
@pytest.mark.parametrize("name", FUNCTIONS)
def test_an_interval_holds_arbs_ball_where_the_value_nearly_fits_the_bits(monkeypatch, name, bits):
    monkeypatch.setattr(enclosures.iv, "prec", bits)
    ours, arbs = FUNCTIONS[name]
    for x in (Fraction(side, 2**k) for side in (-1, 1) for k in range(1, bits, bits // 64)):
        low, high = enclosures.ends(ours(enclosures.enclosed(x)))
        with precision(4 * bits):
            truth = enclose(arbs(ball(x)))
        assert low <= truth.lower and truth.upper <= high


@pytest.mark.parametrize(
    "remainder", ["exp(2**-60) - 1 - 2**-60 - 2**-121", "log(1 + 2**-100) - 2**-100 + 2**-201"]
)
def test_a_remainder_past_the_last_bit_is_not_lost(remainder):
    assert decide(claim(f" | {remainder} > 2**-400"), 20).status == "proved"
    assert decide(claim(f" | {remainder} <= 2**-400"), 20).status == "refuted"
