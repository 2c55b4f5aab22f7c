"""What an exact audit passes, reports and refuses."""

import json
import random
import sys
from decimal import Decimal
from fractions import Fraction
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import replicert as rc
from replicert import limits
from replicert.auditor.exact import audit_at, audit_exactly
from replicert.errors import InputError, LimitError, TargetError

COIN = rc.Coin("1/2", "3/4")


def audit(function, problem=COIN, samples=3, **how):
    return audit_exactly(function, problem, rho="0.1", delta="0.05", samples=samples, **how)


def never_called(*arguments):
    pytest.fail("The function was called.")


def test_every_sequence_and_seed_is_tried_on_arrays_that_may_be_changed():
    seen = []

    def tester(first, second, seed):
        seen.append((*first.tolist(), *second.tolist(), seed))
        first[:] = second[:] = 7
        return np.True_

    report = audit(tester, rc.Closeness(2, 1), samples=2, seeds=2)
    assert set(seen) == set(product((0, 1), repeat=5))
    assert report.calls == len(seen) and type(seen[0][-1]) is int


def test_a_reference_with_names_is_sampled_by_name():
    problem = rc.Identity({"b": 1, "a": 3}, "1/2")
    assert audit_at(lambda s: s[0] == "a", problem, [1, 3], samples=1).error == Fraction(1, 4)


@pytest.mark.parametrize(
    "answer", [1.5, -0.1, float("nan"), np.float32("inf"), None, "1", [1], 1j, 2]
)
def test_an_answer_that_is_no_probability_names_its_input(answer):
    with pytest.raises(TargetError, match=r"on the counts \[1, 2\], but must return a probability"):
        audit(lambda counts: answer if counts[1] == 2 else 1, input="counts")


@pytest.mark.parametrize("answer", [np.float32(0.25), np.array(0.25), Fraction(1, 4)])
def test_any_kind_of_number_is_a_probability(answer):
    assert audit_at(lambda flips: answer, COIN, [1, 1], samples=1).error == Fraction(3, 4)


@pytest.mark.parametrize("answer", [1, 0.0, None])
def test_a_seeded_function_must_return_a_bool(answer):
    with pytest.raises(TargetError, match=r"\[0, 0, 0\] with seed 0, but must return a bool"):
        audit(lambda flips, seed: answer, seeds=2)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda flips: 1 // int(flips.sum() != 2), r"ZeroDivisionError on the sample \[0, 1, 1\]"),
        (lambda flips: sys.exit(0), "SystemExit"),
        (lambda flips, seed: True, "--seeds N"),
        (lambda flips, rng=random.Random(0): rng.random(), "two answers"),  # noqa: B008
    ],
)
def test_a_function_that_fails_or_wavers_gets_no_verdict(function, message):
    with pytest.raises(TargetError, match=message):
        audit(function)


@pytest.mark.parametrize(
    ("problem", "samples", "how", "message"),
    [
        (COIN, 40, {}, "1,099,511,627,776 calls.*--input counts"),
        (COIN, 10**30, {}, "calls"),
        (COIN, 9, {"input": "counts", "seeds": 2**32}, "42,949,672,960 calls.*seeds"),
        (COIN, 10**5, {"input": "counts"}, "pairs of histograms"),
        (rc.Uniformity(10, 1), 800, {"input": "counts"}, "calls"),
        (rc.Uniformity(10**12, 1), 10**9, {}, "free probabilities"),
        (rc.Uniformity(10**5, 1), 1, {}, "limit"),
        (rc.Uniformity(11, 1), 2, {}, "10 free probabilities"),
        (rc.Uniformity(10, 1), 7, {"input": "counts"}, "coefficients"),
        (rc.Identity([1], 1), 10**12, {}, "single label"),
        (rc.Identity([1], 1), 10**5, {"input": "counts"}, "single label"),
        (rc.Closeness(2, 1), 200, {"input": "counts"}, "pairs of histograms"),
    ],
)
def test_a_large_job_is_refused_before_any_call(problem, samples, how, message):
    with pytest.raises(LimitError, match=f"{message}.*without --exact"):
        audit(never_called, problem, samples, **how)


@pytest.mark.parametrize("limit", ["EXACT_LEVELS", "EXACT_BITS"])
def test_a_table_with_too_many_long_values_is_refused(limit, monkeypatch):
    monkeypatch.setattr(limits, limit, limits.Limit(10, "things"))
    with pytest.raises(LimitError, match="round the values of h"):
        audit(lambda flips: 1 / (1 + flips.sum()))


@pytest.mark.parametrize(
    "ask",
    [
        lambda: audit(never_called, rc.Gaussian(1, 1)),
        lambda: audit(never_called, rc.Selection([[1, 1], [1, 2]], "0.1")),
        lambda: audit(never_called, input="draw"),
        lambda: audit(never_called, seeds=0),
        lambda: audit(never_called, samples=0),
        lambda: audit(None),
        lambda: audit_at(never_called, COIN, 0.5, samples=1),
        lambda: audit_at(never_called, COIN, [1, 1], [1, 1], samples=1),
        lambda: audit_at(never_called, COIN, [1, 10**900], samples=5000, input="counts"),
    ],
)
def test_a_bad_request_is_refused(ask):
    with pytest.raises(InputError):
        ask()


def test_an_empty_alternative_has_no_error():
    report = audit(lambda sample: 1, rc.Identity([1, 1], "1.5"))
    assert report.verdict == "proved" and report.delta == (0, 0)
    assert "No distribution on these labels is in the alternative." in report.lines()


def test_a_witness_of_thousands_of_digits_is_written_in_full():
    problem = rc.Identity([1, Fraction(1, 7**2000), 2], Fraction(1, 11**3000))
    report = audit(lambda sample: sample[0] == 0, problem, samples=2)
    masses = report.to_json()["worst"][2]["distribution"]
    assert max(map(len, masses)) > 2 * sys.get_int_max_str_digits()
    read = [Fraction(*(int(Decimal(part)) for part in mass.split("/"))) for mass in masses]
    assert read == report.alternative_error.distribution


def test_progress_is_shown_for_the_calls_and_for_the_search():
    shown = []
    audit(lambda flips: flips.sum() < 5, samples=8, on_progress=lambda *pair: shown.append(pair))
    assert {total for _, total in shown} == {256, 100}
    assert all(done <= total for done, total in shown)


def test_a_report_keeps_the_fields_of_version_one_and_its_witnesses_replay():
    def tester(first, second):
        return abs(first[0] - second[0]) < 3

    problem, how = rc.Closeness(2, 1), {"samples": 6, "input": "counts"}
    record = json.loads(json.dumps(audit(tester, problem, **how).to_json()))
    stored = json.loads(Path(__file__).with_name("report-v1.json").read_text())
    assert record.keys() >= stored.keys()
    for key in ("format", "version", "verdict", "problem"):
        assert record[key] == stored[key]
    for new, old in zip(record["violations"], stored["violations"], strict=True):
        assert new.keys() >= old.keys()
        for found in (new, old):
            values = audit_at(tester, problem, *found["distribution"], **how)
            true = values.error if found["claim"] == "accuracy" else values.disagreement
            assert Fraction("0.1") < Fraction(found["at_least"]) <= true <= Fraction(new["at_most"])
