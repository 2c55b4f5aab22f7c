import json
import shutil
from functools import partial

import pytest

from replicert import limits
from replicert.auditor.api import Interrupted
from replicert.errors import InputError
from tests.auditor.common import ROOT, audit, fixed, script, sound
from tests.auditor.zoo import labels

STORED = ROOT / "tests/stored/audit"


def stop_after(calls):
    def on_progress(done, total):
        if done > calls:
            raise KeyboardInterrupt

    return on_progress


@pytest.mark.slow
def test_stopping_inside_round_after_round_changes_nothing(tmp_path):
    """So no evidence is counted twice, and no suspect gets a second share of false alarms."""
    settings = {"problem": labels.UNIFORMITY, "samples": labels.SAMPLES}
    tester, stops = labels.unseen_label_rejects_at_once, 0
    while True:
        try:
            stop = stop_after(450 * stops)
            resumed = audit(tester, **settings, checkpoint=tmp_path / "saved", on_progress=stop)
            break
        except Interrupted as interruption:
            stops += interruption.report.interrupted
    assert stops > 10 and resumed.violations and resumed == audit(tester, **settings)


def test_a_larger_budget_carries_on_with_the_saved_seed(tmp_path):
    calls = []

    def tester(counts, seed):
        calls.append(seed)
        return sound(counts, seed)

    first = audit(tester, budget=2000, seed=None, checkpoint=tmp_path / "saved")
    calls.clear()
    second = audit(tester, budget=3000, seed=None, checkpoint=tmp_path / "saved")
    assert second.seed == first.seed and second.calls > 2900 and len(calls) < 1300


@pytest.mark.parametrize(
    ("change", "name"),
    [
        ({"function": fixed}, "target"),
        ({"rho": "0.01"}, "rho"),
        ({"seed": 2}, "seed"),
        ({"false_alarm": "0.5"}, "false-alarm budget"),
        ({"at": [1, 1]}, "list of paths"),
    ],
)
def test_the_evidence_of_another_audit_is_refused_and_kept(tmp_path, change, name):
    settings = {"function": sound, "budget": 100, "checkpoint": tmp_path / "saved"}
    audit(**settings)
    before = (tmp_path / "saved").read_bytes()
    with pytest.raises(InputError, match=f"another {name};"):
        audit(**{**settings, **change})
    assert (tmp_path / "saved").read_bytes() == before


def closure(level):
    return lambda counts, seed: counts[1] < level


@pytest.mark.parametrize(
    "make", [closure, lambda level: partial(lambda c, s, at: c[1] < at, at=level)]
)
def test_the_same_code_with_another_constant_does_not_inherit_evidence(tmp_path, make):
    settings = {"budget": 10, "checkpoint": tmp_path / "saved"}
    assert audit(make(1200), **settings) == audit(make(1200), **settings)
    with pytest.raises(InputError, match="another target"):
        audit(make(1300), **settings)


def test_an_edited_target_does_not_inherit_evidence(tmp_path):
    settings = {"budget": 10, "checkpoint": tmp_path / "saved"}
    audit(script(tmp_path, "f = lambda counts, seed: True") + ":f", **settings)
    with pytest.raises(InputError, match="another target"):
        audit(script(tmp_path, "f = lambda counts, seed: False") + ":f", **settings)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda text: "my notes", "not an audit's checkpoint"),
        (lambda text: text[:200], "not an audit's checkpoint"),
        (lambda text: text.replace('"version":1', '"version":2'), "version 2"),
        (lambda text: text.replace('"version":1', '"version":true'), "version True"),
        (lambda text: text.replace('"calls":', '"calls":1'), "damaged"),
    ],
)
def test_any_other_file_is_refused_and_kept(tmp_path, edit, words):
    text = edit((STORED / "checkpoint-1.json").read_text())
    (tmp_path / "saved").write_text(text)
    with pytest.raises(InputError, match=words):
        audit(sound, checkpoint=tmp_path / "saved")
    assert (tmp_path / "saved").read_text() == text


def test_an_oversized_checkpoint_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "CHECKPOINT_BYTES", limits.Limit(100, "bytes in a checkpoint"))
    with pytest.raises(InputError, match="bytes in a checkpoint"):
        audit(sound, checkpoint=STORED / "checkpoint-1.json")


@pytest.mark.slow
def test_a_version_1_checkpoint_resumes_to_a_report_with_every_version_1_field(tmp_path):
    shutil.copy(STORED / "checkpoint-1.json", tmp_path)
    target = f"{STORED}/target.py:fixed"
    record = audit(target, budget=6000, checkpoint=tmp_path / "checkpoint-1.json").to_json()
    stored = json.loads((STORED / "report-1.json").read_text())
    assert record["verdict"] == stored["verdict"] == "violated"
    for new, old in ((record, stored), (record["violations"][0], stored["violations"][0])):
        assert all(isinstance(new[name], type(value)) for name, value in old.items())
