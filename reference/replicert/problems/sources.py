"""Where a tester draws its observations from, a batch at a time."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from hashlib import sha256
from typing import Any

import numpy as np
from numpy.typing import NDArray

from replicert import limits
from replicert.errors import InputError
from replicert.exact.randomness import Stream, Uniform
from replicert.exact.subsampling import Counts, positions, subsample
from replicert.problems.points import RankedRows, Rows


class Source(ABC):
    """Independent observations. `available` is how many there were, or None if they never end."""

    def __init__(self, available: int | None) -> None:
        self.available = available
        self.used = 0

    def take(self, size: int) -> NDArray[Any]:
        """The table of `size` observations that were not taken before."""
        if self.available is not None and self.used + size > self.available:
            raise InputError(
                f"The data has {self.available:,} observations; {self.used + size:,} are needed."
            )
        table = self._take(size)
        self.used += size
        return table

    @abstractmethod
    def _take(self, size: int) -> NDArray[Any]: ...

    @abstractmethod
    def private_stream(self, name: str) -> Stream:
        """Random numbers for this run alone, which a run with the same seed does not share."""


class DrawnSource(Source):
    """Observations made on demand: `draw(k)` returns the table of k fresh ones.

    A simulation can so draw a multinomial histogram of 10⁹ samples at once. `run` is any integer
    that differs from run to run; it seeds the private streams.
    """

    def __init__(self, draw: Callable[[int], NDArray[Any]], run: int) -> None:
        super().__init__(None)
        self._draw = draw
        self._run = run

    def _take(self, size: int) -> NDArray[Any]:
        return self._draw(size)

    def private_stream(self, name: str) -> Stream:
        return Stream(self._run, f"private/{name}")


class _StoredSource(Source):
    """Data in hand, drawn without replacement by a stream hashed from the seed and the data.

    Independent observations in a uniformly random order are still independent, so every guarantee
    carries over. Two runs with different data get unrelated streams.
    """

    def __init__(self, available: int, seed: int, side: int) -> None:
        super().__init__(available)
        self._seed = seed
        self._side = side

    @abstractmethod
    def _canonical_bytes(self) -> bytes:
        """The data, in a form that does not depend on the order of its rows."""

    @cached_property
    def _digest(self) -> str:
        return sha256(self._canonical_bytes()).hexdigest()

    def private_stream(self, name: str) -> Stream:
        return Stream(self._seed, f"{name}/{self._side}/{self._digest}")

    @cached_property
    def _numbers(self) -> Iterator[Uniform]:
        return iter(self.private_stream("subsample"))


class CountsSource(_StoredSource):
    """The observations of a histogram, whose labels are drawn in `order` if one is given.

    `tables` are the histograms of all the sides. Hashing them all means that two runs share a
    stream only if they share all their data.
    """

    def __init__(
        self,
        counts: Counts,
        seed: int,
        side: int,
        *,
        order: Counts | None = None,
        tables: Sequence[Counts] = (),
    ) -> None:
        super().__init__(int(counts.sum()), seed, side)
        self._order = slice(None) if order is None else order
        self._left = counts
        self._tables = tables or [counts]

    def _canonical_bytes(self) -> bytes:
        return b"".join(table[self._order].astype(">u8").tobytes() for table in self._tables)

    def _take(self, size: int) -> Counts:
        drawn = self._left.copy()
        if self.used + size != self.available:
            drawn[self._order] = subsample(self._left[self._order], size, self._numbers)
        self._left = self._left - drawn
        return drawn


class PointsSource(_StoredSource):
    """The rows of a real matrix. Each batch comes in a canonical order, not in a random one."""

    def __init__(self, points: Rows, seed: int, side: int) -> None:
        self._size, self._dim = points.shape
        super().__init__(self._size, seed, side)
        self._rows = RankedRows(points)
        self._taken = np.empty(0, dtype=np.int64)

    def _canonical_bytes(self) -> bytes:
        return self._rows.fingerprint

    def _take(self, size: int) -> NDArray[np.float64]:
        limits.SAMPLES_IN_MEMORY.check(size * self._dim, "One batch of this plan")
        left = self._size - self.used
        ranks = np.arange(left) if size == left else positions(left, size, next(self._numbers))
        # From ranks among the rows that are left to ranks among all.
        ranks = ranks + (self._taken - np.arange(self.used)).searchsorted(ranks, "right")
        self._taken = np.sort(np.concatenate([self._taken, ranks]), kind="stable")
        return self._rows.at(ranks)
