"""Ways to misread an input, and ways to prepare one so that a misreading shows.

A function gives None for data of a kind to which it does not apply.
"""

from collections.abc import Callable

import numpy as np

from replicert.auditor.vectors.inputs import Input
from replicert.problems.domains import Table

Change = Callable[[Input], Input | None]

# A float32 of this size has no digits left for the data; a double still has eight decimals.
_OFFSET = 2.0**26


def _of_counts(change: Callable[[Table], Table]) -> Change:
    return lambda data: Input(tuple(map(change, data.sides))) if data.is_counts else None


def _of_rows(change: Callable[[Table], Table]) -> Change:
    return lambda data: None if data.is_counts else Input(tuple(map(change, data.sides)))


def _of_sequence(change: Callable[[Table], Table]) -> Change:
    def misread(data: Input) -> Input | None:
        if not data.can_be_listed or data.size < 3:
            return None
        return data.with_listed([change(side) for side in data.listed()])

    return misread


@_of_counts
def labels_reversed(counts: Table) -> Table:
    return counts[::-1]


@_of_counts
def closed_up(counts: Table) -> Table:
    return counts[np.argsort(counts == 0, kind="stable")]


@_of_counts
def counts_in_32_bits(counts: Table) -> Table:
    return counts % 2**32


@_of_counts
def first_label_unseen(counts: Table) -> Table:
    if len(counts) < 2:
        return counts
    share, rest = divmod(int(counts[0]), len(counts) - 1)
    return np.append(0, counts[1:] + share + (np.arange(len(counts) - 1) < rest))


@_of_rows
def single_precision(rows: Table) -> Table:
    return rows.astype(np.float32).astype(np.float64)


@_of_rows
def without_last_coordinate(rows: Table) -> Table:
    return np.column_stack([rows[:, :-1], np.zeros(len(rows))])


@_of_rows
def with_cancelling_offsets(rows: Table) -> Table:
    signs = np.zeros(len(rows))
    signs[:-1:2], signs[1::2] = 1, -1
    return rows + _OFFSET * signs[:, None]


@_of_sequence
def without_last(side: Table) -> Table:
    return side[:-1]


@_of_sequence
def first_half_twice(side: Table) -> Table:
    return side[np.arange(len(side)) % ((len(side) + 1) // 2)]


def sides_swapped(data: Input) -> Input | None:
    return Input(data.sides[::-1]) if len(data.sides) > 1 else None


def by_first_appearance(data: Input) -> Input | None:
    def renumbered(side: Table) -> Table:
        _, firsts, places = np.unique(side, return_index=True, return_inverse=True)
        return np.argsort(np.argsort(firsts))[places]

    return _of_sequence(renumbered)(data) if data.is_counts else None


def in_order(data: Input) -> Input:
    if data.is_counts:
        return Input(data.sides, in_order=True)
    return Input(tuple(rows[np.argsort(rows[:, 0], kind="stable")] for rows in data.sides))
