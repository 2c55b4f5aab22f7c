"""Gaussian and selection evidence, altered so that its claim is false or its form is wrong."""

import pytest

from replicert.errors import LimitError
from replicert.verifier.certificate import verify
from replicert.verifier.records import Refused
from tests.verifier.test_certificate import altered, scale


def put(*path, **values):
    def change(record):
        for key in path:
            record = record[key]
        record.update(values)

    return change


def scale_all(field, factor):
    def change(record):
        for index in range(len(record["rule"][field])):
            scale(record["rule"][field], index, factor)

    return change


def scale_rule(field, factor):
    return lambda record: scale(record["rule"], field, factor)


DUAL = ("lower_bound_proof", "evidence")
FALSE = {
    "thresholds for every distribution": ("gaussian_weak", put("problem", weak=False)),
    "thresholds in more dimensions": ("gaussian_weak", put("problem", dim=4)),
    "thresholds for a nearer mean": ("gaussian_weak", put("problem", alpha="0.45")),
    "cuts drawn in": ("gaussian_weak", scale_all("cuts", "0.9")),
    "a negative cut": ("gaussian_weak", scale_all("cuts", "-1")),
    "means that stop short": ("gaussian_weak", put("rule", steps=10)),
    "means too far apart": ("gaussian_weak", put("rule", step="1")),
    "no step": ("gaussian_weak", put("rule", step="0")),
    "a dual that reaches further": ("gaussian_weak", put(*DUAL, reach="60")),
    "a dual with one cut": ("gaussian_weak", put(*DUAL, cuts=["1"])),
    "a dual with no cut": ("gaussian_weak", put(*DUAL, cuts=[])),
    "a dual with cuts out of order": ("gaussian_weak", put(*DUAL, cuts=["900", "1", "900"])),
    "a mean outside the gap": ("gaussian_weak", put(*DUAL, squares=["900"], prices=[1])),
    "a negative price": ("gaussian_weak", put(*DUAL, squares=["0"], prices=[-(10**12)])),
    "a dual for a looser rho": ("gaussian_weak", put("lower_bound_proof", rho="0.3")),
    "a window for every distribution": ("gaussian_window", put("problem", weak=False)),
    "a window for a nearer mean": ("gaussian_window", put("problem", alpha="0.49")),
    "a window in more dimensions": ("gaussian_window", put("problem", dim=10**4)),
    "a narrower window": ("gaussian_window", scale_rule("high", "0.99")),
    "a path for a looser delta": ("gaussian_window", put("lower_bound_proof", delta="0.2")),
    "pairs in more dimensions": ("gaussian_full", put("problem", dim=30)),
    "pairs for a nearer mean": ("gaussian_full", put("problem", alpha="0.45")),
    "knots drawn in": ("gaussian_full", scale_all("knots", "0.8")),
    "knots spread out": ("gaussian_full", scale_all("knots", "1.2")),
    "pieces that narrow": ("gaussian_full", put("rule", knots=["0", "0.02", "0.03"])),
    "one knot": ("gaussian_full", put("rule", knots=["0"])),
    "coarse rounding": ("gaussian_full", put("rule", bits=4)),
    "no gain": ("gaussian_full", put("rule", gain="0")),
    "a smaller eps": ("selection", put("problem", eps="0.01")),
    "a colder choice": ("selection", scale_rule("temperature", "0.9")),
    "a hotter choice": ("selection", scale_rule("temperature", "1.1")),
    "a tight cutoff": ("selection", put("rule", cutoff="1e-6")),
    "other sets": ("selection", put("rule", sets="scheffe")),
    "unknown sets": ("selection", put("rule", sets="none")),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", FALSE)
def test_altered_evidence_is_refused(name):
    record = altered(*FALSE[name])
    with pytest.raises(Refused):
        verify(record)


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("gaussian_weak", put("rule", cuts=["1e30"], weights=[1, 1]), "terms in its chances"),
        ("gaussian_weak", put("rule", steps=10**12), "cases to enumerate"),
        ("gaussian_full", put("rule", knots=[str(k) for k in range(1001)]), "knots"),
    ],
)
def test_evidence_too_large_to_check_is_refused_at_once(name, change, words):
    with pytest.raises(LimitError, match=words):
        verify(altered(name, change))


@pytest.mark.parametrize(
    ("name", "rule"),
    [
        ("gaussian_full", {"knots": ["0", "1e1000"]}),
        ("coin_window", {"low": "0", "high": "1e1000"}),
        ("uniformity", {"low": "-1e1000", "high": "0"}),
        ("closeness", {"low": "-1e1000", "high": "1e1000"}),
    ],
)
def test_a_vast_window_that_ignores_the_data_is_refused(name, rule):
    with pytest.raises(Refused, match="delta is"):
        verify(altered(name, put("rule", **rule)))
