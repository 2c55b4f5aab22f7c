import json
import shlex

import pytest

from replicert.cli.main import run
from tests.auditor.common import ROOT, WORDS, script

SMALL = ["--samples", "40", "--budget", "140", "--json"]


def answer(capfd, words):
    status = run(words)
    return status, json.loads(capfd.readouterr().out)


@pytest.mark.slow
def test_both_commands_in_a_conviction_replay_it(tmp_path, capfd):
    (tmp_path / "my reference.csv").write_text("label,weight\nyes,1\nno,1\nnever,0\n")
    target = script(tmp_path, "def f(sample, seed): return (sample == 'yes').mean() < 0.7") + ":f"
    words = ["audit", "identity", target, "--reference", str(tmp_path / "my reference.csv")]
    words += ["--eps", "1", "--rho", "0.1", "--delta", "0.05", "--samples", "60", "--json"]
    status, first = answer(capfd, words)
    assert status == 1
    assert answer(capfd, [*shlex.split(first["replay"])[1:], "--json"]) == (1, first)
    witness = first["violations"][0]
    status, again = answer(capfd, [*shlex.split(witness["recheck"])[1:], "--json"])
    assert status == 1 and again["violations"][0]["distribution"] == witness["distribution"]


def test_a_module_is_found_from_the_working_folder_and_its_prints_stay_out(
    tmp_path, capfd, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine").mkdir()
    script(tmp_path / "mine", "print('loading')\ndef f(s, seed): return seed % 2 == 0", "coin.py")
    status, record = answer(capfd, [*WORDS, "mine.coin:f", *SMALL, "--delta", "0.9"])
    assert (status, record["verdict"]) == (0, "no violation found")


def test_a_file_may_import_its_neighbour(tmp_path, capfd):
    script(tmp_path, "LEVEL = 25", "neighbour_of_target.py")
    text = "from neighbour_of_target import LEVEL\ndef f(s, seed): return s.sum() < LEVEL"
    assert answer(capfd, [*WORDS, script(tmp_path, text) + ":f", *SMALL])[1]["calls"] == 140


@pytest.mark.parametrize(
    ("text", "name", "status", "words"),
    [
        ("", "missing.py:f", 2, "does not exist"),
        ("", "no_such_package.module:f", 2, "no module"),
        ("", "target.py", 2, "must be file.py:function"),
        ("f = 3", "target.py:f", 2, "no function called 'f'"),
        ("def f(:", "target.py:f", 3, "SyntaxError"),
        ("import no_such_dependency", "target.py:f", 3, "ModuleNotFoundError"),
        ("import os; os._exit(0)", "target.py:f", 3, "while it was being loaded"),
        ("def f(sample): pass", "target.py:f", 3, "TypeError"),
        ("def f(sample, seed):\n    1 / 0", "target.py:f", 3, "target.py, line 2"),
    ],
)
def test_a_bad_target_gets_its_status_and_no_traceback(
    tmp_path, capfd, monkeypatch, text, name, status, words
):
    monkeypatch.chdir(tmp_path)
    script(tmp_path, text)
    assert run([*WORDS, name, *SMALL]) == status
    printed = capfd.readouterr()
    assert words in json.loads(printed.out)["error"] and "Traceback" not in printed.err


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (["--at", "{"], "must be JSON"),
        (["--at", "null"], "a list of 2 weights"),
        (["--plot", "a.png"], "needs --exact"),
        (["--report", "no/such/folder/a.html"], "a folder that exists"),
        (["--checkpoint", "no/such/folder/a.json"], "folder does not exist"),
    ],
)
def test_bad_options_are_refused_before_any_call(tmp_path, capfd, more, words):
    status, record = answer(capfd, [*WORDS, script(tmp_path, "1 / 0") + ":f", *SMALL, *more])
    assert status == 2 and words in record["error"]


@pytest.mark.slow
def test_exact_proves_and_plots(tmp_path, capfd):
    text = "def h(counts):\n    print('noise')\n    return min(1, max(0, (30 - counts[1]) / 10))"
    words = [*WORDS, script(tmp_path, text) + ":h", "--samples", "40", "--input", "counts"]
    words += ["--exact", "--rho", "0.4", "--delta", "0.2", "--json"]
    words += ["--report", str(tmp_path / "page.html")]
    status, record = answer(capfd, [*words, "--plot", str(tmp_path / "plot.png")])
    assert "tester: proved" in (tmp_path / "page.html").read_text()
    assert (status, record["verdict"]) == (0, "proved")
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("body", "words"),
    [("time.sleep(600)", "no answer within 0.5 s"), ("os._exit(0)", "status 0 in call 1")],
)
@pytest.mark.slow
def test_a_hang_or_a_crash_in_an_exact_audit_is_no_verdict(tmp_path, capfd, body, words):
    target = script(tmp_path, f"import os, time\ndef h(sample): {body}") + ":h"
    more = ["--samples", "3", "--exact", "--timeout", "0.5", "--json"]
    status, record = answer(capfd, [*WORDS, target, *more])
    assert status == 3 and words in record["error"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("problem", "name", "samples", "status"),
    [
        (WORDS, "textbook_coin", "398", 1),
        (WORDS, "replicable_coin", "398", 0),
        (
            ["audit", "uniformity", "--n", "10", "--eps", "1/2", *WORDS[6:]],
            "textbook_uniformity",
            "800",
            1,
        ),
    ],
)
def test_the_examples_come_out_as_they_say(capfd, problem, name, samples, status):
    words = [*problem, f"{ROOT}/docs/examples/testers.py:{name}", "--samples", samples]
    assert run([*words, "--seed", "1", "--budget", "4000"]) == status
    assert ("Witness" in capfd.readouterr().out) == bool(status)
