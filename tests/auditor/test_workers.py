"""Worker processes: the same findings, whatever happens to them, and nothing left behind."""

import json
import os
import signal
import subprocess
import sys
import time

import pytest

from replicert.errors import TargetError
from tests.auditor.common import REPLICERT, WORDS, audit, eventually, fixed, is_gone, script, sound
from tests.auditor.zoo.coins import private_threshold

SLEEPER = [sys.executable, "-S", "-c", "import time; time.sleep(600)"]


@pytest.mark.parametrize("tester", [sound, private_threshold])
def test_any_number_of_workers_gives_the_same_report(tester):
    alone, *others = (audit(tester, budget=3000, workers=count) for count in (None, 1, 3))
    assert others == [alone, alone]


@pytest.mark.slow
def test_a_killed_worker_loses_nothing(tmp_path):
    calls, parent = [], os.getpid()

    def tester(counts, seed):
        calls.append(seed)
        if os.getpid() != parent and len(calls) == 700:
            (tmp_path / str(os.getpid())).touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return fixed(counts, seed)

    assert audit(tester, budget=3000, workers=2) == audit(tester, budget=3000)
    assert len(list(tmp_path.iterdir())) >= 2


@pytest.mark.parametrize(
    ("end", "words"),
    [
        (lambda: os._exit(0), "exited with status 0"),
        (lambda: os.kill(os.getpid(), signal.SIGUSR1), "was ended by signal"),
        (lambda: os.kill(os.getpid(), signal.SIGKILL), "was ended by signal 9"),
    ],
)
def test_a_crash_names_its_input(end, words):
    with pytest.raises(TargetError, match=rf"(?s){words}.*counts: \[0, 2000\]"):
        audit(lambda counts, seed: bool(counts[0]) or end(), workers=1)


@pytest.mark.slow
def test_a_hang_that_ignores_signals_is_ended_with_all_that_it_started(tmp_path):
    pids = tmp_path / "pids"

    def stubborn(counts, seed):
        for number in (signal.SIGTERM, signal.SIGINT, signal.SIGALRM):
            signal.signal(number, signal.SIG_IGN)
        child = subprocess.Popen(SLEEPER)
        pids.write_text(f"{os.getpid()} {child.pid}")
        time.sleep(600)

    with pytest.raises(TargetError, match=r"(?s)no answer within 2 s.*counts: \["):
        audit(stubborn, workers=1, timeout=2)
    eventually(lambda: all(is_gone(int(pid)) for pid in pids.read_text().split()))


def start_slow_audit(folder, *more):
    """An audit whose target stalls after 1,500 calls, for as long as the file `stall` exists."""
    text = f"""
        import itertools, os, pathlib, time
        calls, folder = itertools.count(), pathlib.Path({str(folder)!r})
        def f(counts, seed):
            if next(calls) == 1500 and (folder / "stall").exists():
                (folder / "pid").write_text(str(os.getpid()))
                time.sleep(600)
            return counts[1] <= 1050 + seed % 400
    """
    words = [*WORDS, script(folder, text) + ":f", "--samples", "2000", "--input", "counts"]
    words += ["--budget", "4000", "--seed", "1", "--timeout", "500", "--json", *more]
    return subprocess.Popen(
        [*REPLICERT, *words],
        stdout=subprocess.PIPE,
        # A shell's background jobs, and so some test runners, start with Ctrl-C ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_audit_leaves_no_worker_and_resumes_to_the_same_end(tmp_path, number):
    resumable = ["--checkpoint", str(tmp_path / "saved.json")]
    (tmp_path / "stall").touch()
    process = start_slow_audit(tmp_path, *resumable)
    eventually(lambda: (tmp_path / "pid").exists() and (tmp_path / "pid").read_text())
    process.send_signal(number)
    output = process.communicate()[0]
    eventually(lambda: is_gone(int((tmp_path / "pid").read_text())))
    if number == signal.SIGINT:
        partial = json.loads(output)
        assert process.returncode == 130 and partial["interrupted"] and partial["calls"] > 1000
    (tmp_path / "stall").unlink()
    resumed, whole = (
        start_slow_audit(tmp_path, *more).communicate()[0] for more in (resumable, [])
    )
    assert resumed == whole and json.loads(whole)["calls"] > 3900
