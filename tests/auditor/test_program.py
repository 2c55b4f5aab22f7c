"""Programs in other languages, and programs that misbehave."""

import json
import shlex
import subprocess
import sys

import pytest

import replicert as rc
from replicert.errors import InputError, TargetError
from tests.auditor.common import ROOT, audit, eventually, is_gone, script

EXAMPLES = ROOT / "docs/examples"


def python(folder, text):
    return shlex.join([sys.executable, "-S", "-u", script(folder, text, "a program.py")])


@pytest.mark.slow
@pytest.mark.parametrize("form", ["samples", "counts"])
@pytest.mark.needs("node")
def test_the_javascript_example_is_sound_and_a_false_claim_of_it_is_not(form):
    settings = {"command": shlex.join(["node", str(EXAMPLES / "coin.js")]), "samples": 500}
    assert not audit(None, **settings, input=form, budget=8000).violations
    assert audit(None, **settings, input=form, rho="0.04").violations


@pytest.mark.slow
@pytest.mark.needs("gcc")
def test_the_c_example_is_sound_and_a_narrow_window_is_not(tmp_path):
    program = str(tmp_path / "coin")
    subprocess.run(
        ["gcc", "-Wall", "-Wextra", "-Werror", "-o", program, EXAMPLES / "coin.c"], check=True
    )
    assert not audit(None, command=shlex.quote(program), samples=500).violations
    narrow = {"command": shlex.join([program, "300", "330"]), "samples": 500}
    assert audit(None, **narrow) == audit(None, **narrow, workers=2)
    assert audit(None, **narrow).violations
    with pytest.raises(TargetError, match=r"(?s)exited with status 1.*pass --input counts"):
        audit(None, **narrow, input="samples")


@pytest.mark.parametrize(
    ("problem", "settings", "answer", "question"),
    [
        (rc.Coin(0, 1), {"input": "samples"}, {"accept": True}, {"sample": [0, 0]}),
        (
            rc.Closeness(2, 1),
            {"at": [[1, 0], [0, 1]]},
            {"accept": False},
            {"counts": [[2, 0], [0, 2]]},
        ),
        (rc.Selection({"a": [1]}, 1), {}, {"choice": "a"}, {"counts": [2]}),
        (rc.Coin(0, 1), {"delta": None, "any_output": True}, {"output": [1]}, {"counts": [2, 0]}),
    ],
)
def test_the_program_is_started_once_and_asked_in_json(
    tmp_path, problem, settings, answer, question
):
    text = f"""
        import sys
        with open({str(tmp_path / "asked")!r}, "x") as log:
            for line in sys.stdin:
                log.write(line)
                print({json.dumps(answer)!r})
    """
    report = audit(None, problem, command=python(tmp_path, text), samples=2, budget=200, **settings)
    asked = [json.loads(line) for line in (tmp_path / "asked").read_text().splitlines()]
    assert len(asked) == report.calls and asked[0] == {**question, "seed": asked[0]["seed"]}


@pytest.mark.parametrize(
    ("conduct", "words"),
    [
        ("sys.exit(7)", "exited with status 7"),
        ("os.kill(os.getpid(), 9)", "was ended by signal 9"),
        ("print('yes')", "not a JSON object"),
        ("print('[' * 5000)", "not a JSON object"),
        ("print('{\"accept\": 1}')", "returned 1, but must give True or False"),
        ("os.write(1, b'{\"accept\": true}\\n' * 50)", "not one line"),
        ("while True: os.write(1, b'x' * 9999)", "over 65,536 bytes"),
        ("pass", "no answer within 3 s"),
        ("while True: os.write(2, b'my last words')", "no answer"),
    ],
)
@pytest.mark.slow
def test_misconduct_shows_the_input_and_standard_error_and_leaves_nothing(tmp_path, conduct, words):
    text = f"""
        import os, sys, time
        if not (child := os.fork()):
            os.closerange(0, 3)
            time.sleep(600)
        open({str(tmp_path / "pids")!r}, "w").write(f"{{os.getpid()}} {{child}}")
        print("my last words", file=sys.stderr)
        input()
        {conduct}
        time.sleep(600)
    """
    timeout = 3 if "no answer" in words else 100
    with pytest.raises(TargetError, match=rf"(?s){words}.*counts: \[.*my last words") as caught:
        audit(None, command=python(tmp_path, text), timeout=timeout)
    assert len(str(caught.value)) < 3000
    eventually(lambda: all(is_gone(int(pid)) for pid in (tmp_path / "pids").read_text().split()))


def test_a_question_longer_than_a_pipe_is_sent_while_standard_error_fills(tmp_path):
    text = """
        import sys
        sys.stderr.write("x" * 10**6)
        for line in sys.stdin:
            print('\\r\\n{"accept": true}\\r')
    """
    settings = {"samples": 100_000, "input": "samples", "budget": 4}
    assert audit(None, command=python(tmp_path, text), **settings).calls == 4


def test_no_shell_reads_the_command(tmp_path):
    with pytest.raises(TargetError):
        audit(None, command=f"true ; touch {tmp_path}/made $(touch {tmp_path}/made)")
    assert not (tmp_path / "made").exists()


@pytest.mark.parametrize(
    ("command", "words"),
    [("", "is empty"), ("a 'b", "no closing quotation"), ("./no-such-program", "Cannot start")],
)
def test_a_command_that_cannot_start_is_bad_input(command, words):
    with pytest.raises(InputError, match=words):
        audit(None, command=command)
