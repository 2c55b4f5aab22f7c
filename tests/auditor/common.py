"""What the auditor's tests share."""

import os
import sys
import textwrap
import time
from pathlib import Path

import replicert as rc
from tests.auditor.zoo.specimen import within

ROOT = Path(__file__).parents[2]
COIN = rc.Coin("1/2", "3/4")
CLAIMS = {"rho": "0.1", "delta": "0.05", "samples": 2000, "input": "counts"}
WORDS = ["audit", "coin", "--p0", "1/2", "--q0", "3/4", "--rho", "0.1", "--delta", "0.05"]
REPLICERT = [sys.executable, "-m", "replicert"]


def sound(counts, seed):
    return within(counts[1], 1050, 1450, seed)


def fixed(counts, seed):
    return counts[1] < 1250


def audit(function, problem=COIN, **settings):
    return rc.audit(function, problem, **{**CLAIMS, "seed": 1, **settings})


def script(folder, text, name="target.py"):
    (folder / name).write_text(textwrap.dedent(text))
    return str(folder / name)


def eventually(condition):
    """Wait for another process. The deadline only keeps a failing test from hanging."""
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_gone(pid):
    """Whether a process has ended. One that nobody has reaped yet has."""
    try:
        os.kill(pid, 0)
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except (ProcessLookupError, FileNotFoundError):
        return True
