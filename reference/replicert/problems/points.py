"""A canonical order for the rows of a real matrix, which may be too large to hold in memory.

Rows are ordered by a fixed 64-bit hash, and then by value. Any order that depends on the rows
alone would do: this one cuts them into buckets of known size, so that the rows of a few given
ranks are found without sorting the rest.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float64]
Indices = NDArray[np.int64]
Hashes = NDArray[np.uint64]

_BLOCK_VALUES = 2**17
_HELD_VALUES = 2**21
_BUCKET_BITS = 22


class Rows(Protocol):
    """A matrix that is read a slice of rows at a time."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    def __getitem__(self, rows: slice, /) -> Matrix: ...


def _mixed(words: Hashes) -> Hashes:
    """The finaliser of SplitMix64 (Steele, Lea and Flood), in place."""
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        words ^= words >> np.uint64(shift)
        words *= np.uint64(factor)
    words ^= words >> np.uint64(31)
    return words


def _hashes(rows: Matrix) -> Hashes:
    salts = np.arange(1, rows.shape[1] + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    return _mixed(_mixed(rows.view(np.uint64) + salts).sum(axis=1, dtype=np.uint64))


def _buckets(hashes: Hashes) -> Indices:
    return (hashes >> np.uint64(64 - _BUCKET_BITS)).astype(np.int64)


def _order(rows: Matrix, hashes: Hashes) -> Indices:
    order = np.argsort(hashes)
    tied = np.flatnonzero(np.diff(hashes[order]) == 0)
    if (rows[order[tied]] != rows[order[tied + 1]]).any():
        return np.lexsort((*rows.T[::-1], hashes))
    return order


def _merged(parts: list[tuple[Matrix, Indices]]) -> tuple[Matrix, Indices]:
    """Rows with their numbers of copies: each row once, in the canonical order."""
    rows, copies = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    order = _order(rows, _hashes(rows))
    rows = rows[order]
    firsts = np.flatnonzero(np.append(True, (rows[1:] != rows[:-1]).any(axis=1)))
    return rows[firsts], np.add.reduceat(copies[order], firsts)


class RankedRows:
    """The rows of a matrix by rank. A large matrix is read in passes, in bounded memory."""

    def __init__(self, rows: Rows, held_values: int = _HELD_VALUES) -> None:
        self._rows = rows
        self._size, self._dim = rows.shape
        # Sorting takes a few words for each row, beside its values.
        self._held_rows = max(1, held_values // (self._dim + 2))

    @property
    def fingerprint(self) -> bytes:
        """The shape, and the sum of the rows' hashes."""
        total = int(self._held[1].sum()) if self._size <= self._held_rows else self._survey[1]
        return b"".join(n.to_bytes(8, "big") for n in (self._size, self._dim, total % 2**64))

    def at(self, ranks: Indices) -> Matrix:
        """The rows of some ranks, which must be distinct and increasing."""
        if self._size <= self._held_rows:
            return self._held[0][self._held_order[ranks]]
        ends = self._survey[0]
        buckets, owners = np.unique(ends.searchsorted(ranks, "right"), return_inverse=True)
        sizes = ends[buckets] - np.where(buckets > 0, ends[buckets - 1], 0)
        # Ranks among the rows of the needed buckets alone.
        starts = np.cumsum(sizes) - sizes
        ranks = ranks - (ends[buckets] - sizes - starts)[owners]
        found = np.empty((len(ranks), self._dim))
        passes = starts // self._held_rows
        for number in np.unique(passes):
            rows, copies = self._gathered(buckets[passes == number])
            mine = passes[owners] == number
            within = ranks[mine] - starts[passes == number][0]
            found[mine] = rows[np.cumsum(copies).searchsorted(within, "right")]
        return found

    def _read(self, start: int, stop: int) -> tuple[Matrix, Hashes]:
        # Adding 0 turns -0.0 into 0.0, so that equal numbers have equal bits.
        rows = self._rows[start:stop] + 0.0
        return rows, _hashes(rows)

    def _blocks(self) -> Iterator[tuple[Matrix, Hashes]]:
        step = max(1, _BLOCK_VALUES // self._dim)
        return (self._read(start, start + step) for start in range(0, self._size, step))

    @cached_property
    def _held(self) -> tuple[Matrix, Hashes]:
        return self._read(0, self._size)

    @cached_property
    def _held_order(self) -> Indices:
        return _order(*self._held)

    @cached_property
    def _survey(self) -> tuple[Indices, int]:
        """The rank at which each bucket ends, and the sum of the hashes."""
        sizes, total = np.zeros(2**_BUCKET_BITS, dtype=np.int64), 0
        for _, hashes in self._blocks():
            np.add.at(sizes, _buckets(hashes), 1)
            total += int(hashes.sum())
        return np.cumsum(sizes, out=sizes), total

    def _gathered(self, buckets: Indices) -> tuple[Matrix, Indices]:
        needed = np.zeros(2**_BUCKET_BITS, dtype=bool)
        needed[buckets] = True
        parts: list[tuple[Matrix, Indices]] = []
        fresh = 0
        for rows, hashes in self._blocks():
            kept = rows[needed[_buckets(hashes)]]
            parts.append((kept, np.ones(len(kept), dtype=np.int64)))
            fresh += len(kept)
            # A bucket is large only if one row is repeated, and merging makes it small again.
            if fresh > self._held_rows:
                parts, fresh = [_merged(parts)], 0
        return _merged(parts)
