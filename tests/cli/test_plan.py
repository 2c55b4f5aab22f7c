import json
import os
import subprocess
import sys
from fractions import Fraction

import pytest

from replicert.cli.main import run

COIN = ["plan", "coin", "--p0", "1/2", "--q0", "3/4", "--rho", "0.2", "--delta", "0.1"]


def test_a_plan_as_json(capsys):
    assert run([*COIN, "--json"]) == 0
    plan = json.loads(capsys.readouterr().out)
    assert (plan["samples"], plan["expected_samples"], plan["lower_bound"]) == (84, "84", 84)
    assert Fraction(plan["rho"]) <= Fraction("0.2")
    assert Fraction(plan["delta"]) <= Fraction("0.1")
    assert set(plan["plan"]) == {"method", "statistic", "digest"}


def test_a_certificate_verifies_until_it_is_altered(capsys, tmp_path):
    path = tmp_path / "plan.json"
    assert run([*COIN, "--certificate", str(path)]) == 0
    assert run(["verify", str(path)]) == 0
    assert "proofs/coin.md#dual" in capsys.readouterr().out
    path.write_text(json.dumps({**json.loads(path.read_text()), "rho": "0.19"}), encoding="utf-16")
    assert run(["verify", str(path), "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["verdict"] == "refused"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is not JSON"),
        ('{"format": ', "line 1, column 12"),
        ('{"rho": "0.1", "rho": "0.2"}', "'rho' twice"),
        ("[" * 100_000, "nested too deeply"),
        ("1" * 5000, "the limit is 4,000"),
    ],
    ids=["empty", "cut", "twice", "deep", "long"],
)
def test_a_file_that_is_no_certificate_gives_status_2(content, message, capsys, tmp_path):
    (path := tmp_path / "plan.json").write_text(content)
    assert run(["verify", str(path)]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("--rho", "0", "above 0 and below 1"),
        ("--delta", "nan", "finite number"),
        ("--p0", "0.8", "p0 < q0"),
        ("--delta", "1e-999999999", "the limit is 1,000"),
        ("--certificate", "no/such/folder/plan.json", "folder does not exist"),
        ("--rho", "\x1b[31m", "\\x1b[31m"),
    ],
)
def test_a_bad_parameter_gives_one_sentence_and_status_2(option, value, message, capsys):
    assert run([*COIN, option, value]) == 2
    printed = capsys.readouterr()
    assert message in printed.err
    assert (printed.out, printed.err.count("\n")) == ("", 1)


def test_an_error_under_json_is_one_object(capsys):
    assert run([*COIN, "--rho", "2", "--json"]) == 2
    assert json.loads(capsys.readouterr().out)["status"] == 2


@pytest.mark.slow
def test_the_plan_does_not_depend_on_the_hash_seed():
    command = [sys.executable, "-m", "replicert", *COIN, "--json"]
    outputs = {
        subprocess.check_output(command, env={**os.environ, "PYTHONHASHSEED": seed})
        for seed in "12"
    }
    assert len(outputs) == 1


def test_a_second_site_runs_the_plan_in_a_certificate(capsys, tmp_path):
    plan, data = str(tmp_path / "plan.json"), tmp_path / "flips.csv"
    data.write_text("side\n" + "heads\n" * 60 + "tails\n" * 40)
    assert run([*COIN, "--certificate", plan, "--json"]) == 0
    planned = json.loads(capsys.readouterr().out)["plan"]
    test = ["test", *COIN[1:], "--seed", "1", "--plan", plan, str(data)]
    assert run([*test, "--rho", "0.3", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["plan"] == planned
    for more, message in (
        (["--rho", "0.1"], "the certificate proves 0.2"),
        (["--q0", "0.7"], "another problem"),
        (["--sequential"], "leave out"),
    ):
        assert run([*test, *more]) == 2
        assert message in capsys.readouterr().err
