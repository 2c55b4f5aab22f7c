"""The hand-over to the exact audit, with the same guards round the target as sampling has."""

import time
from functools import partial
from itertools import count
from multiprocessing.connection import Connection
from typing import TYPE_CHECKING, Any

from replicert.auditor.bench import IDLE, Pulse
from replicert.auditor.program import Misconduct, ending
from replicert.auditor.runners import hung
from replicert.auditor.runners.inline import prints_to_standard_error, watchdog
from replicert.auditor.runners.pool import LOADING, Watch
from replicert.auditor.runners.worker import Worker
from replicert.auditor.session import Progress
from replicert.auditor.targets import Function, LiveTarget, NamedTarget, Target
from replicert.errors import InputError, ReplicertError, TargetError, quoted
from replicert.problems.tester import Tester

if TYPE_CHECKING:
    from replicert.auditor.exact.report import ExactReport

_SECONDS_BETWEEN_MESSAGES = 0.1
# The worker's own watchdog names the input, so it gets the first chance to end a hang.
_SLACK_SECONDS = 10


def audit_target_exactly(
    target: Target, timeout: float, on_progress: Progress | None, **settings: Any
) -> "ExactReport":
    """`settings` are those of `audit_exactly`. A target named in text runs in a worker."""
    if isinstance(target, LiveTarget):
        return _audit(target.function, Pulse(), timeout, on_progress=on_progress, **settings)
    if not isinstance(target, NamedTarget):
        raise InputError("An exact audit needs a Python function, not a command.")
    worker = Worker(partial(_serve, target, timeout, settings))
    try:
        return _await(Watch(worker, timeout + _SLACK_SECONDS), timeout, on_progress)
    finally:
        worker.end()


def _audit(function: Function, pulse: Pulse, timeout: float, **settings: Any) -> "ExactReport":
    from replicert.auditor.exact import audit_exactly

    function = _adapted(function, settings["input"] == "counts", settings["seeds"] is not None)
    with prints_to_standard_error(), watchdog(pulse, timeout):
        return audit_exactly(_watched(function, pulse), **settings)


def _serve(
    target: NamedTarget,
    timeout: float,
    settings: dict[str, Any],
    connection: Connection,
    pulse: Pulse,
) -> None:
    due = 0.0

    def send_progress(done: int, total: int) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + _SECONDS_BETWEEN_MESSAGES
            connection.send((done, total))

    pulse.cells[0] = LOADING
    function = target.load()
    pulse.cells[0] = IDLE
    connection.send(_audit(function, pulse, timeout, on_progress=send_progress, **settings))


def _await(watch: Watch, timeout: float, on_progress: Progress | None) -> "ExactReport":
    worker = watch.worker
    while not watch.overdue():
        ended = worker.status() is not None
        try:
            message: Any = (
                worker.connection.recv()
                if worker.connection.poll(_SECONDS_BETWEEN_MESSAGES)
                else None
            )
        except (EOFError, OSError):
            message, ended = None, True
        if isinstance(message, ReplicertError):
            raise message
        if isinstance(message, tuple):
            if on_progress:
                on_progress(*message)
        elif message is not None:
            report: ExactReport = message
            return report
        elif ended:
            raise TargetError(f"The target {ending(worker.end(1))}{_when(worker.pulse)}.")
    raise TargetError(f"The target {hung(timeout)}{_when(worker.pulse)}.")


def _when(pulse: Pulse) -> str:
    index = pulse.read()[0]
    return {LOADING: " while it was being loaded", IDLE: ""}.get(index, f" in call {index + 1:,}")


def _adapted(function: Function, counts: bool, seeded: bool) -> Function:
    if not isinstance(function, Tester):
        return function
    if seeded:
        return function.from_counts if counts else function
    return function.acceptance_from_counts if counts else function.acceptance


def _watched(function: Function, pulse: Pulse) -> Function:
    cells, serials = pulse.cells, count()

    def call(*arguments: Any) -> object:
        try:
            cells[0] = next(serials)
            return function(*arguments)
        except Misconduct as error:
            raise TargetError(
                f"The target {error}. Its input was {quoted(arguments, 2000)}."
            ) from None
        finally:
            cells[0] = IDLE

    return call
