"""Local worker processes. A target that crashes or hangs there takes nothing else with it."""

import signal
import time
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from multiprocessing.connection import Connection, wait

from replicert.auditor.bench import IDLE, Bench, Pulse, Result, failure
from replicert.auditor.generators import KeptGenerators
from replicert.auditor.jobs import Job, entropy
from replicert.auditor.program import ending
from replicert.auditor.request import Request
from replicert.auditor.runners import Runner, Tick, bundles, hung
from replicert.auditor.runners.worker import Worker
from replicert.auditor.targets import CommandTarget
from replicert.errors import ReplicertError, TargetError

LOADING = -2
_LEAST_SECONDS_TO_LOAD = 45
_SECONDS_BETWEEN_CHECKS = 0.1
_GRACE_SECONDS = 2
# A job that loses this many workers is killing them itself, perhaps by using too much memory.
_MOST_LOSSES = 3
_KILLS = (-signal.SIGKILL, -signal.SIGTERM, -signal.SIGINT) if hasattr(signal, "SIGKILL") else ()


def _serve(request: Request, connection: Connection, pulse: Pulse) -> None:
    pulse.cells[0] = LOADING
    with request.target.open(request) as function:
        pulse.cells[0] = IDLE
        kept = KeptGenerators()
        bench = Bench(request, function, pulse)
        while (jobs := connection.recv()) is not None:
            connection.send([_run_apart(request, bench, kept, job) for job in jobs])


def _run_apart(request: Request, bench: Bench, kept: KeptGenerators, job: Job) -> Result:
    """Evidence is gathered again if it read numbers that another worker may have read too."""
    while True:
        kept.reseed(entropy(request.key, "kept", job.serial))
        result = bench.run(job)
        if not (kept.another_moved() and job.rank):
            return result


@dataclass
class Watch:
    """How long a worker has been inside one call."""

    worker: Worker
    timeout: float
    _last: tuple[int, int] = (IDLE, 0)
    _checked: float = field(default_factory=time.monotonic)
    _seconds: float = 0

    def overdue(self) -> bool:
        pulse, now = self.worker.pulse.read(), time.monotonic()
        # A long gap between checks means that this process was suspended, not that the call hung.
        passed = min(now - self._checked, 5 * _SECONDS_BETWEEN_CHECKS)
        self._seconds = self._seconds + passed if pulse == self._last else 0
        self._last, self._checked = pulse, now
        allowed = max(self.timeout, _LEAST_SECONDS_TO_LOAD) if pulse[0] == LOADING else self.timeout
        return pulse[0] != IDLE and self._seconds > allowed


class Pool:
    """Runs jobs on up to `size` workers, and replaces any that is killed from outside."""

    def __init__(self, request: Request, size: int) -> None:
        self._request, self._size = request, size
        self._idle: list[Worker] = []
        self._busy: dict[Connection, tuple[Watch, list[Job]]] = {}
        self._losses: Counter[int] = Counter()
        self._closed = False

    def __call__(self, jobs: Sequence[Job], tick: Tick) -> list[Result]:
        waiting = deque(bundles(jobs, self._size))
        results: dict[int, Result] = {}
        self._losses.clear()
        while waiting or self._busy:
            while waiting and len(self._busy) < self._size:
                self._start(waiting.popleft())
            ready = wait(list(self._busy), _SECONDS_BETWEEN_CHECKS)
            for connection, (watch, bundle) in list(self._busy.items()):
                if connection in ready or watch.worker.status() is not None:
                    if (done := self._collect(connection)) is None:
                        waiting.append(bundle)
                    else:
                        results.update(zip((job.serial for job in bundle), done, strict=True))
                elif watch.overdue():
                    raise self._blame(watch.worker, bundle, hung(self._request.timeout))
            tick(sum(job.calls for job in jobs if job.serial in results) + self._under_way())
        return [results[job.serial] for job in jobs]

    def close(self) -> None:
        self._closed = True
        for watch, _ in list(self._busy.values()):
            watch.worker.end()
        for worker in self._idle:
            worker.end(_GRACE_SECONDS)
        self._idle, self._busy = [], {}

    def _under_way(self) -> int:
        """The calls that are done in bundles that are not."""
        done = 0
        for watch, bundle in self._busy.values():
            index, serial = watch.worker.pulse.read()
            if serial in (serials := [job.serial for job in bundle]):
                done += sum(job.calls for job in bundle[: serials.index(serial)]) + max(index, 0)
        return done

    def _start(self, bundle: list[Job]) -> None:
        if self._closed:
            # On a cluster another thread closes the pool, and its workers must stay dead.
            raise ReplicertError("The audit has ended.")
        worker = self._idle.pop() if self._idle else Worker(partial(_serve, self._request))
        # A program has its own deadline, whose error also shows its standard error.
        slack = 5 * _GRACE_SECONDS if isinstance(self._request.target, CommandTarget) else 0
        self._busy[worker.connection] = Watch(worker, self._request.timeout + slack), bundle
        with suppress(OSError):
            worker.connection.send(bundle)

    def _collect(self, connection: Connection) -> list[Result] | None:
        """A worker's results, or None if it was killed and its jobs must be run again."""
        watch, bundle = self._busy.pop(connection)
        self._idle.append(watch.worker)
        with suppress(EOFError, OSError):
            if connection.poll():
                reply: list[Result] | ReplicertError = connection.recv()
                if isinstance(reply, ReplicertError):
                    raise reply
                return reply
        status = self._idle.pop().end(_GRACE_SECONDS)
        self._losses[bundle[0].serial] += 1
        if status not in _KILLS or self._losses[bundle[0].serial] >= _MOST_LOSSES:
            raise self._blame(watch.worker, bundle, ending(status))
        return None

    def _blame(self, worker: Worker, bundle: list[Job], what: str) -> TargetError:
        index, serial = worker.pulse.read()
        for job in bundle:
            if job.serial == serial and index >= 0:
                return failure(self._request, job, index, what)
        when = "while it was being loaded" if index == LOADING else "between calls"
        return TargetError(f"The target {what} {when}.")


@contextmanager
def pool_runner(request: Request, size: int) -> Iterator[Runner]:
    with closing(Pool(request, size)) as pool:
        yield pool
