"""Wording that the checks on users' data share."""

import warnings
from collections.abc import Callable, Collection
from itertools import islice
from typing import Any

from replicert.errors import ReplicertWarning, quoted


def warn(message: str) -> None:
    """Point out input that was accepted, though it may not be what was meant."""
    warnings.warn(message, ReplicertWarning, stacklevel=2)


def listed(items: Collection[Any], show: Callable[[Any], str] = quoted, most: int = 20) -> str:
    """The first few items, and how many more there are.

    >>> listed(["a", "b", "c"], most=2)
    "'a', 'b' and 1 more"
    """
    shown = ", ".join(map(show, islice(items, most)))
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def counted(number: int, noun: str) -> str:
    """A number with its noun.

    >>> counted(1, "row"), counted(1200, "row")
    ('1 row', '1,200 rows')
    """
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
