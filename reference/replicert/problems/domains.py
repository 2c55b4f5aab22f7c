"""What one observation is, and how users' data becomes the tables that testers read."""

import warnings
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from replicert.errors import InputError, ReplicertWarning, quoted
from replicert.problems.sources import CountsSource, PointsSource, Source

# A histogram (int64), or for real-valued data one row for each observation (float64).
Table = NDArray[Any]


class Domain(ABC):
    """The observations of a problem. `sides` is how many samples a tester takes."""

    sides: int = 1

    @abstractmethod
    def tabulate(self, samples: Sequence[Any]) -> tuple[Table, ...]:
        """One table for each side, from sequences of observations or mappings of counts."""

    def histograms(self, counts: Sequence[Any]) -> tuple[Table, ...]:
        """One table for each side, from lists that hold the count of label 0, 1, 2, …."""
        return self.tabulate([dict(enumerate(side)) for side in counts])

    def source(self, table: Table, seed: int, side: int) -> Source:
        """The observations of a table, in a random order that depends on the table alone."""
        return CountsSource(table, seed, side)


def _tally(sample: Any) -> Mapping[Hashable, int]:
    return sample if isinstance(sample, Mapping) else Counter(np.asarray(sample).tolist())


@dataclass(frozen=True)
class CoinSides(Domain):
    """Tails and heads. A table is [tails, heads]."""

    def tabulate(self, samples: Sequence[Any]) -> tuple[Table, ...]:
        tally = _tally(samples[0])
        if set(tally) - {0, 1}:
            raise InputError("A coin's sample must hold only 0 and 1.")
        return (np.array([tally.get(0, 0), tally.get(1, 0)], dtype=np.int64),)


@dataclass(frozen=True)
class AnyLabels(Domain):
    """Up to `n` labels whose names do not matter.

    A table has AT MOST n counts: labels left out were not seen. The sides' tables are aligned.
    """

    n: int
    sides: int = 1

    def tabulate(self, samples: Sequence[Any]) -> tuple[Table, ...]:
        tallies = [_tally(sample) for sample in samples]
        labels = sorted({label for tally in tallies for label in tally}, key=str)
        if len(labels) > self.n:
            raise InputError(f"The data has {len(labels)} labels, but n is {self.n}.")
        return tuple(np.array([t.get(x, 0) for x in labels], dtype=np.int64) for t in tallies)


@dataclass(frozen=True)
class NamedLabels(Domain):
    """Known labels. A table has their counts in order, then one count for all other labels."""

    labels: tuple[Hashable, ...]

    def tabulate(self, samples: Sequence[Any]) -> tuple[Table, ...]:
        tally = dict(_tally(samples[0]))
        counts = [tally.pop(label, 0) for label in self.labels]
        if tally:
            warnings.warn(f"Unknown labels: {quoted(list(tally))}", ReplicertWarning, stacklevel=2)
        return (np.array([*counts, sum(tally.values())], dtype=np.int64),)


@dataclass(frozen=True)
class RealVectors(Domain):
    """Points with `dim` finite coordinates. A table has a row for each."""

    dim: int

    def tabulate(self, samples: Sequence[Any]) -> tuple[Table, ...]:
        return (np.asarray(samples[0], dtype=np.float64).reshape(-1, self.dim),)

    def source(self, table: Table, seed: int, side: int) -> Source:
        return PointsSource(table, seed, side)
