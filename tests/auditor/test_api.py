import dataclasses
import json
import os
import random
import signal
import threading
from fractions import Fraction

import numpy as np
import pytest
from scipy.stats import binom

import replicert as rc
from replicert.auditor.outputs import output_code
from replicert.errors import InputError, TargetError
from tests.auditor.common import CLAIMS, COIN, audit, fixed, sound


@pytest.fixture(scope="module")
def conviction():
    return audit(fixed)


def test_the_bound_holds_at_a_plain_witness(conviction):
    (violation,) = conviction.violations
    accepts = binom.cdf(1249, 2000, float(Fraction(violation.distribution[1])))
    assert 0.25 < violation.at_least < 2 * accepts * (1 - accepts)
    assert len(violation.distribution[1]) <= len("0.625")
    assert conviction.rho == (violation.at_least, 1)


def test_the_json_holds_exact_text_and_integer_counts(conviction):
    record = json.loads(json.dumps(conviction.to_json()))
    assert (record["verdict"], record["warnings"], record["version"]) == ("violated", [], 1)
    (violation,) = record["violations"]
    assert violation["claim"] == "replicability"
    assert sum(map(Fraction, violation["distribution"])) == 1
    assert record["rho"] == [violation["at_least"], "1"] and isinstance(record["calls"], int)


def test_the_report_is_frozen_and_keeps_every_tally(conviction):
    with pytest.raises(dataclasses.FrozenInstanceError):
        conviction.calls = 0
    (path,) = conviction.paths
    assert [point.position for point in path.points] == sorted({p.position for p in path.points})
    assert all(p.disagreements <= p.pairs <= p.trials >= p.accepts for p in path.points)
    assert 0 <= conviction.calls - path.calls <= 400


@pytest.mark.parametrize("budget", [2, 3, 149, 150, 1001, 5300])
@pytest.mark.parametrize("tester", [sound, fixed])
def test_calls_are_counted_truly_and_stay_within_the_budget(tester, budget):
    seeds = []
    report = audit(lambda counts, seed: seeds.append(seed) or tester(counts, seed), budget=budget)
    assert 0 < len(seeds) == report.calls <= budget
    assert all(type(seed) is int and 0 <= seed < 2**32 for seed in seeds)


def test_finding_nothing_is_never_called_a_proof():
    report = audit(sound, budget=3000)
    assert (report.verdict, report.rho, report.warnings) == ("no violation found", (0, 1), ())
    assert "not a proof" in str(report) and "Distributions" in str(report)


def test_evidence_uses_no_seed_or_sample_that_the_search_saw():
    calls = []

    def tester(sample, seed):
        calls.append((seed, sample.tobytes()))
        return sample.mean() < 0.625

    (violation,) = audit(tester, samples=200, input="samples", budget=9000).violations
    start = len(calls) - 240 - 2 * violation.trials
    earlier, evidence = calls[:start], calls[start:-240]
    assert len({seed for seed, _ in evidence}) == violation.trials
    for column in (0, 1):
        assert {c[column] for c in evidence}.isdisjoint(c[column] for c in earlier)


def test_a_target_that_reseeds_the_global_generators_changes_no_sample():
    def inputs_seen(disturb):
        seen = []

        def tester(counts, seed):
            if disturb:
                np.random.seed(0)
                random.seed(0)
            seen.append((*counts, seed))
            return sound(counts, seed)

        audit(tester, budget=1000)
        return seen

    before = random.getstate(), np.random.get_state()[1].tolist()
    assert inputs_seen(True) == inputs_seen(False)
    assert before == (random.getstate(), np.random.get_state()[1].tolist())


@pytest.mark.parametrize("workers", [None, 1])
def test_prints_never_reach_standard_output(capfd, workers):
    def chatty(counts, seed):
        print("from Python")
        os.write(1, b"from C\n")
        return True

    audit(chatty, budget=4, workers=workers)
    printed = capfd.readouterr()
    assert printed.out == "" and "from C" in printed.err


@pytest.mark.parametrize("answer", [1, 0.0, None, "True", np.array([True]), np.int64(1)])
def test_anything_but_a_bool_is_no_verdict(answer):
    with pytest.raises(TargetError, match=r"(?s)must give True or False.*seed: \d+.*counts: \["):
        audit(lambda counts, seed: answer)


@pytest.mark.parametrize("error", [ZeroDivisionError("oops"), SystemExit(0)])
def test_an_error_shows_the_input_as_it_was_given(error):
    given = []

    def tester(sample, seed):
        if 3 < sample.sum() < 9:
            given.append((sample.tolist(), seed))
            sample[:] = 7
            raise error
        return True

    with pytest.raises(TargetError, match=type(error).__name__) as caught:
        audit(tester, samples=12, input="samples")
    assert f"seed: {given[0][1]}\n  sample: {given[0][0]}" in str(caught.value)


def test_drawing_more_than_declared_is_caught_even_if_the_target_catches_errors():
    def greedy(draw, seed):
        try:
            return draw(1500).sum() + draw(501).sum() < 1250
        except Exception:
            return True

    with pytest.raises(TargetError, match=r"draws more than it declared.*2,001"):
        audit(greedy, input="draw")


def test_each_side_has_a_draw_of_its_own():
    def tester(draw_p, draw_q, seed):
        assert draw_p(0).shape == (0,) and draw_p(9).tolist() == [0] * 9
        return draw_q(9).tolist() != [2] * 9

    at = [[1, 0, 0], [0, 0, 1]]
    report = audit(tester, rc.Closeness(3, 1), samples=9, input="draw", at=at, budget=200)
    assert not report.violations and report.distributions == 1


def test_a_hang_in_this_process_is_ended_and_the_timer_put_back():
    def spin(counts, seed):
        while True:
            pass

    handler = signal.getsignal(signal.SIGALRM)
    with pytest.raises(TargetError, match=r"no answer within 0\.05 s"):
        audit(spin, timeout="0.05")
    assert signal.getsignal(signal.SIGALRM) == handler
    assert signal.getitimer(signal.ITIMER_REAL) == (0, 0)


def test_an_audit_runs_outside_the_main_thread(conviction):
    reports = []
    thread = threading.Thread(target=lambda: reports.append(audit(fixed)))
    thread.start()
    thread.join()
    assert reports == [conviction]


def test_a_tiny_delta_is_broken_by_a_few_errors():
    report = audit(lambda counts, seed: seed % 300 > 0 and sound(counts, seed), delta="1e-9")
    assert [violation.claim for violation in report.violations] == ["accuracy"]


def test_both_claims_are_reported_when_both_fail():
    report = audit(lambda counts, seed: counts[1] % 2 == 0)
    assert [violation.claim for violation in report.violations] == ["replicability", "accuracy"]


def test_a_coin_below_p0_need_not_be_accepted():
    def two_sided(counts, seed):
        return sound(sorted(counts), seed)

    assert not audit(two_sided, budget=6000).violations


def test_the_assertion_prints_a_snippet_that_convicts_again(capsys):
    assert rc.assert_replicable(sound, COIN, **CLAIMS, budget=500).calls <= 500
    with pytest.raises(AssertionError, match="Witness: a coin") as caught:
        rc.assert_replicable(lambda counts, seed: fixed(counts, seed), COIN, **CLAIMS)
    exec(str(caught.value).split("To replay it:\n")[1], {"tester": fixed})  # noqa: S102
    assert "Verdict: violated" in capsys.readouterr().out


@pytest.mark.slow
def test_exact_hands_over_to_the_proof():
    tester = rc.plan(COIN, "0.4", "0.2")
    assert rc.audit(tester, COIN, "0.4", "0.2", input="counts", exact=True).verdict == "proved"


def test_outputs_of_any_kind_are_compared_by_value():
    alike = [
        (1, 1.0, True, np.int8(1), Fraction(1)),
        (0.0, -0.0),
        (float("nan"), np.nan),
        ([1, 2], (1, 2), np.array([1.0, 2.0])),
        ({"a": {1, 2}, "b": None}, {"b": None, "a": frozenset([2, 1])}),
        ("1", np.str_("1")),
    ]
    codes = [set(map(output_code, group)) for group in alike]
    assert all(len(group) == 1 for group in codes) and len(set.union(*codes) - {None}) == len(alike)
    with pytest.raises(TargetError, match="must give a number, text"):
        audit(lambda counts, seed: object(), delta=None, any_output=True)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"rho": 1}, "rho is 1"),
        ({"delta": None}, "delta is needed"),
        ({"samples": 0}, "samples is 0"),
        ({"samples": 10**9, "input": "samples"}, "pass counts"),
        ({"samples": 10**16}, "samples in an audited call"),
        ({"input": "rows"}, "input is 'rows'"),
        ({"budget": 1}, "budget is 1"),
        ({"false_alarm": 0}, "false_alarm is 0"),
        ({"seed": 0.5}, "seed is 0.5"),
        ({"timeout": 0}, "timeout is 0"),
        ({"workers": 0}, "workers is 0"),
        ({"workers": 1000}, "local worker processes"),
        ({"workers": 2, "scheduler": "x"}, "not both"),
        ({"any_output": True}, "leave delta out"),
        ({"seeds": 4}, "for an exact audit"),
        ({"exact": True, "budget": 9}, "budget does not apply"),
        ({"command": "true"}, "either a target"),
        ({"at": [1]}, "a list of 2 weights"),
        ({"problem": "coin"}, "problem is 'coin'"),
        ({"problem": rc.Gaussian(2, 1)}, "has no counts"),
    ],
)
def test_bad_settings_are_refused_in_a_sentence(settings, words):
    with pytest.raises(InputError, match=words):
        audit(sound, **settings)
