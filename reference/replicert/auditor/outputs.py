"""Codes for answers of any discrete kind, when replicability alone is audited."""

from collections.abc import Mapping, Set
from dataclasses import fields, is_dataclass
from decimal import Decimal
from enum import Enum
from numbers import Rational, Real
from zlib import crc32

import numpy as np

ANY_OUTPUT = "a number, text, None, or a list, set, dict or dataclass of those"


def output_code(answer: object) -> int | None:
    """Equal answers get equal codes. Two others rarely do, which can only hide a disagreement.

    >>> output_code({1, 2}) == output_code({2.0, np.int8(1)}) != output_code([1, 2])
    True
    """
    try:
        return crc32(_canonical(answer).encode(errors="backslashreplace"))
    except (TypeError, ValueError, RecursionError):
        return None


def _canonical(value: object) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Enum):
        return _canonical(value.value)
    if value is None or isinstance(value, str | bytes):
        return repr(value)
    if isinstance(value, Real | Decimal):
        return _number(value)
    if isinstance(value, list | tuple):
        return f"[{','.join(map(_canonical, value))}]"
    if isinstance(value, Mapping):
        return f"<{','.join(sorted(map(_canonical, value.items())))}>"
    if isinstance(value, Set):
        return f"{{{','.join(sorted(map(_canonical, value)))}}}"
    if is_dataclass(value):
        return _canonical([getattr(value, field.name) for field in fields(value) if field.compare])
    # An arbitrary object's repr may hold its address, and would make equal answers differ.
    raise TypeError


def _number(value: Real | Decimal) -> str:
    if isinstance(value, Rational):
        return f"{value.numerator:x}/{value.denominator:x}"
    try:
        top, bottom = (value if isinstance(value, Decimal) else float(value)).as_integer_ratio()
    except (ValueError, OverflowError):
        return repr(float(value))
    return f"{top:x}/{bottom:x}"
