"""`audit` and `assert_replicable`."""

import secrets
from collections.abc import Mapping
from contextlib import AbstractContextManager
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, Literal, overload

from replicert import limits
from replicert.auditor import checkpoint as checkpoints
from replicert.auditor.exactly import audit_target_exactly
from replicert.auditor.replay import DEFAULT_FALSE_ALARM, DEFAULT_TIMEOUT
from replicert.auditor.report import Report
from replicert.auditor.request import Request
from replicert.auditor.runners import Runner
from replicert.auditor.runners.inline import in_main_thread, inline_runner
from replicert.auditor.runners.pool import pool_runner
from replicert.auditor.session import Progress, run_audit
from replicert.auditor.state import State
from replicert.auditor.targets import Audited, LiveTarget, call_seconds, target_of
from replicert.errors import InputError
from replicert.exact.numbers import Number, probability_bound, whole
from replicert.exact.randomness import checked_seed
from replicert.problems.base import Problem, check_problem
from replicert.problems.tester import Tester

if TYPE_CHECKING:
    from replicert.auditor.exact.report import ExactReport


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during an audit. `report` holds what was known by then."""

    def __init__(self, report: Report) -> None:
        super().__init__(str(report))
        self.report = report


@overload
def audit(
    function: Audited, problem: Problem, *claims: Any, exact: Literal[True], **settings: Any
) -> "ExactReport": ...
@overload
def audit(function: Audited, problem: Problem, *claims: Any, **settings: Any) -> Report: ...
def audit(  # type: ignore[misc]  # The overloads only tell the two kinds of report apart.
    function: Audited,
    problem: Problem,
    rho: Number | None = None,
    delta: Number | None = None,
    samples: Number | None = None,
    seed: int | None = None,
    *,
    input: str = "samples",
    any_output: bool = False,
    command: str | None = None,
    false_alarm: Number = DEFAULT_FALSE_ALARM,
    budget: Number | None = None,
    at: Any = None,
    timeout: Number = DEFAULT_TIMEOUT,
    workers: Number | None = None,
    scheduler: str | None = None,
    checkpoint: checkpoints.FilePath | None = None,
    exact: bool = False,
    seeds: Number | None = None,
    on_progress: Progress | None = None,
    _files: Mapping[str, str] | None = None,
) -> "Report | ExactReport":
    """Search for a distribution on which a tester is not `rho`-replicable, or errs above `delta`.

    `function(sample, seed)` gets `samples` observations and returns True to accept the null. It
    may be any callable, or text such as "file.py:function"; or None, with a `command` that speaks
    the line protocol. It runs with your rights.

    A tester whose claims hold is reported "violated" with chance at most `false_alarm`, over the
    audit's `seed`. "No violation found" proves nothing.

    - `input`: "samples", "counts" for histograms, or "draw" for a function `draw(k)`.
    - `any_output`: audit the replicability alone of a function with any discrete output.
    - `budget`: the most calls. By default 50,000, or 150,000 to finish a confirmation.
    - `at`: try only this distribution, written as a witness is.
    - `timeout`: the seconds that one call may take.
    - `workers`, `scheduler`: local processes, or the address of a Dask scheduler. Without them, a
      callable runs in this process. The findings are the same.
    - `checkpoint`: a file to save to, and to resume from if it exists.
    - `exact`, `seeds`: try every input and prove the answer, for a small discrete problem.

    >>> from replicert import Coin
    >>> report = audit(lambda sample, seed: sample.mean() < 0.625, Coin("1/2", "3/4"),
    ...                rho="0.1", delta="0.05", samples=100, seed=1)
    >>> report.verdict, report.diagnosis[0].kind
    ('violated', 'seed ignored')
    """
    check_problem(problem)
    target = target_of(function, command)
    if samples is None and isinstance(function, Tester):
        samples = function.samples
    for name, value in (("rho", rho), ("delta", any_output or delta), ("samples", samples)):
        if value is None:
            raise InputError(f"{name} is needed: give the value that the tester claims.")
    if any_output and delta is not None:
        raise InputError("With any output, replicability alone is audited; leave delta out.")
    seconds = call_seconds(timeout)
    if exact:
        unused = {"any_output": any_output or None, "budget": budget, "at": at}
        for name, given in {**unused, "scheduler": scheduler, "checkpoint": checkpoint}.items():
            if given is not None:
                raise InputError(f"An exact audit tries every input, so {name} does not apply.")
        claims = {"rho": rho, "delta": delta, "samples": samples}
        return audit_target_exactly(
            target, seconds, on_progress, problem=problem, **claims, input=input, seeds=seeds
        )
    if seeds is not None:
        raise InputError("seeds is for an exact audit; the audit's own seed is called seed.")
    if command is not None and input == "draw":
        raise InputError("A command cannot be given draw; use samples or counts as its input.")
    saved = None if checkpoint is None else checkpoints.read(checkpoint)
    if seed is None:
        seed = saved["audit"]["seed"] if saved else secrets.randbits(32)
    request = Request(
        target=target,
        problem=problem,
        rho=probability_bound(rho, "rho"),
        delta=None if any_output else probability_bound(delta, "delta"),
        samples=whole(samples, "samples", 1),
        form=input,
        seed=checked_seed(seed),
        false_alarm=probability_bound(false_alarm, "false_alarm"),
        budget=None if budget is None else whole(budget, "budget", 2),
        timeout=seconds,
        at=at,
    )
    request.check()
    state = checkpoints.restore(saved, request) if saved else State(request)
    runner = _runner(request, workers, scheduler)
    report = run_audit(state, runner, checkpoint, on_progress, _files or {})
    if report.interrupted:
        raise Interrupted(report)
    return report


def assert_replicable(
    function: Audited, problem: Problem, *, seed: int = 0, **settings: Any
) -> Any:
    """Audit a tester in a test, and fail with the witness and a snippet that replays it.

    The keywords and the result are those of `audit`. The seed is fixed, so the test is not flaky.
    A tester whose answers change with PYTHONHASHSEED fails too, since two sites would disagree.
    """
    __tracebackhide__ = True
    report: Any = audit(function, problem, seed=seed, **settings)
    sampled = isinstance(report, Report)
    if report.verdict == "violated" or (
        sampled and any(finding.kind == "hash seed" for finding in report.diagnosis)
    ):
        replay = ["To replay it:", report.snippet] if sampled else []
        raise AssertionError("\n".join([*report.lines(), *replay]))
    return report


def _runner(
    request: Request, workers: Number | None, scheduler: str | None
) -> AbstractContextManager[Runner]:
    if scheduler is not None:
        if workers is not None:
            raise InputError("Give workers or a scheduler, not both: a cluster has its own.")
        if find_spec("distributed") is None:
            raise InputError("A scheduler needs Dask; install the extra replicert[dask].")
        from replicert.auditor.runners.cluster import cluster_runner

        return cluster_runner(request, scheduler)
    size = 1 if workers is None else whole(workers, "workers", 1)
    limits.AUDIT_WORKERS.check(size, "The request")
    if workers is None and isinstance(request.target, LiveTarget) and in_main_thread():
        return inline_runner(request)
    return pool_runner(request, size)
