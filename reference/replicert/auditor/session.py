"""The audit's loop: plan a round, run it, absorb it, and in the end report."""

import signal
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager

from replicert.auditor import checkpoint, diagnosis, replay
from replicert.auditor.diagnosis import Finding
from replicert.auditor.jobs import Job, Outcome
from replicert.auditor.polish import polish_round
from replicert.auditor.report import Report, SearchedPath, Tally, Violation
from replicert.auditor.runners import Runner
from replicert.auditor.runners.inline import in_main_thread
from replicert.auditor.search import search_round
from replicert.auditor.state import State, Suspect, Trail

Progress = Callable[[int, int], None]

_SECONDS_BETWEEN_SAVES = 2.0


def run_audit(
    state: State,
    runner: AbstractContextManager[Runner],
    file: checkpoint.FilePath | None,
    on_progress: Progress | None,
    files: Mapping[str, str],
) -> Report:
    """Carry an audit on from `state` to its end, or to Ctrl-C."""
    request, reserve = state.request, diagnosis.reserve(state.request)

    def tick(done: int) -> None:
        if on_progress:
            calls = state.calls + done
            usual = calls <= request.usual_calls
            on_progress(calls, request.usual_calls if usual else request.most_calls)

    try:
        with _saving(file, state) as save, runner as run:
            while jobs := _next_round(state, reserve):
                outcomes = [result for result in run(jobs, tick) if isinstance(result, Outcome)]
                with _interrupts_deferred():
                    state.absorb(jobs, outcomes)
                save()
            findings, calls = diagnosis.diagnose(state, run)
    except KeyboardInterrupt:
        return _report(state, [], state.calls, True, files)
    return _report(state, findings, state.calls + calls, False, files)


def _next_round(state: State, reserve: int) -> list[Job]:
    return ([] if state.screened else search_round(state, reserve)) or polish_round(state, reserve)


@contextmanager
def _saving(file: checkpoint.FilePath | None, state: State) -> Iterator[Callable[[], None]]:
    """Save at the start, so that a bad path fails early; now and then; and at any ending."""
    if file is None:
        yield lambda: None
        return
    audit, due = checkpoint.identity(state.request), 0.0

    def save_if_due() -> None:
        nonlocal due
        if time.monotonic() >= due:
            checkpoint.write(file, audit, state)
            due = time.monotonic() + _SECONDS_BETWEEN_SAVES

    save_if_due()
    try:
        yield save_if_due
    finally:
        with _interrupts_deferred():
            checkpoint.write(file, audit, state)


@contextmanager
def _interrupts_deferred() -> Iterator[None]:
    """Half a round must never be absorbed: resuming would count that half twice."""
    handler = signal.getsignal(signal.SIGINT)
    if not (in_main_thread() and callable(handler)):
        yield
        return
    pending: list[int] = []
    signal.signal(signal.SIGINT, lambda number, _: pending.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
    if pending:
        handler(pending[0], None)


def _report(
    state: State,
    findings: Sequence[Finding],
    calls: int,
    interrupted: bool,
    files: Mapping[str, str],
) -> Report:
    request = state.request
    violations = [_violation(state, suspect, files) for suspect in state.convictions().values()]
    witnesses = [v.distribution for v in violations if replay.short_enough(v.distribution)]
    return Report(
        target=request.target.name,
        problem=request.problem,
        claimed_rho=request.rho,
        claimed_delta=request.delta,
        samples=request.samples,
        input=request.form,
        seed=request.seed,
        false_alarm=request.false_alarm,
        budget=request.most_calls,
        calls=calls,
        interrupted=interrupted,
        violations=tuple(violations),
        diagnosis=tuple(findings),
        paths=tuple(_searched(state, trail) for trail in state.opened()),
        paths_known=len(request.paths),
        replay=replay.command_line(request, files, request.at) if state.replayable else None,
        snippet=replay.snippet(request, witnesses[0] if witnesses else request.at),
    )


def _violation(state: State, suspect: Suspect, files: Mapping[str, str]) -> Violation:
    request, point = state.request, suspect.point
    path = request.paths[point.path]
    law = path.law_at(point.position)
    witness = request.landscape.to_json(law)
    assert suspect.at_least is not None
    return Violation(
        claim=suspect.claim,
        distribution=witness,
        description=request.landscape.describe(law),
        at_least=suspect.at_least,
        claimed=request.claims[suspect.claim],
        events=suspect.events,
        trials=suspect.trials,
        path=path.name,
        position=point.position,
        recheck=replay.command_line(request, files, witness)
        if replay.short_enough(witness)
        else None,
    )


def _searched(state: State, trail: Trail) -> SearchedPath:
    binary = state.request.delta is not None and state.request.landscape.accepts_or_rejects
    tallies = (
        Tally(
            p.position, p.trials, p.accepts if binary else None, p.errors, p.pairs, p.disagreements
        )
        for p in trail.points
    )
    return SearchedPath(trail.path.name, trail.path.axis, trail.path.logarithmic, tuple(tallies))
