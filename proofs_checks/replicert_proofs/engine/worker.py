"""The process that checks claims, one at a time, for `runner`."""

import os
import pickle
import signal
import sys
from contextlib import suppress

from replicert_proofs.engine.portfolio import decide

_MEMORY_BYTES = 4 * 2**30
_GRACE_SECONDS = 1.0


def serve() -> None:
    # Libraries may print. Only answers go down the pipe.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.setrecursionlimit(10_000)
    sys.set_int_max_str_digits(0)
    _limit_memory()
    with answers, suppress(EOFError, BrokenPipeError):
        while True:
            claim, seconds = pickle.load(sys.stdin.buffer)
            _die_after(seconds + _GRACE_SECONDS)
            result = decide(claim, seconds)
            _die_after(0)
            pickle.dump(result, answers)
            answers.flush()


def _die_after(seconds: float) -> None:
    """Have the kernel end this process after that much processor time, even inside a solver."""
    if sys.platform != "win32":
        signal.setitimer(signal.ITIMER_PROF, seconds)


def _limit_memory() -> None:
    if sys.platform == "linux":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY_BYTES, _MEMORY_BYTES))


if __name__ == "__main__":
    serve()
