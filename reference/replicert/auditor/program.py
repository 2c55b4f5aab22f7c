"""The line protocol: one JSON object to a program, and one back."""

import json
import os
import select
import signal
import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NoReturn

from replicert import limits
from replicert.auditor.request import Request
from replicert.errors import InputError, quoted

_ERROR_BYTES_KEPT = 2000
_SECONDS_TO_EXIT = 0.5
_BLOCK_BYTES = 2**16


class Misconduct(BaseException):
    """The target broke the rules of a call. The text completes "The target …".

    It is no Exception, so that the target's own handlers do not swallow it.
    """


def ending(status: int) -> str:
    """How a process ended, from a return code that is negative for a signal."""
    if status >= 0:
        return f"exited with status {status}"
    return f"was ended by signal {-status} ({signal.strsignal(-status)})"


class Program:
    """A running program, called like a function. It stays in its worker's process group."""

    def __init__(self, words: Sequence[str], folder: str, request: Request) -> None:
        pipe = subprocess.PIPE
        try:
            self._process = subprocess.Popen(
                words, stdin=pipe, stdout=pipe, stderr=pipe, bufsize=0, cwd=folder
            )
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or str(error)
            raise InputError(f"Cannot start {quoted(words[0], 200)}: {cause.lower()}.") from None
        process = self._process
        assert process.stdin and process.stdout and process.stderr
        self._pipes = process.stdin, process.stdout, process.stderr
        self._input, self._output, self._error = (stream.fileno() for stream in self._pipes)
        self._poll = select.poll()
        for descriptor in (self._input, self._output, self._error):
            os.set_blocking(descriptor, False)
        for descriptor in (self._output, self._error):
            self._poll.register(descriptor, select.POLLIN)
        self._request = request
        self._field = "output" if request.delta is None else request.landscape.answer_field
        self._errors = b""

    def __call__(self, *inputs_then_seed: Any) -> object:
        *inputs, seed = inputs_then_seed
        lists = [side.tolist() for side in inputs]
        field = "counts" if self._request.form == "counts" else "sample"
        message = {field: lists if len(lists) > 1 else lists[0], "seed": seed}
        line = self._exchange(json.dumps(message, default=str).encode() + b"\n")
        try:
            return json.loads(line)[self._field]
        except (ValueError, TypeError, KeyError, RecursionError):
            answer = quoted(line.decode(errors="replace"), 200)
            raise Misconduct(
                f'answered {answer}, which is not a JSON object with "{self._field}"'
            ) from None

    def standard_error(self) -> str:
        """The end of what the program has written there."""
        self._drain_errors()
        return self._errors.decode(errors="replace").strip()

    def close(self) -> None:
        self._pipes[0].close()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_SECONDS_TO_EXIT)
        self._process.kill()
        self._process.wait()
        for stream in self._pipes:
            stream.close()

    def _exchange(self, message: bytes) -> bytes:
        """Write a line while reading, since a program may fill any pipe at any time."""
        deadline = time.monotonic() + self._request.timeout
        # An answer that is already waiting belongs to no question, and would shift all the rest.
        if early := self._read_output().strip():
            raise Misconduct(
                f"wrote {quoted(early.decode(errors='replace'), 200)} without being asked"
            )
        unsent, received = self._send(memoryview(message)), b""
        while b"\n" not in received:
            if len(received) > limits.ANSWER_BYTES.most:
                raise Misconduct(
                    f"wrote over {limits.ANSWER_BYTES.most:,} bytes without ending the line"
                )
            if (left := deadline - time.monotonic()) <= 0:
                raise Misconduct(
                    f"gave no answer within {self._request.timeout:g} s (is its output flushed "
                    "after each line?)"
                )
            ready = self._poll.poll(1000 * min(left, 1))
            # A child of the program may hold its pipes open after it has died.
            if not ready and (status := self._process.poll()):
                raise Misconduct(ending(status))
            for descriptor, _ in ready:
                if descriptor == self._input:
                    self._poll.unregister(descriptor)
                    unsent = self._send(unsent)
                elif descriptor == self._output:
                    received = (received + self._read_output()).lstrip()
                else:
                    self._drain_errors()
        line, _, rest = received.partition(b"\n")
        if rest.strip() or unsent:
            text = quoted(received.decode(errors="replace"), 200)
            raise Misconduct(f"wrote {text}, which is not one line for one whole question")
        return line

    def _send(self, unsent: memoryview) -> memoryview:
        try:
            unsent = unsent[os.write(self._input, unsent) :]
        except BlockingIOError:
            pass
        except BrokenPipeError:
            self._ended("closed its input")
        if unsent:
            self._poll.register(self._input, select.POLLOUT)
        return unsent

    def _read_output(self) -> bytes:
        try:
            return os.read(self._output, _BLOCK_BYTES) or self._ended("closed its output")
        except BlockingIOError:
            return b""

    def _drain_errors(self) -> None:
        with suppress(BlockingIOError, KeyError):
            if not (block := os.read(self._error, _BLOCK_BYTES)):
                self._poll.unregister(self._error)
            self._errors = (self._errors + block)[-_ERROR_BYTES_KEPT:]

    def _ended(self, otherwise: str) -> NoReturn:
        with suppress(subprocess.TimeoutExpired):
            raise Misconduct(ending(self._process.wait(4 * _SECONDS_TO_EXIT)))
        raise Misconduct(otherwise)
