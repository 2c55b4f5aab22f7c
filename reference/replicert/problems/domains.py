"""What one observation is, and how users' data becomes the tables that testers read."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from replicert.errors import InputError, quoted
from replicert.problems import observations
from replicert.problems.labels import (
    COIN_SPELLINGS,
    coin_side,
    equal_spellings,
    folded,
    is_number,
    plain_integer,
    point_out_lookalikes,
)
from replicert.problems.messages import counted, listed, warn
from replicert.problems.observations import Counts, Tally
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
        if any(isinstance(side, Mapping) for side in counts):
            return self.tabulate(
                [s if isinstance(s, Mapping) else dict(enumerate(s)) for s in counts]
            )
        return self._from_lists(counts)

    def _from_lists(self, counts: Sequence[Any]) -> tuple[Table, ...]:
        return self.tabulate([dict(enumerate(side)) for side in counts])

    def source(self, table: Table, seed: int, side: int, tables: Sequence[Table] = ()) -> Source:
        """The observations of a table, in a random order that depends on the data alone.

        `tables` are those of all the sides, where there are several.
        """
        return CountsSource(table, seed, side, tables=tables)


def _padded(counts: Counts, size: int) -> Counts:
    table = np.zeros(size, dtype=np.int64)
    table[: len(counts)] = counts
    return table


@dataclass(frozen=True)
class CoinSides(Domain):
    """Tails and heads. A table is [tails, heads]."""

    def tabulate(self, samples: Sequence[Any]) -> tuple[Table, ...]:
        if (array := observations.integer_array(samples[0])) is not None:
            heads = np.count_nonzero(array)
            if heads == np.count_nonzero(array == 1):
                return (np.array([len(array) - heads, heads], dtype=np.int64),)
        table = np.zeros(2, dtype=np.int64)
        for label, count in observations.tally(samples[0]).items():
            if (side := coin_side(label)) is None:
                raise InputError(
                    f"A coin's sample holds {quoted(label)}, but must hold only {COIN_SPELLINGS}."
                )
            table[side] += count
        return (table,)

    def _from_lists(self, counts: Sequence[Any]) -> tuple[Table, ...]:
        return (_padded(observations.histogram(counts[0], 2), 2),)


@dataclass(frozen=True)
class AnyLabels(Domain):
    """Up to `n` labels whose names do not matter.

    A table has AT MOST n counts: labels left out were not seen. The sides' tables are aligned,
    and sorted by count, so that renaming the labels changes no decision.
    """

    n: int
    sides: int = 1

    def tabulate(self, samples: Sequence[Any]) -> tuple[Table, ...]:
        arrays = [observations.integer_array(sample) for sample in samples]
        if all(array is not None for array in arrays):
            tables = self._of_integers(samples)
            if len(tables[0]) <= self.n:
                return _by_count(tables)
        tallies = [observations.tally(sample) for sample in samples]
        labels = tallies[0] if len(tallies) == 1 else dict.fromkeys(chain(*tallies))
        if len(labels) > self.n:
            raise InputError(
                f"The data has {len(labels):,} labels, but n is {self.n:,}; correct the data or "
                f"raise n. The labels are {listed(labels)}."
            )
        if any(isinstance(label, str) for label in labels):
            point_out_lookalikes(labels, "the data")
        sides = [t.values() if t is labels else map(t.get, labels, repeat(0)) for t in tallies]
        return _by_count([np.fromiter(side, np.int64, len(labels)) for side in sides])

    def _of_integers(self, arrays: Sequence[NDArray[Any]]) -> list[Counts]:
        # A histogram is quicker than a sort only while it is not much longer than the sample.
        size = min(self.n + 1, 8 * sum(map(len, arrays)))
        found = [observations.small_histogram(array, size) for array in arrays]
        tables = [table for table in found if table is not None]
        if len(tables) == len(arrays):
            return _aligned(tables)
        if len(arrays) == 1:
            return [np.unique(arrays[0], return_counts=True)[1]]
        # Signed and unsigned 64-bit integers would otherwise be joined as floats.
        kind = object if np.result_type(*arrays).kind == "f" else None
        labels, codes = np.unique(np.concatenate(arrays, dtype=kind), return_inverse=True)
        parts = np.split(codes, np.cumsum([len(array) for array in arrays[:-1]]))
        return [np.bincount(part, minlength=len(labels)) for part in parts]

    def _from_lists(self, counts: Sequence[Any]) -> tuple[Table, ...]:
        return _by_count(_aligned([observations.histogram(side, self.n) for side in counts]))


def _aligned(tables: Sequence[Counts]) -> list[Counts]:
    """Histograms of one length, without the labels that no side saw."""
    if len(tables) == 1:
        return [tables[0][tables[0] > 0]]
    size = max(map(len, tables))
    matrix = np.array([_padded(table, size) for table in tables])
    return list(matrix[:, matrix.any(axis=0)])


def _by_count(tables: Sequence[Counts]) -> tuple[Table, ...]:
    if len(tables) == 1:
        ordered = np.sort(tables[0])
        return (ordered[ordered.searchsorted(1) :],)
    tables = _aligned(tables)
    order = np.lexsort(tables[::-1])
    return tuple(table[order] for table in tables)


@dataclass(frozen=True)
class NamedLabels(Domain):
    """Known labels. A table has their counts in order, then one count for all other labels.

    An observation matches a label that it equals or is written like: 3, "3" and "3.0" match.
    Where no label is a number, an integer stands for the label at that position.
    """

    labels: tuple[Hashable, ...]

    @cached_property
    def _places(self) -> dict[Hashable, int]:
        numbered = list(enumerate(self.labels))
        places: dict[Hashable, int] = {}
        if not any(map(is_number, self.labels)):
            places.update({k: k for k, _ in numbered})
        # Later entries win, so the closest match does; among equals, the first by `str`.
        by_text = sorted(((str(label), k) for k, label in numbered), reverse=True)
        places.update({plain_integer(text) or text: k for text, k in by_text})
        places.update(by_text)
        return places | {label: k for k, label in numbered}

    @cached_property
    def _integers_are_positions(self) -> bool:
        return all(self.place(k) == k for k in range(len(self.labels)))

    @cached_property
    def _order(self) -> Counts:
        """The table's positions by `str(label)`, so that it is no matter how they were listed."""
        size = len(self.labels)
        return np.array([*sorted(range(size), key=lambda k: str(self.labels[k])), size])

    def place(self, label: Hashable) -> int | None:
        """Where in a table an observation is counted, or None if its label is not known."""
        if (place := self._places.get(label)) is None:
            place = self._places.get(str(label))
        if place is None:
            return next(
                (self._places[x] for x in equal_spellings(label) if x in self._places), None
            )
        return place

    def tabulate(self, samples: Sequence[Any]) -> tuple[Table, ...]:
        size = len(self.labels)
        counts = observations.small_histogram(samples[0], size)
        if counts is not None and self._integers_are_positions:
            return (_padded(counts, size + 1),)
        table = np.zeros(size + 1, dtype=np.int64)
        unknown: dict[Hashable, int] = {}
        for label, count in observations.tally(samples[0]).items():
            place = self.place(label)
            table[size if place is None else place] += count
            if place is None and count:
                unknown[label] = count
        if unknown:
            self._point_out(unknown)
        return (table,)

    def _point_out(self, unknown: Tally) -> None:
        known = {folded(label): label for label in self.labels}

        def show(label: Hashable) -> str:
            near = known.get(folded(label))
            return quoted(label) + ("" if near is None else f" (not the same as {quoted(near)})")

        warn(
            f"The reference or the hypotheses lack the label of "
            f"{counted(sum(unknown.values()), 'observation')}, so these labels have weight 0: "
            f"{listed(unknown, show)}."
        )

    def _from_lists(self, counts: Sequence[Any]) -> tuple[Table, ...]:
        size = len(self.labels) + 1
        return (_padded(observations.histogram(counts[0], size), size),)

    def source(self, table: Table, seed: int, side: int, tables: Sequence[Table] = ()) -> Source:
        return CountsSource(table, seed, side, order=self._order)


@dataclass(frozen=True)
class RealVectors(Domain):
    """Points with `dim` finite coordinates. A table has a row for each."""

    dim: int

    def tabulate(self, samples: Sequence[Any]) -> tuple[Table, ...]:
        return (observations.points(samples[0], self.dim),)

    def histograms(self, counts: Sequence[Any]) -> tuple[Table, ...]:
        raise InputError(
            f"Real-valued data has no counts; give an array of shape (samples, {self.dim})."
        )

    def source(self, table: Table, seed: int, side: int, tables: Sequence[Table] = ()) -> Source:
        return PointsSource(table, seed, side)
