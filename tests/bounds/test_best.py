"""The bounds in plans: high enough to be of use, and never above a certified tester."""

import json
from fractions import Fraction

import pytest

import replicert as rc
from replicert.bounds.best import lower_bound
from replicert.bounds.paths import CoinPath, hardest_blocks
from replicert.bounds.pricing import Request, chain_bound
from replicert.verifier.dispatch import rules_out
from replicert.verifier.records import Record

slow = pytest.mark.slow
ZIPF = [10**6 // rank for rank in range(1, 2001)]


def proved(problem, rho="0.1", delta="0.05"):
    """The bound, once its evidence has been through JSON and the verifier."""
    claim = Fraction(rho), Fraction(delta)
    bound = lower_bound(problem, *claim)
    evidence = Record(json.loads(json.dumps(bound.evidence)))
    assert rules_out(problem, bound.kind, evidence, *claim) + 1 == bound.samples
    return bound.samples


@pytest.mark.parametrize(
    ("problem", "least"),
    [
        (rc.Uniformity(10, "1/2"), 420),
        (rc.Identity([1] * 10, "1/2"), 420),
        pytest.param(rc.Closeness(10, "1/2"), 850, marks=slow),
        pytest.param(rc.Uniformity(10**6, "1/2"), 57_000, marks=slow),
        pytest.param(rc.Uniformity(1001, "1/2"), 1_600, marks=slow),
        pytest.param(rc.Uniformity(10**6, "3/2"), 6_000, marks=slow),
        pytest.param(rc.Identity(ZIPF, "0.3"), 1_200, marks=slow),
        pytest.param(rc.Closeness(10**6, "1/2"), 78_000, marks=slow),
        pytest.param(rc.Closeness(10**9, "1/2"), 10**7, marks=slow),
        pytest.param(rc.Coin("1/2", "0.5000001"), 2.4e15, marks=slow),
    ],
)
def test_the_bound_is_at_least(problem, least):
    assert proved(problem) >= least


@pytest.mark.parametrize(
    ("problem", "delta"),
    [
        (rc.Identity([1], 1), "0.05"),
        (rc.Identity([1, 1], "3/2"), "0.05"),
        (rc.Uniformity(10, 1), "1/2"),
        (rc.Selection({"a": [1, 2], "b": [2, 1]}, "0.1"), "0.05"),
    ],
)
def test_there_is_no_bound_where_a_guess_will_do_or_nothing_is_known(problem, delta):
    assert lower_bound(problem, Fraction(1, 10), Fraction(delta)) is None


@slow
@pytest.mark.parametrize(("rho", "delta"), [("0.6", "0.3"), ("0.3", "1e-6"), ("0.08", "0.05")])
@pytest.mark.parametrize(
    "problem",
    [
        rc.Uniformity(2, 1),
        rc.Uniformity(3, "4/3"),
        rc.Uniformity(61, "0.2"),
        rc.Uniformity(20_001, "1.9"),
        rc.Uniformity(10**7, "0.7"),
        rc.Identity([1, 0], 2),
        rc.Identity([99, 1, 0, 0], "1/2"),
        rc.Identity([300] + [1] * 700, "0.6"),
        rc.Closeness(3, 2),
        rc.Closeness(501, "0.4"),
        rc.Closeness(10**8, 1),
    ],
    ids=lambda problem: f"{problem.name}-{problem.size}",
)
def test_no_bound_exceeds_a_certified_tester(problem, rho, delta):
    assert 1 <= proved(problem, rho, delta) <= rc.plan(problem, rho, delta).samples


@slow
@pytest.mark.parametrize(("rho", "delta"), [("0.7", "0.01"), ("0.2", "0.3"), ("0.05", "1e-4")])
@pytest.mark.parametrize(("p0", "q0"), [("0.45", "0.55"), ("0", "0.02"), ("0.9", "0.97")])
def test_chains_stay_below_the_optimal_coin_tester(p0, q0, rho, delta):
    coin, request = rc.Coin(p0, q0), Request(Fraction(rho), Fraction(delta))
    optimal = rc.plan(coin, rho, delta).samples
    bound = chain_bound(coin, CoinPath(coin), request).samples
    assert optimal * (0.7 if coin.p0 else 0.1) <= bound <= optimal


@slow
def test_blocks_stay_below_a_certified_tester_where_a_coin_would_hide_them():
    problem, request = rc.Uniformity(2, "0.1"), Request(Fraction(1, 10), Fraction(1, 20))
    bound = chain_bound(problem, hardest_blocks(problem, request)[0], request).samples
    assert 1_800 < bound <= rc.plan(problem, "0.1", "0.05").samples


@slow
@pytest.mark.parametrize(
    ("problem", "rho", "delta"),
    [
        (rc.Uniformity(100, "1e-400"), "0.1", "0.05"),
        (rc.Uniformity(10**12, "1.999999999"), "0.1", "0.05"),
        (rc.Uniformity(1000, "1/2"), "0.999999", "0.4999999999999999999999"),
        (rc.Closeness(10**5, "1"), "0.1", "1e-300"),
        (rc.Coin("1/2", "3/4"), "1e-300", "0.05"),
    ],
)
def test_extreme_requests_get_a_bound(problem, rho, delta):
    assert proved(problem, rho, delta) >= 1


@slow
def test_a_slow_dual_is_checked_once(monkeypatch):
    sizes = []

    def counted(coin, kind, evidence, *claim):
        sizes.append(evidence.count("samples"))
        return rules_out(coin, kind, evidence, *claim)

    monkeypatch.setattr("replicert.bounds.coin.rules_out", counted)
    bound = lower_bound(rc.Coin("1/2", "0.525"), Fraction(1, 100), Fraction(1, 10**6))
    assert sizes == [bound.samples - 1]
    assert bound.samples > 5_600_000


@slow
@pytest.mark.parametrize(
    ("problem", "rho", "delta", "least"),
    [
        (rc.Closeness(1000, "0.1"), "0.01", "1e-6", 2.7e6),
        (rc.Closeness(10, "0.01"), "0.0135", "0.05", 9e7),
    ],
)
def test_a_slow_dual_gives_way_to_a_chain(monkeypatch, problem, rho, delta, least):
    monkeypatch.delattr("replicert.bounds.best.coin_lower_bound")
    assert proved(problem, rho, delta) > least
