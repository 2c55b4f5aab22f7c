"""NumPy's .npy files, read a block at a time and never unpickled."""

import math
import sys
import tokenize
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from replicert import limits
from replicert.errors import InputError
from replicert.files.blocks import Block, Sheet
from replicert.files.scratch import append, scratch_file
from replicert.files.streams import ByteStream

NPY_MARK = b"\x93NUMPY"
_BLOCK_BYTES = 2**19
_PLAIN_KINDS = "biufUS"


def array_sheet(stream: ByteStream) -> Sheet:
    """The rows of a vector, of a matrix, or of a vector of records."""
    shape, by_columns, dtype = _header(stream)
    names = list(dtype.names or ())
    kinds = [dtype[name].kind for name in names] or [dtype.kind]
    is_table = len(shape) == 1 or (len(shape) == 2 and not names)
    if not is_table or not dtype.itemsize or any(kind not in _PLAIN_KINDS for kind in kinds):
        raise InputError(
            f"The array in {stream.name} has shape {shape} and type {dtype}, but must have one or "
            "two dimensions and hold numbers or text"
            + ("; save it after .astype(str) or .astype(float)." if dtype.hasobject else ".")
        )
    size, width = shape[0], math.prod(shape[1:])
    limits.DIMENSION.check(width, f"A row of {stream.name}")
    limits.ARRAY_ROW.check(width * dtype.itemsize, f"A row of {stream.name}")
    read = _by_columns if by_columns and width > 1 else _by_rows
    step = max(1, _BLOCK_BYTES // max(8, width * dtype.itemsize))
    parts = read(stream, size if width else 0, width, dtype, step)
    return Sheet(stream.name, "a NumPy array", _blocks(parts, step), unit="row", names=names)


def _header(stream: ByteStream) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    file: Any = stream
    try:
        # NumPy warns of headers that Python 2 wrote, which it reads rightly all the same.
        with warnings.catch_warnings(action="ignore"):
            is_old = npy.read_magic(file) == (1, 0)
            header = (npy.read_array_header_1_0 if is_old else npy.read_array_header_2_0)(file)
    except (ValueError, TypeError, SyntaxError, MemoryError, tokenize.TokenError):
        raise _damaged(stream) from None
    if any(length < 0 for length in header[0]):
        raise _damaged(stream)
    return header


def _damaged(stream: ByteStream) -> InputError:
    return InputError(
        f"The NumPy file {stream.name} is cut short, damaged, or holds more than one array; save "
        "it again with numpy.save."
    )


def _by_rows(
    stream: ByteStream, size: int, width: int, dtype: np.dtype[Any], step: int
) -> Iterator[NDArray[Any]]:
    for start in range(0, size, step):
        wanted = min(step, size - start) * width * dtype.itemsize
        if len(data := stream.read(wanted)) < wanted:
            raise _damaged(stream)
        part = np.frombuffer(data, dtype)
        if not all(map(_is_decodable, [part[name] for name in dtype.names or ()] or [part])):
            raise _damaged(stream)
        yield part.reshape(-1, width)
    if stream.read(1):
        raise _damaged(stream)


def _is_decodable(values: NDArray[Any]) -> bool:
    """NumPy does not check that the characters of stored text exist."""
    if values.dtype.kind != "U":
        return True
    codes = np.frombuffer(values.tobytes(), f"{values.dtype.byteorder}u4")
    return bool(codes.max(initial=0) <= sys.maxunicode)


def _by_columns(
    stream: ByteStream, size: int, width: int, dtype: np.dtype[Any], step: int
) -> Iterator[NDArray[Any]]:
    with scratch_file() as file:
        for part in _by_rows(stream, size * width, 1, dtype, _BLOCK_BYTES // dtype.itemsize + 1):
            append(file, part.tobytes())
        for start in range(0, size, step):
            pieces = []
            for column in range(width):
                file.seek((column * size + start) * dtype.itemsize)
                pieces.append(file.read(min(step, size - start) * dtype.itemsize))
            yield np.frombuffer(b"".join(pieces), dtype).reshape(width, -1).T


def _blocks(parts: Iterator[NDArray[Any]], step: int) -> Iterator[Block]:
    for index, part in enumerate(parts):
        numbers = range(index * step + 1, index * step + 1 + len(part))
        if names := part.dtype.names:
            columns = [_text(part[name].ravel()) for name in names]
            cells = [cell for row in zip(*columns, strict=True) for cell in row]
            yield Block(numbers, cells, len(names), len(names))
        else:
            reals = part if part.dtype.kind in "biuf" else None
            yield Block(numbers, _Cells(part.ravel()), part.shape[1], part.shape[1], reals=reals)


def _text(values: NDArray[Any]) -> list[str]:
    if values.dtype.kind == "f":
        # Weights are read as their shortest decimals, as floats in Python are.
        wide = values.astype(np.float64).tolist()
        return [str(value).removesuffix(".0") for value in wide]
    if values.dtype.kind == "S":
        return [value.decode(errors="backslashreplace") for value in values.tolist()]
    return list(map(str, values.tolist()))


class _Cells(Sequence[str]):
    """An array's values, which become text only where they are looked at."""

    def __init__(self, values: NDArray[Any]) -> None:
        self._values = values

    def __len__(self) -> int:
        return len(self._values)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return _text(self._values[index])
        return _text(self._values[[index]])[0]
