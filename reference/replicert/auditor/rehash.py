"""Run one job again in a fresh interpreter, where text hashes differently, as at another site."""

import os
import pickle
import re
import sys
from contextlib import suppress
from dataclasses import replace
from functools import partial
from multiprocessing.connection import Connection

from replicert.auditor.bench import Bench, Pulse, Result
from replicert.auditor.jobs import Job
from replicert.auditor.request import Request
from replicert.auditor.runners.worker import Worker

_SECONDS_TO_START = 45
# Set in the fresh interpreter, so that a module which audits as it is imported does not recurse.
_GUARD = "REPLICERT_FRESH_INTERPRETER"
_MAY_HASH = re.compile(rb"\b(hash|set|frozenset)\(")


def applies(request: Request) -> bool:
    """Whether to pay for a fresh interpreter: always for a named target, and else on suspicion."""
    named = request.target.by_name()
    if named is None or not hasattr(os, "fork") or _GUARD in os.environ:
        return False
    with suppress(OSError):
        return named is request.target or bool(
            named.file and _MAY_HASH.search(named.file.read_bytes())
        )
    return False


def run_elsewhere(request: Request, job: Job) -> Result | None:
    """The job's result, or None if the target or the problem cannot be had there."""
    try:
        message = pickle.dumps(
            (replace(request, target=request.target.by_name() or request.target), job)
        )
    except (pickle.PicklingError, AttributeError, TypeError):
        return None
    worker = Worker(partial(_become_fresh, "2" if os.environ.get("PYTHONHASHSEED") == "1" else "1"))
    result: Result | None = None
    try:
        with suppress(EOFError, OSError):
            worker.connection.send_bytes(message)
            if worker.connection.poll(_SECONDS_TO_START + request.timeout):
                result = worker.connection.recv()
    finally:
        worker.end()
    return result


def _become_fresh(hash_seed: str, connection: Connection, _: Pulse) -> None:
    os.set_inheritable(connection.fileno(), True)
    for descriptor in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
    settings = {"PYTHONHASHSEED": hash_seed, "PYTHONPATH": os.pathsep.join(sys.path)}
    words = [sys.executable, "-P", "-m", __name__, str(connection.fileno())]
    os.execve(sys.executable, words, {**os.environ, **settings, _GUARD: "1"})


def _answer(connection: Connection) -> None:
    request, job = pickle.loads(connection.recv_bytes())
    with request.target.open(request) as function:
        connection.send(Bench(request, function, Pulse()).run(job))


if __name__ == "__main__":
    _answer(Connection(int(sys.argv[1])))
