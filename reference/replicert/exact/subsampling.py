"""Exact sampling without replacement, from a stream of uniform numbers."""

import math
from collections.abc import Iterator

import numpy as np
from flint import arb
from numpy.typing import NDArray

from replicert.exact.enclosure import Ball
from replicert.exact.randomness import Uniform
from replicert.exact.samplers import log_concave

Counts = NDArray[np.int64]

# Drawing one label's count costs about as much as drawing this many positions.
_POSITIONS_PER_LABEL = 500


def positions(total: int, size: int, number: Uniform) -> Counts:
    """A uniformly random subset of `range(total)` with `size` elements, in increasing order.

    The digits of `number` are cut into 64-bit words. The subset is the first `size` distinct
    values of word mod total, over the words below the greatest multiple of `total`.
    """
    if 2 * size > total:
        kept = np.ones(total, dtype=bool)
        kept[positions(total, total - size, number)] = False
        return np.flatnonzero(kept)
    values = np.empty(0, dtype=np.int64)
    first_seen = values
    place = 0
    while len(first_seen) < size:
        places = range(place, place + (size - len(first_seen)) // 2 + 2)
        words = np.frombuffer(b"".join(map(number.digit, places)), dtype=">u8")
        words = words[words <= np.uint64(2**64 // total * total - 1)]
        values = np.concatenate([values, (words % np.uint64(total)).astype(np.int64)])
        first_seen = np.unique(values, return_index=True)[1]
        place = places.stop
    return np.sort(values[np.sort(first_seen)[:size]])


def hypergeometric(marked: int, others: int, size: int, numbers: Iterator[Uniform]) -> int:
    """How many marked items `size` draws without replacement hold: exact, in constant time."""
    least, most = max(0, size - others), min(size, marked)
    if least == most:
        return least
    total = marked + others
    mode = (size + 1) * (marked + 1) // (total + 2)

    def log_weight(hits: int) -> Ball:
        cells = (hits, marked - hits, size - hits, others - size + hits)
        return -sum(arb(cell + 1).lgamma() for cell in cells)

    def relative(hits: int) -> Ball:
        return (log_weight(hits) - log_weight(mode)).exp() if least <= hits <= most else arb(0)

    width = 1 + math.isqrt(2 * size * marked * others * (total - size) // total**3)
    return log_concave(relative, mode, width, numbers)


def subsample(counts: Counts, size: int, numbers: Iterator[Uniform]) -> Counts:
    """The histogram of `size` draws without replacement from the histogram `counts`."""
    total = int(counts.sum())
    seen = np.flatnonzero(counts)
    if min(size, total - size) < _POSITIONS_PER_LABEL * len(seen):
        chosen = positions(total, min(size, total - size), next(numbers))
        part = np.diff(np.searchsorted(chosen, np.cumsum(counts)), prepend=0)
        return part if 2 * size <= total else counts - part
    drawn = np.zeros_like(counts)
    for label in seen:
        total -= int(counts[label])
        drawn[label] = hypergeometric(int(counts[label]), total, size, numbers)
        size -= int(drawn[label])
    return drawn
