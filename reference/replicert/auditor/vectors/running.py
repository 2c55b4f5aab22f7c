"""A port's answers to stored cases. It runs in a worker, which is ended with all it started."""

import operator
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from multiprocessing.connection import Connection
from typing import Any

import numpy as np

from replicert.auditor.bench import IDLE, Pulse
from replicert.auditor.program import Misconduct, Program, ending
from replicert.auditor.request import Request
from replicert.auditor.runners import hung
from replicert.auditor.runners.pool import LOADING, Watch
from replicert.auditor.runners.worker import Worker
from replicert.auditor.targets import CommandTarget, Function, raised
from replicert.auditor.vectors.stored import StoredCase
from replicert.errors import ReplicertError, TargetError, quoted
from replicert.problems.base import Decision
from replicert.problems.domains import Table
from replicert.problems.tester import Tester

FIELDS = {"samples": "sample", "counts": "counts", "draw": "sample"}
_SECONDS_BETWEEN_CHECKS = 0.1
_GRACE_SECONDS = 2


def answers(request: Request, cases: Sequence[StoredCase]) -> list[Decision]:
    """One decision for each case, or a TargetError that names the case which got none."""
    worker = Worker(partial(_serve, request, cases))
    # A program has its own deadline, whose error also shows its standard error.
    slack = 5 * _GRACE_SECONDS if isinstance(request.target, CommandTarget) else 0
    watch, grace = Watch(worker, request.timeout + slack), 0
    try:
        while not worker.connection.poll(_SECONDS_BETWEEN_CHECKS) and worker.status() is None:
            if watch.overdue():
                raise _failure(cases, worker.pulse.read()[0], hung(request.timeout))
        grace = _GRACE_SECONDS
        with suppress(EOFError, OSError):
            if worker.connection.poll():
                reply: list[Decision] | ReplicertError = worker.connection.recv()
                if isinstance(reply, ReplicertError):
                    raise reply
                return reply
    finally:
        status = worker.end(grace)
    raise _failure(cases, worker.pulse.read()[0], ending(status))


def _serve(
    request: Request, cases: Sequence[StoredCase], connection: Connection, pulse: Pulse
) -> None:
    pulse.cells[0], decisions = LOADING, []
    # Stored data is drawn from its front, whereas an audit's draws are made on demand.
    opened = replace(request, form="samples") if request.form == "draw" else request
    with request.target.open(opened) as function:
        for index, case in enumerate(cases):
            pulse.cells[0] = index
            try:
                decisions.append(_decision(request, function, case))
            except BaseException as error:
                what = str(error) if isinstance(error, Misconduct) else raised(error)
                errors = function.standard_error() if isinstance(function, Program) else ""
                raise _failure(cases, index, what, errors) from error
        pulse.cells[0] = IDLE
    connection.send(decisions)


def _decision(request: Request, function: Function, case: StoredCase) -> Decision:
    sides: Sequence[Any] = case.inputs[FIELDS[request.form]]
    if request.form == "draw" and not isinstance(function, Tester):
        sides = [_draw(side) for side in sides]
    answer = function(*sides, case.seed)
    if request.landscape.code(answer) is None:
        raise Misconduct(f"returned {quoted(answer)}, but must give {request.landscape.answers}")
    return bool(answer) if isinstance(answer, bool | np.bool_) else str(answer)


def _draw(sample: Table) -> Callable[[int], Table]:
    used = 0

    def draw(k: int = 1) -> Table:
        nonlocal used
        if not 0 <= operator.index(k) <= len(sample) - used:
            raise Misconduct(f"asked for {k:,} observations with {len(sample) - used:,} left")
        used += k
        return sample[used - k : used]

    return draw


def _failure(cases: Sequence[StoredCase], index: int, what: str, errors: str = "") -> TargetError:
    if index < 0:
        when = "while it was being loaded" if index == LOADING else "outside any case"
        return TargetError(f"The target {what} {when}.")
    case = cases[index]
    text = f"The target {what}. That was case {case.id} ({case.catches}), with seed {case.seed}."
    return TargetError(f"{text}\nIts standard error ends:\n{errors}" if errors else text)
