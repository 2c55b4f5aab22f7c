"""Where a target is actually called, in whichever process that is."""

import mmap
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from operator import ne
from signal import SIGINT, getsignal
from typing import Any

from replicert.auditor.generators import Renewal, seed_globals
from replicert.auditor.jobs import Arguments, Job, Outcome, describe_call, entropy, trial_calls
from replicert.auditor.outputs import ANY_OUTPUT, output_code
from replicert.auditor.probes import Observer, probe_calls
from replicert.auditor.program import Misconduct, Program
from replicert.auditor.request import Request
from replicert.auditor.targets import Function, raised
from replicert.errors import TargetError, quoted
from replicert.problems.landscapes.base import ACCEPT

Result = Outcome | Counter[str]
IDLE = -1


class Pulse:
    """Which call of which job is running, in memory that a fork shares with its parent."""

    def __init__(self) -> None:
        self.cells = memoryview(mmap.mmap(-1, 16)).cast("q")
        self.cells[0] = IDLE

    def read(self) -> tuple[int, int]:
        """The call's index or IDLE, and the job's serial."""
        return self.cells[0], self.cells[1]


def calls_of(request: Request, job: Job, law: Any) -> Iterator[Arguments]:
    return (probe_calls if job.purpose == "probe" else trial_calls)(request, job, law)


def failure(request: Request, job: Job, index: int, what: str, errors: str = "") -> TargetError:
    """The error for a call that gave no verdict, with its input."""
    law = request.paths[job.path].law_at(job.position)
    text = f"The target {what}. Its input was:\n"
    text += describe_call(request, law, calls_of(request, job, law), index)
    return TargetError(f"{text}\nIts standard error ends:\n{errors}" if errors else text)


class Bench:
    def __init__(self, request: Request, function: Function, pulse: Pulse) -> None:
        self._request, self._function, self._cells = request, function, pulse.cells
        self._renewal = Renewal()
        any_output = request.delta is None
        self._code = output_code if any_output else request.landscape.code
        self._answers = ANY_OUTPUT if any_output else request.landscape.answers

    def run(self, job: Job) -> Result:
        """Make a job's calls. A probe gives what changed the answer, and any other an Outcome."""
        request = self._request
        law = request.paths[job.path].law_at(job.position)
        # A target that reads the global generators gets numbers that no other job or worker
        # repeats, and that do not depend on which worker this is.
        private = entropy(request.key, "private", job.serial)
        (self._renewal.start if job.rank else seed_globals)(private)
        if job.purpose == "probe":
            observer = Observer(request)
            return observer.changes(self._codes(job, law, partial(self._watched, observer)))
        codes = self._codes(job, law, self._as_evidence if job.rank else self._function)
        first = codes[:: job.runs]
        wrong = frozenset() if request.delta is None else request.landscape.wrong_answers(law)
        return Outcome(
            disagreements=sum(map(ne, first, codes[job.runs - 1 :: job.runs])),
            accepts=first.count(ACCEPT),
            errors=sum(map(wrong.__contains__, first)) if wrong else None,
            answers=bytes([code & 255 for code in codes[: len(job.common) * job.runs]]),
        )

    def _as_evidence(self, *arguments: Any) -> object:
        answer = self._function(*arguments)
        self._renewal.after_call()
        return answer

    def _watched(self, observer: Observer, *arguments: Any) -> object:
        with observer.watching(arguments):
            return self._function(*arguments)

    def _codes(self, job: Job, law: Any, function: Callable[..., object]) -> list[int]:
        cells, read, draws = self._cells, self._code, self._request.form == "draw"
        codes: list[int] = []
        cells[1] = job.serial
        for index, arguments in enumerate(calls_of(self._request, job, law)):
            try:
                cells[0] = index
                answer = function(*arguments)
                cells[0] = IDLE
                if draws and (refused := [d.refusal for d in arguments[:-1] if d.refusal]):
                    raise refused[0]
                if (code := read(answer)) is None:
                    raise Misconduct(f"returned {quoted(answer)}, but must give {self._answers}")
            except BaseException as error:
                # Where Python does not handle Ctrl-C, as in a worker, the target raised it itself.
                if isinstance(error, KeyboardInterrupt) and callable(getsignal(SIGINT)):
                    raise
                cells[0] = IDLE
                raise self._failure(job, index, error) from error
            codes.append(code)
        return codes

    def _failure(self, job: Job, index: int, error: BaseException) -> TargetError:
        what = str(error) if isinstance(error, Misconduct) else raised(error)
        errors = self._function.standard_error() if isinstance(self._function, Program) else ""
        return failure(self._request, job, index, what, errors)
