"""A Dask cluster on loopback, which these tests start and stop themselves."""

import json
import os
import signal
import socket
import subprocess
import sys

import pytest

from replicert.errors import InputError, TargetError
from tests.auditor.common import ROOT, audit, eventually, is_gone

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dask")
    file = folder / "scheduler.json"
    common = ["--host", "127.0.0.1", "--scheduler-file", str(file), "--no-dashboard"]
    common += ["--dashboard-address", "127.0.0.1:0"]
    worker = ["worker", *common, "--nthreads", "1", "--no-nanny", "--local-directory", str(folder)]
    processes = [
        subprocess.Popen(
            [sys.executable, "-m", "dask", *words], cwd=ROOT, stderr=subprocess.DEVNULL
        )
        for words in (["scheduler", *common, "--port", "0"], worker, worker)
    ]
    try:
        eventually(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        yield json.loads(file.read_text())["address"], [process.pid for process in processes[1:]]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_finds_what_one_process_does(cluster):
    def tester(counts, seed):
        return counts[1] < 1200 + seed % 50

    report = audit(tester, scheduler=cluster[0])
    assert report.violations and report == audit(tester)


def test_a_hang_on_a_cluster_is_ended(cluster, tmp_path):
    def hangs(counts, seed):
        (tmp_path / str(os.getpid())).touch()
        signal.pause()

    with pytest.raises(TargetError, match="no answer within 2 s"):
        audit(hangs, scheduler=cluster[0], timeout=2)
    eventually(lambda: all(is_gone(int(file.name)) for file in tmp_path.iterdir()))


def test_a_killed_dask_worker_loses_nothing(cluster, tmp_path):
    address, pids = cluster

    def tester(counts, seed):
        if 1240 < counts[1] < 1260 and os.getppid() in pids:
            try:
                (tmp_path / "killed").touch(exist_ok=False)
                os.kill(os.getppid(), signal.SIGKILL)
            except FileExistsError:
                pass
        return counts[1] < 1250

    assert audit(tester, scheduler=address) == audit(tester)
    assert (tmp_path / "killed").exists()


def test_an_address_with_no_scheduler_is_refused(monkeypatch):
    monkeypatch.setattr("replicert.auditor.runners.cluster._SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="No Dask scheduler answered"):
            audit(lambda counts, seed: True, scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}")
