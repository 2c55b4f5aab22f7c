"""One forked worker. It leads a process group, so that ending it ends all that it started."""

import os
import signal
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from typing import NoReturn

from replicert.auditor.bench import Pulse
from replicert.errors import InputError, ReplicertError

# What a worker does, given its end of the connection and its pulse.
Work = Callable[[Connection, Pulse], None]

_SECONDS_BETWEEN_LOOKS_FOR_PARENT = 0.3


class Worker:
    """Forking lets a lambda or a closure reach the worker without being pickled."""

    def __init__(self, work: Work) -> None:
        if not hasattr(os, "fork"):
            raise InputError("Worker processes need Linux or macOS; on Windows, use WSL.")
        self.pulse = Pulse()
        self.connection, theirs = Pipe()
        self._status: int | None = None
        parent = os.getpid()
        sys.stdout.flush()
        sys.stderr.flush()
        with warnings.catch_warnings():
            # Python warns of any other thread, even a BLAS pool, which is safe across a fork.
            warnings.simplefilter("ignore", DeprecationWarning)
            self.pid = os.fork()
        if self.pid == 0:
            self.connection.close()
            _live(work, theirs, self.pulse, parent)
        theirs.close()

    def status(self) -> int | None:
        """The return code, negative for a signal, or None while the worker lives."""
        if self._status is None and (ended := os.waitpid(self.pid, os.WNOHANG))[0]:
            self._status = os.waitstatus_to_exitcode(ended[1])
        return self._status

    def end(self, grace: float = 0) -> int:
        """Ask the worker to stop, kill its group after `grace` seconds, and give its status."""
        with suppress(OSError):
            self.connection.send(None)
        deadline = time.monotonic() + grace
        while self.status() is None and time.monotonic() < deadline:
            time.sleep(0.002)
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.pid, signal.SIGKILL)
        if self._status is None:
            # It may not have made its group yet.
            os.kill(self.pid, signal.SIGKILL)
            self._status = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        self.connection.close()
        return self._status


def _live(work: Work, connection: Connection, pulse: Pulse, parent: int) -> NoReturn:
    status = 1
    try:
        os.setsid()
        _detach()
        threading.Thread(target=_die_with, args=(parent,), daemon=True).start()
        try:
            work(connection, pulse)
        except ReplicertError as error:
            connection.send(error)
        status = 0
    except (EOFError, ConnectionError):
        os.killpg(0, signal.SIGKILL)
    except BaseException:
        traceback.print_exc()
    finally:
        with suppress(Exception):
            sys.stderr.flush()
        os._exit(status)


def _detach() -> None:
    """Leave the parent's input, output and signal handlers to the parent."""
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    signal.set_wakeup_fd(-1)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)


def _die_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(_SECONDS_BETWEEN_LOOKS_FOR_PARENT)
    os.killpg(0, signal.SIGKILL)
