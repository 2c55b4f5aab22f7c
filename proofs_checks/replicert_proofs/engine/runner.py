"""Checks claims in worker processes, so that a time limit can end any prover."""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, closing, suppress

from replicert import limits
from replicert.errors import InputError, quoted
from replicert_proofs.engine.language.claims import Claim
from replicert_proofs.engine.results import Result

DEFAULT_SECONDS = 20.0
# The limit is on processor time. The clock only catches a worker that has stopped using any.
_CLOCK_FACTOR = 20
_START_SECONDS = 60
_SECONDS_TO_EXIT = 5


class Worker:
    """One process, which is kept between claims and replaced if it has to be killed."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def check(self, claim: Claim, seconds: float) -> Result:
        process = self._process = self._process or _start()
        assert process.stdin is not None and process.stdout is not None
        watchdog = threading.Timer(_START_SECONDS + _CLOCK_FACTOR * seconds, process.kill)
        watchdog.daemon = True
        watchdog.start()
        try:
            pickle.dump((claim, seconds), process.stdin)
            process.stdin.flush()
            result: Result = pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            # A process that is failing needs a moment to give its own status.
            with suppress(subprocess.TimeoutExpired):
                process.wait(_SECONDS_TO_EXIT)
            self.close()
            reason = f"the prover was ended at its limit of {seconds:g} s, or ran out of memory"
            if process.returncode > 0:
                reason = f"the prover's process failed with status {process.returncode}"
            return Result(claim, "unknown", reason, seconds=seconds)
        finally:
            watchdog.cancel()
        return result

    def interrupt(self) -> None:
        """End the claim in hand. This may be called from another thread."""
        if process := self._process:
            process.kill()

    def close(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            process.kill()
            with suppress(OSError), process:
                pass


def _start() -> subprocess.Popen[bytes]:
    # -P keeps the user's directory off the import path. A fixed hash seed makes runs repeat.
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "replicert_proofs.engine.worker"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "PYTHONHASHSEED": "0"},
    )


def check_claims(
    claims: Iterable[Claim],
    *,
    seconds: float = DEFAULT_SECONDS,
    workers: int | None = None,
    on_result: Callable[[Result], object] | None = None,
) -> list[Result]:
    """Check each claim within `seconds` of processor time, and give the results in order.

    `workers` processes run at once: by default one for each processor, up to four.
    `on_result` is called in the caller's thread as each claim finishes.
    """
    check_seconds(seconds)
    if workers is not None and workers < 1:
        raise InputError(f"workers is {quoted(workers)}, but must be at least 1.")
    claims = list(claims)
    count = max(1, min(len(claims), workers or min(os.cpu_count() or 1, 4)))
    idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()

    def check(claim: Claim) -> Result:
        worker = idle.get()
        try:
            return worker.check(claim, seconds)
        finally:
            idle.put(worker)

    with ExitStack() as stack:
        pool = [stack.enter_context(closing(Worker())) for _ in range(count)]
        threads = stack.enter_context(ThreadPoolExecutor(count))
        for worker in pool:
            idle.put(worker)
            stack.callback(worker.interrupt)
        stack.callback(threads.shutdown, wait=False, cancel_futures=True)
        futures = [threads.submit(check, claim) for claim in claims]
        for future in as_completed(futures):
            if on_result is not None:
                on_result(future.result())
        return [future.result() for future in futures]


def check_seconds(seconds: float) -> None:
    if not 0 < seconds < float("inf"):
        raise InputError(f"the time limit is {quoted(seconds)}, but must be a positive number.")
    limits.CLAIM_SECONDS.check(int(seconds), "the time limit")
