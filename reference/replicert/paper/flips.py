"""A coin whose every flip is a whole run of some procedure on fresh observations."""

from collections.abc import Callable

import numpy as np

from replicert.exact.randomness import Stream
from replicert.problems.domains import Table
from replicert.problems.sources import Source


class Flips(Source):
    """`count_heads(k)` flips k times. The private numbers are those of `beneath`."""

    def __init__(self, count_heads: Callable[[int], int], beneath: Source, name: str) -> None:
        super().__init__(None)
        self._count_heads = count_heads
        self._beneath = beneath
        self._name = name

    def _take(self, size: int) -> Table:
        heads = self._count_heads(size)
        return np.array([size - heads, heads], dtype=np.int64)

    def private_stream(self, name: str) -> Stream:
        return self._beneath.private_stream(f"{self._name}/{name}")
