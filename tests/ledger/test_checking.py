"""The check passes on a true record, and fails on each kind of wrong one."""

import json
from types import SimpleNamespace

import pytest

from replicert import limits
from replicert_proofs.ledger import check_ledger
from replicert_proofs.ledger.__main__ import main
from replicert_proofs.ledger.loading import load_ledger

TRUE = 'name = "true"\nshow = "x**2 <= x"'
ERRATUM = """name = "as-printed"
assume = ["x < 1"]
show = "x <= x**2"
expect = "refuted"
erratum = "The sides are exchanged."
repair = "Exchange them."
survives = "The lemma survives."
reach = "misprint"
"""


def check(*paths):
    return check_ledger(load_ledger(paths), workers=1)


def test_an_erratum_and_its_repair_pass_and_are_reported(ledger_file):
    heard = []
    paths = [ledger_file(ERRATUM + 'witness = { x = "1/2" }', TRUE, kind="statement")]
    report = check_ledger(load_ledger(paths), workers=1, on_result=heard.append)
    assert report.ok
    assert len(heard) == 2
    document = json.loads(json.dumps(report.to_json()))
    (statement,) = document["statements"]
    assert document["lemmas"] == []
    assert (statement["label"], statement["evidence"]) == ("lem:small", "steps checked")
    assert statement["left_to_prose"] == "The rest."
    printed, repair = statement["steps"]
    assert (printed["status"], printed["counterexample"]) == ("refuted", {"x": "1/2"})
    assert printed["erratum"]["repair"] == "Exchange them."
    assert printed["as_entered"]["assume"] == ["x < 1"]
    assert (repair["status"], repair["counterexample"]) == ("proved", None)


def test_each_wrong_record_fails_and_is_located(ledger_file):
    path = ledger_file(
        TRUE,
        'name = "false-but-recorded-as-proved"\nshow = "x <= x**2"',
        'name = "true-but-recorded-as-refuted"\nshow = "x <= 1"\nexpect = "refuted"',
        'name = "vacuous"\nassume = ["x > 2"]\nshow = "x <= 1"',
        'name = "holds-there"\nshow = "x <= x**2"\nexpect = "refuted"\nwitness = { x = "1" }',
        'name = "outside"\nshow = "x <= 1"\nexpect = "refuted"\nwitness = { x = "2" }',
    )
    report = check(path)
    assert not report.ok
    assert [(result.status, recorded) for result, recorded in report.outcomes()] == [
        ("proved", True),
        ("refuted", False),
        ("proved", False),
        ("vacuous", False),
        ("unknown", False),
        ("unknown", False),
    ]
    lines = report.lines()
    assert "FAILED" in lines[1]
    assert "lemma.toml:13: lem:small/false-but-recorded-as-proved: refuted" in lines[2]
    assert lines[-1].endswith("5 did not come out as recorded.")
    assert report.to_json()["lemmas"][0]["ok"] is False


@pytest.mark.slow
def test_a_wrong_moment_fails(ledger_file):
    law = 'for_all = { s = "int [1, oo)" }\nrandom = { X = "binomial(s, x)" }\n'
    path = ledger_file(
        f'name = "right"\n{law}show = "Var(X) <= s/4"',
        f'name = "wrong"\n{law}show = "Var(X) <= s/5"',
    )
    assert [recorded for _, recorded in check(path).outcomes()] == [True, False]


@pytest.mark.slow
def test_a_constant_is_read_from_the_code_at_each_check(ledger_file, monkeypatch):
    path = ledger_file(
        'name = "needs-ten"\nshow = "10*x <= MOST"',
        top='[constants]\nMOST = "replicert.limits.EXAMPLE.most"',
    )
    for most, status in ((10, 0), (9, 1)):
        monkeypatch.setattr(limits, "EXAMPLE", SimpleNamespace(most=most), raising=False)
        assert main([str(path)]) == status


def test_the_command_reads_without_checking_and_refuses_in_a_sentence(ledger_file, capsys):
    path = str(ledger_file(TRUE))
    assert main([path, "--load"]) == 0
    assert main([path, "--only", "absent"]) == 2
    output = capsys.readouterr()
    assert output.out == "1 steps were read; none was checked.\n"
    assert output.err == "No step has 'absent' in its label or name.\n"
