"""An audit judges the user's own code, on the user's own labels, by independent calls."""

import json
import random
import shlex
import sys
import time
from contextlib import suppress

import numpy as np
import pytest

import replicert as rc
from replicert.cli.main import run
from replicert.errors import TargetError
from tests.auditor.common import audit, script
from tests.auditor.zoo.specimen import within


@pytest.mark.parametrize("module", [random, np.random])
def test_seeding_a_global_generator_does_not_fix_the_next_call_s_private_numbers(module):
    private = []

    def tester(counts, seed):
        private.append(module.random())
        module.seed(0)
        return private[-1] < 0.5

    # The search sees one number again and again, so the data must make it name a suspect.
    report = audit(lambda c, s: tester(c, s) ^ bool(c[0] % 2), at=[2, 3], budget=600)
    assert len(set(private)) >= 2 * report.violations[0].trials


@pytest.mark.parametrize("make", [random.Random, np.random.default_rng, np.random.RandomState])
def test_no_evidence_comes_from_numbers_that_every_worker_has_a_copy_of(tmp_path, make):
    own, constant = make(0), np.random.PCG64(0)
    first = constant.state

    def tester(counts, seed):
        assert constant.state == first
        with (tmp_path / "numbers").open("a") as file:
            print(own.random(), file=file)
        return bool(counts[0] % 2)

    report = audit(tester, at=[2, 3], budget=2000, workers=3)
    numbers = (tmp_path / "numbers").read_text().split()
    # Only a worker's first job reads the copied numbers, and a job has at most 256 calls.
    twin = make(0)
    copied = [str(twin.random()) for _ in range(2000)]
    assert report.violations and copied[0] in numbers and set(copied[256:]).isdisjoint(numbers)


@pytest.mark.parametrize("label", ["1", 1])
def test_labels_keep_their_type_in_the_audit_and_in_its_snippet(label, capsys):
    def tester(sample, seed):
        return bool((sample == label).all())

    problem = rc.Identity({label: 1, type(label)(2): 0}, 1)
    report = audit(tester, problem, input="samples", samples=5, at=[1, 0], budget=200)
    assert not report.violations
    exec(report.snippet, {"tester": tester})  # noqa: S102
    assert "no violation found" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("problem", "option", "answer"),
    [("identity", "--reference", "True"), ("selection", "--hypotheses", "'w'")],
)
def test_a_file_s_labels_come_as_integers(tmp_path, capfd, problem, option, answer):
    (tmp_path / "w.csv").write_text("label,w\n7,1\n-2,1\n")
    target = script(tmp_path, f"f = lambda x, seed: set(x.tolist()) <= {{7, -2}} and {answer}")
    words = ["audit", problem, f"{target}:f", option, str(tmp_path / "w.csv"), "--eps", "1"]
    words += ["--rho", "0.1", "--delta", "0.1", "--samples", "5", "--budget", "140"]
    assert run([*words, "--at", "[1, 1]", "--json"]) == 0
    assert json.loads(capfd.readouterr().out)["format"] == "replicert-audit"


def test_an_answer_after_a_swallowed_refusal_is_no_verdict():
    def greedy(draw, seed):
        with suppress(BaseException):
            draw(11)
        return True

    with pytest.raises(TargetError, match="draws more than it declared"):
        audit(greedy, input="draw", samples=10)


def test_an_answer_after_a_swallowed_timeout_is_no_verdict():
    def slow(counts, seed):
        with suppress(BaseException):
            time.sleep(600)
        return True

    with pytest.raises(TargetError, match="no answer within"):
        audit(slow, timeout="0.05", budget=2)


def test_a_keyboard_interrupt_that_the_target_raises_is_its_own_fault(tmp_path):
    with pytest.raises(TargetError, match="raised KeyboardInterrupt"):
        audit(script(tmp_path, "def f(counts, seed): raise KeyboardInterrupt") + ":f")


def test_a_program_that_dies_is_not_said_to_hang_while_its_child_lives(tmp_path):
    text = "import os, time\ninput()\nos.fork() or time.sleep(600)\nos._exit(4)"
    with pytest.raises(TargetError, match="exited with status 4"):
        audit(None, command=shlex.join([sys.executable, "-S", script(tmp_path, text)]))


@pytest.mark.parametrize("target", ["twin_of_mine:f", "target.py:f"])
def test_the_copy_beside_the_user_is_audited_and_not_an_installed_one(
    tmp_path, monkeypatch, target
):
    (tmp_path / "installed").mkdir()
    script(tmp_path / "installed", "f = lambda counts, seed: False", "twin_of_mine.py")
    script(tmp_path, "f = lambda counts, seed: True", "twin_of_mine.py")
    script(tmp_path, "from twin_of_mine import f")
    monkeypatch.syspath_prepend(tmp_path / "installed")
    monkeypatch.chdir(tmp_path)
    assert not audit(target, at=[1, 1], budget=140).violations


def test_no_replay_is_promised_once_the_budget_has_changed(tmp_path):
    target = script(tmp_path, "f = lambda counts, seed: True") + ":f"
    reports = [audit(target, budget=b, checkpoint=tmp_path / "saved") for b in (9, 9, 140, 140)]
    assert [report.replay is not None for report in reports] == [True, True, False, False]
    assert "Recheck" in str(audit(target, budget=1000, checkpoint=tmp_path / "saved"))


@pytest.mark.slow
def test_a_rare_middle_label_that_matters_only_away_from_the_null_is_found():
    def tester(counts, seed):
        distance = np.abs(counts / 4000 - 1 / 40).sum()
        return within(distance, 0.1, 0.45, seed + int(counts[23] == 1))

    problem = rc.Uniformity(40, "1/2")
    reports = [audit(tester, problem, samples=4000, seed=seed) for seed in range(5)]
    assert sum(report.verdict == "violated" for report in reports) >= 4
