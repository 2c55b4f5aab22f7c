"""`replicert vectors`, from writing a file to naming the mistake in a port."""

import json
import shlex
import shutil
import sys
from functools import cache
from pathlib import Path

import pytest

import replicert as rc
from replicert.auditor.targets import LiveTarget
from replicert.auditor.vectors.checking import check
from replicert.auditor.vectors.stored import read_vectors
from replicert.auditor.vectors.writing import as_text, vectors
from replicert.cli.main import run
from replicert.errors import LimitError
from replicert.exact.randomness import Uniform

ROOT = Path(__file__).parents[3]
PORTS = Path(__file__).with_name("ports.py")
STORED = ROOT / "tests/stored/vectors/coin-v1.json"
COIN = rc.Coin("1/2", "3/4")
HYPOTHESES = {"x": {"a": 1, "b": 2}, "y": {"a": 2, "b": 1}, "z": {"a": 1, "b": 1}}
PLANS = {
    "uniformity": (rc.Uniformity(10, "1/2"), {}),
    "identity": (rc.Identity({"a": 1, "b": 2, "c": 5}, "1/2"), {}),
    "closeness": (rc.Closeness(5, 1), {}),
    "gaussian": (rc.Gaussian(2, 1, weak=True), {}),
    "selection": (rc.Selection(HYPOTHESES, "0.2"), {}),
    "sequential": (rc.Coin("0.3", "0.8"), {"sequential": True}),
    "full gaussian": (rc.Gaussian(2, 1), {}),
    "paper": (rc.Closeness(5, 1), {"method": "paper"}),
    "huge": (rc.Coin("1/2", "0.50001"), {}),
}


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """The tester of a name in PLANS, and the file of its vectors."""

    @cache
    def make(name):
        problem, settings = PLANS[name]
        tester, file = (
            rc.plan(problem, "0.1", "0.05", **settings),
            tmp_path_factory.mktemp("v") / "v",
        )
        file.write_text(as_text(vectors(tester)))
        return tester, file

    return make


@pytest.fixture
def checked(capsys, monkeypatch):
    """The status and the JSON of `vectors check`, on a function in ports.py."""

    def checked(file, port, *more):
        monkeypatch.setenv("REPLICERT_VECTORS", str(file))
        target = [f"{PORTS}:{port}"] if port else []
        status = run(["vectors", "check", str(file), *target, *more, "--json"])
        return status, json.loads(capsys.readouterr().out)

    return checked


@pytest.mark.parametrize(
    "name",
    ["uniformity", *map(slow, sorted(PLANS.keys() - {"uniformity"}))],
)
def test_our_testers_pass_in_every_form_that_is_stored(made, name):
    tester, file = made(name)
    stored = read_vectors(file)
    forms = {"sample": ["samples", "draw"], "counts": ["counts"]}
    for form in (form for field in stored.cases[0].inputs for form in forms[field]):
        assert check(stored, LiveTarget(tester), form, 60).failures == []
    assert len({case.decision for case in stored.cases}) > 1
    for case in stored.cases:
        assert stored.mistakes[case.catches].answers[str(case.id)] != case.decision


@pytest.mark.parametrize(
    "name", ["uniformity", *map(slow, ["gaussian", "identity", "closeness", "selection"])]
)
def test_the_file_is_all_that_a_port_needs(made, checked, name):
    status, result = checked(made(name)[1], name)
    assert (status, result["verdict"], result["failures"]) == (0, "passed", [])


@pytest.mark.slow
def test_a_sequential_port_may_read_the_sample_from_its_front(made, checked):
    assert checked(made("sequential")[1], "sequential", "--input", "draw")[0] == 0


def test_version_1_still_opens_and_needs_no_plan(checked, monkeypatch):
    monkeypatch.setattr("replicert.planning._planner", None)
    assert checked(STORED, "coin")[0] == 0
    assert checked(STORED, "coin_from_counts", "--input", "counts")[0] == 0


@pytest.mark.parametrize("form", ["samples", "counts"])
@pytest.mark.needs("node")
def test_the_javascript_port_passes(checked, form):
    words = [shutil.which("node"), str(ROOT / "docs/examples/coin_port.js"), str(STORED)]
    status, result = checked(STORED, None, "--command", shlex.join(words), "--input", form)
    assert (status, result["cases"]) == (0, len(json.loads(STORED.read_text())["cases"]))


@pytest.mark.needs("node")
def test_javascripts_own_parser_is_caught_losing_a_seed(checked, tmp_path):
    source = (ROOT / "docs/examples/coin_port.js").read_text()
    naive = source.replace(r'line.match(/"seed":\s*(-?\d+)/)[1]', "JSON.parse(line).seed")
    (tmp_path / "naive.js").write_text(naive)
    command = ["--command", shlex.join(["node", str(tmp_path / "naive.js"), str(STORED)])]
    assert checked(STORED, None, *command)[1]["explained_by"] == ["seed-as-double"]
    skips = ["--skip", "seed-as-double", "--skip", "seed-in-64-bits"]
    status, result = checked(STORED, None, *command, *skips)
    assert (status, result["skipped"]) == (0, 6)


@pytest.mark.parametrize(
    ("plan", "port", "mistake"),
    [
        (None, "int32_seed", "seed-in-signed-32-bits"),
        (None, "double_seed", "seed-as-double"),
        (None, "as_printed", "comparison-inverted"),
        (None, "rejects_on_low_numbers", "one-minus-u"),
        (None, "little_endian", "little-endian-digest"),
        (None, "library", "python-generator"),
        (None, "majority", "fixed-threshold"),
        (None, "float_generator", "number-in-24-bits"),
        (None, "inclusive_cuts", "statistic-minus-one"),
        (None, "counts_tails", "labels-reversed"),
        (None, "short_loop", "last-observation-skipped"),
        ("uniformity", "counter_only", "unseen-labels-dropped"),
        ("uniformity", "floor_division", "integer-division"),
        slow("gaussian", "float32_rows", "single-precision-data"),
    ],
)
def test_a_faulty_port_is_told_its_mistake(made, checked, plan, port, mistake):
    status, result = checked(made(plan)[1] if plan else STORED, port)
    assert (status, result["explained_by"]) == (1, [mistake])
    assert mistake in {failure["catches"] for failure in result["failures"]}


def test_any_default_for_seed_zero_fails_only_the_cases_for_it(checked):
    status, result = checked(STORED, "zero_is_missing")
    assert status == 1
    assert all(failure["catches"].startswith("seed-zero") for failure in result["failures"])


def test_an_unlisted_mistake_fails_and_is_given_no_name(checked):
    status, result = checked(STORED, "accepts_all")
    assert (status, result["explained_by"]) == (1, [])


@pytest.mark.slow
def test_counts_past_32_bits_are_stored_as_counts_alone(made, checked):
    file = made("huge")[1]
    assert "counts-in-32-bits" in read_vectors(file).mistakes
    status, result = checked(file, "coin")
    assert (status, "use --input counts" in result["error"]) == (2, True)


@pytest.mark.parametrize(
    ("port", "more", "words"),
    [
        ("raises", [], "raised ZeroDivisionError"),
        ("returns_h", [], "must give True or False"),
        ("exits", [], "exited with status 9"),
        ("hangs", ["--timeout", "0.2"], "no answer within 0.2 s"),
        ("overdraws", ["--input", "draw"], "asked for 399 observations with 398 left"),
        (None, ["--command", f"{sys.executable} -c 'input(); exit(\"oh no\")'"], "ends:\noh no"),
    ],
)
def test_no_verdict_is_status_3_and_names_the_case(checked, port, more, words):
    status, result = checked(STORED, port, *more)
    assert status == 3
    assert words in result["error"]
    assert "case 1 (seed-zero" in result["error"]


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda v: v.update(format="other"), "holds no vectors"),
        (lambda v: v.update(version=2), "a later release"),
        (lambda v: v.update(cases=[]), "no cases"),
        (lambda v: v.update(mistakes=[]), "not listed"),
        (lambda v: v.pop("plan"), "plan is None"),
        (lambda v: v["cases"][0].update(id=2), "one id"),
        (lambda v: v["cases"][0].update(seed="1.5"), "not an integer"),
        (lambda v: v["cases"][0].update(decision=1), "neither a bool nor a name"),
        (lambda v: v["cases"][0].update(sample=[[1], 0]), "sample of case 1 must be"),
        (lambda v: v["cases"][0].update(sample=[None]), "sample of case 1 must be"),
    ],
)
def test_a_damaged_file_is_bad_input(checked, tmp_path, damage, words):
    damage(record := json.loads(STORED.read_text()))
    (tmp_path / "v.json").write_text(json.dumps(record))
    status, result = checked(tmp_path / "v.json", "coin")
    assert status == 2
    assert words in result["error"]


@pytest.mark.parametrize(
    ("port", "more", "words"),
    [
        (None, [], "either a target"),
        ("absent", [], "no function called"),
        ("coin", ["--skip", "typo"], "one of the file's mistakes"),
        (None, ["--command", "node", "--input", "draw"], "cannot be given draw"),
    ],
)
def test_bad_usage_is_status_2(checked, port, more, words):
    status, result = checked(STORED, port, *more)
    assert status == 2
    assert words in result["error"]


def test_the_command_writes_the_same_vectors_to_a_file_and_to_its_output(capsys, tmp_path):
    words = shlex.split("vectors closeness --n 2 --eps 2 --rho 0.3 --delta 0.2")
    assert run([*words, "--output", str(tmp_path / "v.json"), "--json"]) == 0
    summary = json.loads(capsys.readouterr().out)
    assert run(words) == 0
    assert (text := capsys.readouterr().out) == (tmp_path / "v.json").read_text()
    assert summary["cases"] == len(json.loads(text)["cases"])


def test_intermediate_values_lead_to_the_decision():
    record = json.loads(STORED.read_text())
    for case in record["cases"]:
        (number,), (step,) = case["shared"], case["trace"]
        shared = int(number["first_digit"], 16) / 2**256
        assert shared == pytest.approx(float(step["shared"]), abs=1e-15)
        assert case["decision"] == (shared <= float(step["acceptance"]))
        assert int(case["statistic"]) == case["counts"][1] == sum(case["sample"])


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (rc.Gaussian(50, "1/2", weak=True), "values"),
        slow(rc.Selection(HYPOTHESES, "0.2"), "hashes"),
    ],
)
def test_a_plan_that_is_too_large_is_refused_and_the_hash_is_restored(problem, words):
    digit = Uniform.digit
    with pytest.raises(LimitError, match=words):
        vectors(rc.plan(problem, "0.1", "0.05", "paper"))
    assert Uniform.digit is digit


def test_a_file_that_is_too_large_is_refused(monkeypatch):
    monkeypatch.setattr("replicert.limits.VECTORS_BYTES", rc.limits.Limit(100, "bytes"))
    with pytest.raises(LimitError):
        read_vectors(STORED)
