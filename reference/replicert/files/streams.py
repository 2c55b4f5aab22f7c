"""The bytes of a file or of standard input, unpacked if they are gzipped."""

import gzip
import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Protocol

from replicert.errors import InputError, quoted

FilePath = str | os.PathLike[str]
STANDARD_INPUT = "-"
_GZIP_MARK = b"\x1f\x8b"
_HEAD_BYTES = 4096


class _Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


def file_name(path: FilePath) -> str:
    """What messages call a file."""
    return "standard input" if path == STANDARD_INPUT else quoted(os.fspath(path), 200)


class ByteStream:
    """Bytes that are read once, in order. `head` shows the first few, even of a pipe."""

    def __init__(self, source: _Readable, name: str) -> None:
        self.name = name
        self._source = source
        self.head = self._unread = self._read(_HEAD_BYTES)

    def read(self, size: int, /) -> bytes:
        """The next `size` bytes, or fewer at the end."""
        held, self._unread = self._unread[:size], self._unread[size:]
        return held + self._read(size - len(held))

    def _read(self, size: int) -> bytes:
        try:
            return self._source.read(size)
        except (EOFError, zlib.error, gzip.BadGzipFile):
            raise InputError(
                f"The gzip data of {self.name} is cut short or damaged; copy or download it again."
            ) from None
        except OSError as error:
            raise _unreadable(self.name, error) from None


@contextmanager
def open_bytes(path: FilePath) -> Iterator[ByteStream]:
    """Open a file, or standard input for "-". Gzip is known by its content, not by its name."""
    name = file_name(path)
    with ExitStack() as stack:
        try:
            source = _standard_input() if path == STANDARD_INPUT else None
            stream = ByteStream(source or stack.enter_context(open(path, "rb")), name)
        except InputError:
            raise
        except (OSError, ValueError) as error:
            raise _unreadable(name, error) from None
        if stream.head.startswith(_GZIP_MARK):
            unpacked = gzip.GzipFile(fileobj=stream, mode="rb")  # type: ignore[call-overload]
            stream = ByteStream(stack.enter_context(unpacked), name)
        yield stream


def _standard_input() -> _Readable:
    if sys.stdin is None:
        raise OSError("it is closed")
    return sys.stdin.buffer


def _unreadable(name: str, error: Exception) -> InputError:
    cause = getattr(error, "strerror", None) or str(error)
    return InputError(f"Cannot read {name}: {cause.lower()}.")
