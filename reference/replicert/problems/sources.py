"""Where a tester draws its observations from, a batch at a time."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import cached_property
from hashlib import sha256
from typing import Any

import numpy as np
from numpy.typing import NDArray

from replicert.errors import InputError
from replicert.exact.randomness import Stream, Uniform
from replicert.exact.subsampling import positions, subsample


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
    """The observations of a histogram."""

    def __init__(self, counts: NDArray[np.int64], seed: int, side: int) -> None:
        super().__init__(int(counts.sum()), seed, side)
        self._counts = self._left = counts

    def _canonical_bytes(self) -> bytes:
        return self._counts.astype(">u8").tobytes()

    def _take(self, size: int) -> NDArray[np.int64]:
        everything = self.used + size == self.available
        drawn = self._left if everything else subsample(self._left, size, self._numbers)
        self._left = self._left - drawn
        return drawn


class PointsSource(_StoredSource):
    """The rows of a real matrix. Each batch comes in sorted order, not in a random one."""

    def __init__(self, points: NDArray[np.float64], seed: int, side: int) -> None:
        super().__init__(len(points), seed, side)
        # Adding 0 turns -0.0 into 0.0, so that equal numbers have equal bytes.
        self._points = self._left = points[np.lexsort(points.T[::-1])] + 0.0

    def _canonical_bytes(self) -> bytes:
        return self._points.astype(">f8").tobytes()

    def _take(self, size: int) -> NDArray[np.float64]:
        if size == len(self._left):
            drawn, self._left = self._left, self._left[:0]
            return drawn
        chosen = positions(len(self._left), size, next(self._numbers))
        drawn, self._left = self._left[chosen], np.delete(self._left, chosen, axis=0)
        return drawn
