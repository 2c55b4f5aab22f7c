"""`replicert test` and `replicert select`, from files to words."""

import io
import json
import random
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import replicert as rc
from replicert.cli.main import run

DATA = Path(__file__).parents[2] / "docs/examples/data"
SSA, CDC = DATA / "births_by_weekday_ssa.csv", DATA / "births_by_weekday_cdc.csv"
BIRTHS = "--column day_of_week --count-column births"
STRICT = "--rho 0.1 --delta 0.001 --seed 1"
LOOSE = "--rho 0.3 --delta 0.1"


@pytest.fixture
def call(capsys):
    def call(line, *paths):
        status = run([*line.split(), *map(str, paths)])
        return status, *capsys.readouterr()

    return call


@pytest.fixture
def answer(call):
    def answer(line, *paths):
        status, out, err = call(line, *paths, "--json")
        assert status == 0, err
        return json.loads(out)

    return answer


@pytest.fixture
def save(tmp_path):
    def save(name, lines):
        (tmp_path / name).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
        return tmp_path / name

    return save


@pytest.mark.parametrize(("path", "births"), [(SSA, 62_187_024), (CDC, 39_722_137)])
def test_births_are_not_uniform_over_the_week(answer, path, births):
    record = answer(f"test uniformity --n 7 --eps 0.1 {STRICT} {BIRTHS}", path)
    assert (record["decision"], record["samples_read"]) == ("reject", births)
    assert list(record["counts"]) == list("1234567")
    assert sum(record["counts"].values()) == births > record["samples_needed"]


def test_real_flips_are_fair_and_the_words_say_what_that_means(call):
    line = f"test coin --p0 1/2 --q0 0.55 {STRICT} --count-column flips"
    status, out, err = call(line, DATA / "coin_flips.csv")
    assert (status, err) == (0, "")
    phrases = ["accept", "below 0.55", "2 rows, 350,757 observations, 2 labels", "'heads': 175,420"]
    phrases += ["took 'heads' for 1", "independent", "under every distribution", "calibrated"]
    assert [phrase for phrase in phrases if phrase not in out] == []


def test_the_two_tables_of_births_are_close(answer):
    record = answer(f"test closeness --n 7 --eps 0.2 {STRICT} {BIRTHS}", SSA, CDC)
    assert record["decision"] == "accept"
    assert [side["1"] for side in record["counts"]] == [9_316_001, 5_789_166]


def test_select_finds_quiet_weekends_in_any_order(answer, save):
    header, *rows = (DATA / "weekday_hypotheses.csv").read_text().splitlines()
    cells = [line.split(",") for line in [header, *reversed(rows)]]
    turned = save("turned.csv", [",".join([row[0], *row[:0:-1]]) for row in cells])
    records = [
        answer(f"select --eps 0.02 {STRICT} {BIRTHS} --hypotheses", hypotheses, SSA)
        for hypotheses in (DATA / "weekday_hypotheses.csv", turned)
    ]
    assert records[0]["choice"] == "quiet_weekends"
    assert records[0] == records[1]


def agree_with_python(answer, line, paths, tester, samples, seeds=8):
    """On data between the hypotheses, where the answer hangs on the subsample."""
    expected = [tester(*samples, seed) for seed in range(seeds)]
    assert len(set(expected)) > 1
    for seed, decision in enumerate(expected):
        record = answer(line.replace(" --", f" {LOOSE} --seed {seed} --", 1), *paths)
        if isinstance(decision, str):
            assert record["choice"] == decision
        else:
            assert record["decision"] == ("accept" if decision else "reject")


def spread(*counts):
    sample = [label for label, count in enumerate(counts) for _ in range(count)]
    random.Random(0).shuffle(sample)
    return sample


@pytest.mark.slow
def test_a_coin_decides_alike_from_a_sorted_file_and_from_python(answer, save):
    sample, line = spread(750, 1250), "test coin --p0 1/2 --q0 3/4"
    tester = rc.plan(rc.Coin("1/2", "3/4"), "0.3", "0.1")
    path = save("flips.txt", [["no", "yes"][flip] for flip in sorted(sample)])
    agree_with_python(answer, line, [path], tester, [np.array(sample)])


def test_uniformity_decides_alike_from_counts_and_from_python(answer, save):
    sample, tester = spread(1500, 750, 750), rc.plan(rc.Uniformity(3, "1/2"), "0.3", "0.1")
    path = save("counts.csv", ["label,n", "z,750", "y,1000", "x,750", "y,500"])
    line = "test uniformity --n 3 --eps 1/2 --count-column n"
    agree_with_python(answer, line, [path], tester, [np.array(sample)])


@pytest.mark.slow
def test_identity_decides_alike_whatever_the_order_of_the_reference(answer, save):
    sample, tester = spread(1300, 700, 2000), rc.plan(rc.Identity([1, 2, 3], "1/2"), "0.3", "0.1")
    paths = [save("reference.csv", ["2,3", "0,1", "1,2"]), save("data.csv", sorted(sample))]
    agree_with_python(answer, "test identity --eps 1/2 --reference", paths, tester, [sample])


@pytest.mark.slow
def test_closeness_decides_alike_from_files_and_from_python(answer, save):
    samples = [spread(2000, 1000), spread(2000, 2000)]
    tester = rc.plan(rc.Closeness(3, "1/2"), "0.3", "0.1")
    paths = [save("p.csv", sorted(samples[0])), save("q.csv", sorted(samples[1])[::-1])]
    agree_with_python(answer, "test closeness --n 3 --eps 1/2", paths, tester, samples)


@pytest.mark.slow
def test_gaussian_decides_alike_from_a_file_and_from_python(answer, save):
    sample = np.random.default_rng(0).normal(0.4, size=(2000, 2))
    tester = rc.plan(rc.Gaussian(2, 1, weak=True), "0.3", "0.1")
    path = save("points.csv", [f"{x!r},{y!r}" for x, y in sorted(sample.tolist())])
    line = "test gaussian --dim 2 --alpha 1 --weak"
    agree_with_python(answer, line, [path], tester, [sample])
    assert "counts" not in answer(f"{line} {LOOSE} --seed 0", path)


@pytest.mark.slow
def test_select_chooses_alike_from_files_and_from_python(answer, save):
    sample = Counter(a=10**6, b=10**6)
    problem = rc.Selection({"one": {"a": 1, "b": 2}, "two": {"a": 2, "b": 1}}, "0.2")
    hypotheses = save("hypotheses.csv", ["label,two,one", "b,1,2", "a,2,1"])
    paths = [hypotheses, save("data.csv", ["x,n", "b,1000000", "a,1000000"])]
    line = "select --eps 0.2 --count-column n --hypotheses"
    agree_with_python(answer, line, paths, rc.plan(problem, "0.3", "0.1"), [sample])


@pytest.mark.parametrize("method", ["calibrated", pytest.param("paper", marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    ("problem", "sides", "decision"),
    [
        ("uniformity --n 2", ["a,4e13 b,4e13"], "accept"),
        ("uniformity --n 2", ["a,4e13"], "reject"),
        ("uniformity --n 1000", ["a,4e13 b,4e13"], "reject"),
        ("closeness --n 5", ["a,3e13 b,1e13 c,0", "c,0 b,1e13 a,3e13"], "accept"),
        ("closeness --n 5", ["a,3e13 b,1e13", "a,3e16 b,1e16"], "accept"),
        ("closeness --n 5", ["a,3e13 b,1e13", "b,3e13 a,1e13"], "reject"),
        ("closeness --n 5", ["a,3e13 b,1e13", "c,3e13 d,1e13"], "reject"),
        ("identity --reference {}", ["b,1e13 a,2e13"], "accept"),
        ("identity --reference {}", ["b,1e13 a,2e13 never,2e13"], "reject"),
        ("identity --reference {}", ["b,1e13 a,2e13 unknown,2e13"], "reject"),
    ],
)
def test_faults_met_in_other_packages(answer, save, method, problem, sides, decision):
    """Huge counts, empty bins, other orders, other labels, unequal sizes, rough or zero weights."""
    reference = save("reference.csv", ["a,0.6666667", "never,0", "b,0.3333334"])
    paths = [save(f"{k}.csv", ["x,n", *side.split()]) for k, side in enumerate(sides)]
    line = f"test {problem.format(reference)} --eps 1/2 {STRICT} --count-column n --method {method}"
    assert answer(line, *paths)["decision"] == decision


@pytest.mark.slow
def test_a_sequential_coin_says_how_few_it_used(answer, save):
    line = f"test coin --p0 1/2 --q0 3/4 {LOOSE} --seed 1 --sequential"
    record = answer(line, save("flips.txt", [1] * 999))
    assert record["decision"] == "reject"
    assert record["samples_used"] < record["samples_needed"]


def test_each_file_may_have_its_own_column(answer, save):
    path = save("both.csv", ["x,then,now", "a,9000,10", "b,10,9000"])
    line = (
        f"test closeness --n 2 --eps 1 {STRICT} --column x --count-column then --count-column now"
    )
    assert answer(line, path, path)["counts"] == [{"a": 9000, "b": 10}, {"a": 10, "b": 9000}]


def test_standard_input_and_empty_cells(call, monkeypatch):
    content = b"who,face\n" + b"al,1\nbo,2\n" * 200 + b"cy,\n"
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    status, out, err = call(f"test uniformity --n 2 --eps 1 {STRICT} --column face --json -")
    (account,) = json.loads(out)["files"]
    assert (status, account["rows"], account["left_out"]) == (0, 400, {"empty_cells": 1})
    assert "standard input: 1 row with an empty cell (line 402)" in err


def test_control_characters_never_reach_the_terminal(call, save):
    path = save("data.csv", ["x\x1b[2J,n", "\x1b]0;t\x07,9000", "b\u202e\x9b,9000", "c,0"])
    for n in (2, 3):
        for form in ("", "--json"):
            _, *said = call(
                f"test uniformity --n {n} --eps 1 {STRICT} --count-column n {form}", path
            )
            assert "1b" in "".join(said)
            assert "".join(said).replace("\n", "").isprintable()


UNIFORM = f"test uniformity --n 7 --eps 1 {LOOSE}"


@pytest.mark.parametrize(
    ("line", "paths", "message"),
    [
        (
            f"{UNIFORM} --seed 0 --column day_of_week",
            [SSA],
            "has 7 observations, but this plan needs",
        ),
        (f"{UNIFORM} --seed 0 --column day_of_week", [SSA], "--count-column"),
        (f"{UNIFORM} {BIRTHS}", [SSA], "A seed is needed"),
        (f"{UNIFORM} --seed 0", [], "takes one data file"),
        (f"{UNIFORM} --seed 0", [DATA / "absent.csv"], "no such file"),
        (f"{UNIFORM} --seed 0", [DATA], "is a directory"),
        (f"{UNIFORM} --seed 0 --heads 1", [SSA], "--heads"),
        (f"{UNIFORM} --seed 0 --column 1 --column 2", [SSA], "--column once"),
        (f"{UNIFORM} --seed 0 {BIRTHS} --count-column 1", [SSA], "--count-column once"),
        (f"test closeness --n 7 --eps 1 {STRICT}", [SSA], "takes two data files"),
        (f"test closeness --n 7 --eps 1 {STRICT}", ["-", "-"], "only once"),
        (
            f"test closeness --n 7 --eps 1 {STRICT} --count-column 2",
            [SSA, DATA / "coin_flips.csv"],
            "'heads', which makes 8 labels",
        ),
    ],
)
def test_bad_use_gives_one_sentence_and_status_2(call, line, paths, message):
    status, out, err = call(line, *paths)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


@pytest.mark.slow
def test_neither_pandas_nor_a_lower_bound_is_loaded_to_decide():
    arguments = [*f"{UNIFORM} --seed 0 {BIRTHS}".split(), str(SSA)]
    script = f"import sys, replicert.cli.main as m; m.run({arguments}); print(*sys.modules)"
    out = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "replicert.files.data" in out.split()
    assert not {"pandas", "replicert.bounds.best", "python_calamine"} & set(out.split())
