"""`replicert check` on files, the worker processes behind it, and the pytest plugin."""

import json
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from replicert.cli.main import run
from replicert_proofs.engine import check_claims
from replicert_proofs.engine.runner import Worker
from tests.engine.corpus import claim

CLAIMS = """
[[claim]]
name = "true"
for_all = { x = "[0, 1]" }
show = "x**2 <= x"

[[claim]]
name = "false <\\u001b[31m&"
for_all = { x = "[0, 1]" }
show = "0 < x**2"
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "my_claims.toml").write_text(CLAIMS)
    return tmp_path / "my_claims.toml"


def test_json_and_junit_give_each_claim_with_its_file_and_line(path, capsys):
    report = path.with_name("report.xml")
    assert run(["check", str(path), "--json", "--junit", str(report), "--workers", "1"]) == 1
    found = json.loads(capsys.readouterr().out)["claims"]
    assert [(c["status"], c["counterexample"], c["line"]) for c in found] == [
        ("proved", None, 2),
        ("refuted", {"x": "0"}, 7),
    ]
    suite = ElementTree.parse(report).find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("2", "1")
    assert [case.find("failure") is not None for case in suite] == [False, True]
    assert (suite[1].get("file"), suite[1].get("line")) == (str(path), "7")


@pytest.mark.slow
def test_the_status_is_zero_only_if_all_pass_and_names_are_escaped(path, capsys):
    assert run(["check", str(path)]) == 1
    assert f"{path}:7: false <\\x1b[31m&: refuted at x = 0" in capsys.readouterr().out
    path.write_text(CLAIMS.replace("0 < x", "0 <= x"))
    assert run(["check", str(path)]) == 0
    assert capsys.readouterr().out.endswith("2 proved.\n")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["{}.missing"], "my_claims.toml.missing"),
        (["{}", "--seconds", "0"], "must be a positive number"),
        (["{}", "--seconds", "nan"], "must be a positive number"),
        (["--junit", "{}"], "would write over"),
        (["{}", "--junit", "{}.missing/report.xml"], "a folder that exists"),
    ],
)
def test_bad_usage_is_status_two_and_harms_no_file(path, capsys, arguments, words):
    assert run(["check", *(argument.format(path) for argument in arguments)]) == 2
    assert words in capsys.readouterr().err
    assert path.read_text() == CLAIMS


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no timer of processor time")
def test_a_prover_that_never_looks_at_its_budget_is_ended_and_replaced():
    product = "*".join(f"(a + b + c + d + f + {n})" for n in range(40))
    endless = claim(f"a b c d f: (0, 1) | {product} > 0")
    results = check_claims([endless, claim("x: [0, 1] | x <= 1")], seconds=0.2, workers=1)
    assert [result.status for result in results] == ["unknown", "proved"]
    assert "was ended at its limit" in results[0].method


@pytest.mark.slow
def test_a_worker_that_died_between_claims_costs_one_claim_at_the_most():
    worker, easy = Worker(), claim("x: [0, 1] | x <= 1")
    assert worker.check(easy, 20).status == "proved"
    worker.interrupt()
    assert [worker.check(easy, 20).status for _ in range(2)] == ["unknown", "proved"]
    worker.close()


@pytest.mark.slow
def test_pytest_collects_a_test_for_each_claim(path):
    path.with_name("pytest.ini").write_text("[pytest]")
    path.with_name("settings.toml").write_text("not = 'claims'")
    command = [sys.executable, "-m", "pytest", "-p", "replicert_proofs.pytest_plugin"]
    done = subprocess.run(command, cwd=path.parent, capture_output=True, text=True, check=False)
    assert done.returncode == 1
    assert "1 failed, 1 passed" in done.stdout
    assert "my_claims.toml:7: false <\\x1b[31m&: refuted at x = 0" in done.stdout
