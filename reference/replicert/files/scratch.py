"""Room for data that must be read twice: in memory while it is small, and then on disk."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from replicert.errors import InputError, quoted

_IN_MEMORY_BYTES = 2**24


@contextmanager
def scratch_file() -> Iterator[IO[bytes]]:
    """A temporary file with no name, so that nothing is left behind however the program ends."""
    with tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES) as file:
        yield file


def append(file: IO[bytes], data: bytes) -> None:
    try:
        file.write(data)
        file.flush()
    except OSError as error:
        raise InputError(
            f"Cannot keep a working copy of the data in the temporary folder "
            f"({quoted(error.strerror)}); set TMPDIR to a folder with more room."
        ) from None
