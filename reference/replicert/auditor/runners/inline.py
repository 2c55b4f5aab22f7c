"""Calls in the caller's own process, where a closure's side effects and a debugger still work."""

import os
import random
import signal
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from functools import partial

import numpy as np

from replicert.auditor.bench import IDLE, Bench, Pulse, Result
from replicert.auditor.jobs import Job
from replicert.auditor.program import Misconduct
from replicert.auditor.request import Request
from replicert.auditor.runners import Runner, Tick, hung
from replicert.errors import TargetError

_CHECKS_IN_A_TIMEOUT = 4


def in_main_thread() -> bool:
    """Only there can a signal end a call that hangs."""
    return threading.current_thread() is threading.main_thread()


@contextmanager
def inline_runner(request: Request) -> Iterator[Runner]:
    pulse = Pulse()
    with (
        prints_to_standard_error(),
        _global_generators_restored(),
        request.target.open(request) as function,
        watchdog(pulse, request.timeout),
    ):
        yield partial(_run, Bench(request, function, pulse))


def _run(bench: Bench, jobs: Sequence[Job], tick: Tick) -> list[Result]:
    results, done = [], 0
    for job in jobs:
        results.append(bench.run(job))
        tick(done := done + job.calls)
    return results


@contextmanager
def prints_to_standard_error() -> Iterator[None]:
    """Standard output holds the result alone, whatever a target or a C library prints."""
    with ExitStack() as stack:
        sys.stdout.flush()
        with suppress(OSError):
            saved = os.dup(1)
            stack.callback(os.close, saved)
            os.dup2(2, 1)
            stack.callback(os.dup2, saved, 1)
        stack.callback(sys.stdout.flush)
        stack.enter_context(redirect_stdout(sys.stderr))
        yield


@contextmanager
def _global_generators_restored() -> Iterator[None]:
    python, numpy = random.getstate(), np.random.get_state(legacy=False)
    try:
        yield
    finally:
        random.setstate(python)
        np.random.set_state(numpy)


@contextmanager
def watchdog(pulse: Pulse, timeout: float) -> Iterator[None]:
    """Raise Misconduct inside a call that has run for `timeout` seconds.

    If the target swallows it, its answer was not its own, so the audit still fails in the end.
    """
    if not (hasattr(signal, "setitimer") and in_main_thread()):
        yield
        return
    last, checks, started, fired = pulse.read(), 0, time.monotonic(), False

    def check(*_: object) -> None:
        # Counting checks, and not seconds, spares a target whose process was suspended.
        nonlocal last, checks, fired
        checks, last = checks + 1 if pulse.read() == last else 0, pulse.read()
        if checks >= _CHECKS_IN_A_TIMEOUT and last[0] != IDLE:
            fired = True
            raise Misconduct(hung(timeout))

    handler = signal.signal(signal.SIGALRM, check)
    period = timeout / _CHECKS_IN_A_TIMEOUT
    delay, interval = signal.setitimer(signal.ITIMER_REAL, period, period)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler or signal.SIG_DFL)
        if delay:
            left = max(delay - (time.monotonic() - started), 1e-3)
            signal.setitimer(signal.ITIMER_REAL, left, interval)
    if fired:
        raise TargetError(f"The target {hung(timeout)}.")
