"""Observations in Python: lists, arrays, Series and mappings of counts, checked."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Mapping, Set
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from replicert import limits
from replicert.errors import InputError, quoted

Tally = Mapping[Hashable, int]
Counts = NDArray[np.int64]


def integer_array(sample: object) -> NDArray[Any] | None:
    """The sample, if it is a plain vector of integers or bools, which can be counted quickly."""
    if type(sample) is np.ndarray and sample.ndim == 1 and sample.dtype.kind in "iub":
        return sample if len(sample) else None
    return None


def small_histogram(sample: object, size: int) -> Counts | None:
    """The counts of 0, 1, 2, …, if the sample is an array of integers in `range(size)`."""
    array = integer_array(sample)
    if array is None:
        return None
    values = array.astype(np.int64, copy=False)
    # Seen as unsigned, a negative number is huge, so one pass checks both ends.
    return np.bincount(values) if values.view(np.uint64).max() < size else None


def tally(sample: object) -> Tally:
    """How often each label occurs, in a sequence of observations or a mapping to counts.

    >>> dict(tally(["a", "b", "a"])), tally({"a": 2.0})
    ({'a': 2, 'b': 1}, {'a': 2})
    """
    if isinstance(sample, Mapping):
        counts: Tally = sample
        # Plain counts of a million labels are worth not copying.
        if set(map(type, counts.values())) != {int} or min(counts.values()) < 0:
            counts = {label: _count(count, label) for label, count in sample.items()}
        limits.OBSERVATIONS.check(sum(counts.values()), "The data")
        _refuse_missing(counts, None)
        return counts
    if (array := integer_array(sample)) is not None:
        labels, repeats = np.unique(array, return_counts=True)
        return dict(zip(labels.tolist(), repeats.tolist(), strict=True))
    observations = _observations(sample)
    try:
        counts = Counter(observations)
    except TypeError:
        raise InputError(
            "The sample holds lists or arrays, but must be flat, with one label for each "
            "observation."
        ) from None
    _refuse_missing(counts, observations)
    return counts


def histogram(counts: object, size: int) -> Counts:
    """A checked list of the counts of label 0, 1, 2, …, of which there are at most `size`."""
    array = integer_array(counts)
    if array is None or array.min() < 0 or int(array.max()) * len(array) > limits.OBSERVATIONS.most:
        array = np.array(list(tally(dict(enumerate(_observations(counts)))).values()), np.int64)
    if len(array) > size:
        raise InputError(f"The histogram has {len(array):,} counts, but at most {size:,} fit.")
    return array.astype(np.int64, copy=False)


def points(sample: object, dim: int) -> NDArray[np.float64]:
    """A checked matrix with one row of `dim` finite numbers for each observation."""
    wanted = f"must be real numbers in an array of shape (samples, {dim})"
    _refuse_masked(sample)
    try:
        array = np.asarray(sample if hasattr(sample, "__array__") else _observations(sample))
        if array.dtype.kind not in "fiubO":
            raise InputError(f"The sample holds values of type {array.dtype}, but {wanted}.")
        if array.dtype.kind == "O":
            array = np.where(np.vectorize(_is_missing, [bool])(array), np.nan, array)
        array = array.astype(np.float64, copy=False)
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"The sample is ragged or holds other values, but {wanted}.") from None
    if array.ndim == 1 and (dim == 1 or not len(array)):
        array = array.reshape(-1, dim)
    if array.ndim != 2 or array.shape[1] != dim:
        raise InputError(f"The sample has shape {array.shape}, but {wanted}.")
    if not np.isfinite(array).all():
        row, column = np.argwhere(~np.isfinite(array))[0]
        raise InputError(
            f"Row {row} of the sample (counting from 0) holds {array[row, column]}, but every "
            "value must be finite; correct or remove that row."
        )
    return array


def _observations(sample: Any) -> list[Any]:
    if isinstance(sample, str | bytes | Set | Mapping) or not isinstance(sample, Iterable):
        raise InputError(
            f"The sample is {quoted(sample)}, but must be a list or an array of observations, or "
            "map labels to counts."
        )
    if not hasattr(sample, "__array__"):
        return list(sample)
    if getattr(sample, "name", None) == "count" and not hasattr(sample.index, "step"):  # type: ignore[attr-defined]
        raise InputError(
            "The sample is a Series named 'count', which may hold counts or observations; pass "
            "its .to_dict() for counts, or its .to_numpy() for observations."
        )
    _refuse_masked(sample)
    array = np.asarray(sample)
    if array.shape[1:] not in ((), (1,)) or array.ndim == 0:
        raise InputError(
            f"The sample has shape {array.shape}, but must be flat, with one label for each "
            "observation."
        )
    observations: list[Any] = array.ravel().tolist()
    return observations


def _refuse_masked(sample: object) -> None:
    # NumPy's conversions drop a mask in silence.
    if isinstance(sample, np.ndarray) and np.any(getattr(sample, "mask", False)):
        raise InputError("The sample has masked values; remove them first.")


def _count(count: Any, label: object) -> int:
    if type(count) is int and count >= 0:
        return count
    is_number: bool = isinstance(count, Real | Decimal)
    with suppress(ArithmeticError):
        if is_number and count >= 0 and count == int(count):
            return int(count)
    raise InputError(
        f"The count of {quoted(label)} is {quoted(count)}, but must be a whole number, 0 or more."
    )


def _is_missing(label: object) -> bool:
    try:
        return label is None or bool(label != label)
    except TypeError:  # pandas.NA is neither equal nor unequal to itself
        return True


def _refuse_missing(labels: Collection[Hashable], observations: list[Any] | None) -> None:
    if set(map(type, labels)) <= {str, int}:
        return
    for label in filter(_is_missing, labels):
        where = "A label"
        if observations is not None:
            position = next(k for k, seen in enumerate(observations) if seen is label)
            where = f"Observation {position} (counting from 0)"
        raise InputError(
            f"{where} is {quoted(label)}, which marks a missing value; remove such observations, "
            "or give them a label."
        )
