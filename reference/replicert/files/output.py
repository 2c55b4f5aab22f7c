"""Output files, written whole or not at all."""

import os
import secrets
import shutil
from pathlib import Path

from replicert.errors import InputError, quoted


def write_whole(path: str | os.PathLike[str], data: bytes) -> None:
    """Make `data` the content of `path`. After a failure, `path` is as it was before.

    A link is followed, and a file that exists keeps its permissions. A pipe or a device cannot
    be replaced, so it is written to directly.
    """
    try:
        target = Path(path)
        if target.exists() and not target.is_file():
            target.write_bytes(data)
        else:
            _replace(Path(os.path.realpath(target)), data)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot write {quoted(os.fspath(path), 200)}: {_cause(error)}.") from None


def _replace(target: Path, data: bytes) -> None:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError("it is read-only")
    # A rename is atomic only within one file system, so the draft lies beside its target.
    draft = target.with_name(f".replicert-{secrets.token_hex(8)}.part")
    try:
        with draft.open("xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _cause(error: Exception) -> str:
    if isinstance(error, FileNotFoundError):
        return "its folder does not exist; create the folder first"
    if isinstance(error, IsADirectoryError):
        return "it is a folder; give the name of a file"
    return (getattr(error, "strerror", None) or str(error)).lower()
