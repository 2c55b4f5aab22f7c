import ast
import copy
import json
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import replicert as rc
from replicert import limits, verifier
from replicert.errors import LimitError
from replicert.problems.catalogue import from_json
from replicert.problems.tester import plan_name
from replicert.verifier.certificate import certificate, verify
from replicert.verifier.records import Refused

ROOT = Path(__file__).parents[2]
STORED = sorted((ROOT / "tests/stored/certificates").glob("*.json"))


@cache
def _stored(name):
    return json.loads((ROOT / f"tests/stored/certificates/{name}.json").read_text())


def altered(name, change):
    """A certificate changed by someone who also mends the digest, so that only proof can refuse."""
    record = copy.deepcopy(_stored(name))
    change(record)
    problem = from_json(record["problem"])
    record["plan"] = plan_name("calibrated", record["plan"]["statistic"], problem, record["rule"])
    return record


def scale(record, field, factor):
    value = Fraction(record[field]) * Fraction(factor)
    record[field] = int(value) if isinstance(record[field], int) else str(value)


@pytest.mark.slow
@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_a_stored_certificate_of_version_1_still_verifies(path):
    record = json.loads(path.read_text())
    proved = verify(record)
    tester = rc.load_plan(path)
    assert tester.to_json().items() <= record.items()
    for lemma in proved.lemmas:
        page, anchor = lemma.split("#")
        assert f"{{#{anchor}}}" in (ROOT / "docs" / page).read_text(encoding="utf-8")


def test_every_kind_of_rule_and_bound_has_a_stored_certificate():
    records = [json.loads(path.read_text()) for path in STORED]
    folder = Path(verifier.__file__).parent
    modules = [*folder.glob("testers/[a-z]*.py"), *folder.glob("lower_bounds/[a-z]*.py")]
    stored = {record["plan"]["statistic"] for record in records}
    stored |= {record["lower_bound_proof"]["kind"] for record in records if record["lower_bound"]}
    # A user's chain is never part of a plan; its stored sample is with the tests of the bounds.
    assert {path.stem for path in modules} - {"chain"} == stored


@pytest.mark.slow
@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
@pytest.mark.parametrize("field", ["samples", "expected_samples", "rho", "delta", "lower_bound"])
def test_a_better_claim_is_refused(path, field):
    record = json.loads(path.read_text())
    if field == "lower_bound":
        record[field] = (record[field] or 0) + 1
    else:
        scale(record, field, "0.9")
    with pytest.raises(Refused, match=field):
        verify(record)


def shift(values, by):
    values[:] = [value + by for value in values]


FALSE = {
    "a nearer alternative": ("coin", lambda r: r["problem"].update(q0="0.74")),
    "a nearer null": ("coin", lambda r: r["problem"].update(p0="0.51")),
    "an easier coin, for the bound": ("coin", lambda r: r["problem"].update(q0="0.8")),
    "cuts moved up": ("coin", lambda r: shift(r["rule"]["cuts"], 1)),
    "cuts moved down": ("coin", lambda r: shift(r["rule"]["cuts"], -1)),
    "one cut for all": ("coin", lambda r: r["rule"].update(cuts=[53], weights=[1])),
    "a heavier cut": ("coin", lambda r: r["rule"]["weights"].__setitem__(2, 10**9)),
    "a negative weight": ("coin", lambda r: r["rule"]["weights"].__setitem__(2, -5)),
    "a weight missing": ("coin", lambda r: r["rule"]["weights"].pop()),
    "fewer flips": ("coin", lambda r: [scale(x, "samples", "0.95") for x in (r, r["rule"])]),
    "a looser bound's rho": ("coin", lambda r: r["lower_bound_proof"].update(rho="0.25")),
    "a looser bound's delta": ("coin", lambda r: r["lower_bound_proof"].update(delta="0.15")),
    "a bound for another request": ("coin", lambda r: r["lower_bound_proof"].update(rho="0.1")),
    "a dual at a larger size": (
        "coin",
        lambda r: r["lower_bound_proof"]["evidence"].update(samples=90) or r.update(lower_bound=91),
    ),
    "no proof of the bound": ("coin", lambda r: r.update(lower_bound_proof=None)),
    "an unknown bound": ("coin", lambda r: r["lower_bound_proof"].update(kind="..records")),
    "an unknown rule": ("coin", lambda r: r["plan"].update(statistic="os")),
    "another problem's rule": ("coin", lambda r: r["plan"].update(statistic="two_sample_l1")),
    "a float": ("coin", lambda r: r.update(rho=0.2)),
    "a bool": ("coin", lambda r: r.update(lower_bound=True)),
    "no number": ("coin", lambda r: r.update(delta="nan")),
    "a smaller batch": ("sequential", lambda r: scale(r["rule"], "batch", "1/2")),
    "earlier acceptance": (
        "sequential",
        lambda r: [t.update(accept_below=t["reject_from"]) for t in r["rule"]["tests"]],
    ),
    "no last decision": ("sequential", lambda r: shift(r["rule"]["tests"][1]["reject_from"], 1)),
    "more labels": ("uniformity", lambda r: r["problem"].update(n=40)),
    "a smaller eps": ("uniformity", lambda r: r["problem"].update(eps="0.45")),
    "a lower window": ("uniformity", lambda r: r["rule"].update(low="-30")),
    "a narrower window": ("uniformity", lambda r: scale(r["rule"], "high", "0.8")),
    "a higher window": ("uniformity", lambda r: scale(r["rule"], "high", "1.2")),
    "tangents swapped": ("repeats", lambda r: r["rule"]["tangents"].reverse()),
    "a flatter reference": (
        "identity",
        lambda r: r["problem"].update(reference={str(label): "1" for label in range(50)}),
    ),
    "more labels on two sides": ("closeness", lambda r: r["problem"].update(n=100)),
}


@pytest.mark.parametrize("name", FALSE)
def test_evidence_altered_so_that_the_claim_is_false_is_refused(name):
    record = altered(*FALSE[name])
    with pytest.raises(Refused):
        verify(record)


def test_mending_the_digest_alone_changes_nothing():
    assert verify(altered("coin", lambda record: None)).lower_bound.samples == 84


@pytest.mark.parametrize("field", ["digest", "method"])
def test_another_plans_name_is_refused(field):
    record = copy.deepcopy(_stored("coin"))
    record["plan"][field] = "paper"
    with pytest.raises(Refused, match="plan's name"):
        verify(record)


def _places(value, path=()):
    """The path to each field, and to the first item of each list."""
    items = value.items() if isinstance(value, dict) else []
    for key, item in enumerate(value[:1]) if isinstance(value, list) else items:
        yield (*path, key)
        yield from _places(item, (*path, key))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["coin", "uniformity", "identity"])
@pytest.mark.parametrize("junk", [[[]], -3, "x"])
def test_junk_in_any_field_is_refused_without_a_crash(name, junk):
    for *path, last in _places(_stored(name)):
        if "lemmas" not in (*path, last):
            record = holder = copy.deepcopy(_stored(name))
            for key in path:
                holder = holder[key]
            holder[last] = junk
            with pytest.raises((Refused, rc.InputError)):
                verify(record)


@pytest.mark.parametrize("record", [[], {"format": "other"}, {"format": "replicert-certificate"}])
def test_what_is_no_certificate_of_this_version_is_bad_input(record):
    with pytest.raises(rc.InputError, match=r"format|version"):
        verify(record)


def test_the_papers_method_has_no_certificate():
    with pytest.raises(rc.InputError, match="Only calibrated plans"):
        certificate(rc.plan(rc.Coin(0, 1), "0.1", "0.1", "paper"))


def test_the_verifier_has_no_floats():
    for path in Path(verifier.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            assert not isinstance(getattr(node, "value", None), float), path
            assert getattr(node, "id", None) != "float", path


@pytest.mark.slow
@pytest.mark.parametrize(
    "problem",
    [
        rc.Coin("1/2", "3/4"),
        rc.Uniformity(3, "2/3"),
        rc.Identity([2, 1, 1], "2/3"),
        rc.Identity({"b": 1, "a": 1, "c": 0}, 1),
        rc.Closeness(3, "2/3"),
        rc.Selection({"x": [2, 1], "y": [1, 2]}, "0.2"),
    ],
    ids=lambda problem: problem.name,
)
def test_a_saved_plan_decides_as_the_first_did(problem, tmp_path):
    tester = rc.plan(problem, "0.2", "0.1")
    rc.save_plan(tester, tmp_path / "plan.json")
    loaded, random = rc.load_plan(tmp_path / "plan.json", problem), np.random.default_rng(0)
    assert loaded.to_json() == tester.to_json()
    decisions = set()
    for seed in range(60):
        laws = random.dirichlet([4] * problem.size, problem.domain.sides)
        counts = random.multinomial(tester.samples, laws)
        decisions.add(decision := tester.from_counts(*counts, seed))
        assert loaded.from_counts(*counts, seed) == decision
    assert len(decisions) == 2


def test_a_plan_is_not_loaded_for_another_problem_or_once_it_is_false(tmp_path):
    with pytest.raises(rc.InputError, match="another problem"):
        rc.load_plan(ROOT / "tests/stored/certificates/coin.json", rc.Coin("1/2", "0.7"))
    (path := tmp_path / "plan.json").write_text(json.dumps({**_stored("coin"), "rho": "0.1"}))
    with pytest.raises(rc.InputError, match="does not hold"):
        rc.load_plan(path)


def test_a_true_rule_that_would_run_as_another_is_not_loaded(tmp_path):
    def backwards(record):
        record["rule"]["cuts"].reverse()
        record["rule"]["weights"].reverse()

    (path := tmp_path / "plan.json").write_text(json.dumps(altered("coin", backwards)))
    with pytest.raises(rc.InputError, match="not written as"):
        rc.load_plan(path)


@pytest.mark.parametrize(
    ("name", "change", "limit"),
    [
        ("coin", lambda r: r["rule"].update(samples=10**11), limits.COIN_SAMPLES),
        (
            "coin",
            lambda r: r["lower_bound_proof"]["evidence"].update(samples=10**8),
            limits.DUAL_CUTS,
        ),
        ("uniformity", lambda r: r["rule"].update(samples=10**12), limits.TAIL_COUNT),
    ],
    ids=["flips", "cuts", "tangents"],
)
def test_evidence_too_large_to_check_is_refused_by_its_limit(name, change, limit):
    with pytest.raises(LimitError, match=limit.of):
        verify(altered(name, change))


def test_a_file_past_the_limit_is_not_parsed(monkeypatch):
    monkeypatch.setattr(limits, "CERTIFICATE_BYTES", limits.Limit(100, "bytes"))
    with pytest.raises(LimitError, match="the limit is 100"):
        rc.load_plan(ROOT / "tests/stored/certificates/coin.json")
