"""From data files to the tables of a domain, by the same road as data in Python."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import singledispatch
from itertools import filterfalse
from typing import cast

from replicert.errors import InputError, quoted
from replicert.files.account import Account
from replicert.files.coins import coin_labels, sides_of
from replicert.files.labels import Expected, Tally, read_labels
from replicert.files.numerals import is_number
from replicert.files.options import Reading
from replicert.files.points import StoredRows, read_points
from replicert.files.scratch import scratch_file
from replicert.files.streams import FilePath
from replicert.problems.domains import AnyLabels, CoinSides, Domain, NamedLabels, RealVectors, Table
from replicert.problems.labels import point_out_lookalikes
from replicert.problems.messages import listed

Files = Sequence[tuple[FilePath, Reading]]


@dataclass(frozen=True)
class Data:
    """A table and an account for each file, and for a coin the labels that were taken for 1."""

    tables: tuple[Table, ...]
    accounts: Sequence[Account]
    heads: Sequence[str] | None = None


@singledispatch
def read_data(domain: Domain, files: Files, resources: ExitStack) -> Data:
    """Read one file for each side. The tables can be used until `resources` is closed."""
    raise InputError(f"No reader of files is registered for {type(domain).__name__}.")


@read_data.register
def _coin(domain: CoinSides, files: Files, resources: ExitStack) -> Data:
    ((path, reading),) = files
    account = read_labels(path, reading, coin_labels(reading.heads))
    counts = account.counts or {}
    sides = sides_of(counts, reading.heads)
    histogram = [sum(counts[x] for x in counts if sides[x] == side) for side in (0, 1)]
    return Data(domain.histograms([histogram]), [account], [x for x in counts if sides[x]])


@read_data.register
def _any_labels(domain: AnyLabels, files: Files, resources: ExitStack) -> Data:
    _refuse_heads(files)
    seen: list[str] = []
    accounts: list[Account] = []

    def admit(tally: Tally, new: list[str]) -> None:
        for account in accounts:
            new = list(filterfalse((account.counts or {}).__contains__, new))
        seen.extend(new)
        if len(seen) > domain.n:
            raise _too_many(tally, seen, domain.n)

    expected = Expected(domain.n, lambda label: False, admit)
    for path, reading in files:
        accounts.append(read_labels(path, reading, expected))
    return Data(domain.tabulate([account.counts for account in accounts]), accounts)


def _too_many(tally: Tally, labels: list[str], n: int) -> InputError:
    rarest = min(tally.counts, key=tally.counts.__getitem__)
    values = labels[n].split()
    remedy = (
        "a cell is one observation, so give each of its numbers a row, or raise n"
        if len(values) > 1 and all(map(is_number, values))
        else "correct the data or raise n, or give --header, --skip or --total-row skip if rows at "
        "the top or the last one are not data"
    )
    return InputError(
        f"{tally.place(labels[n])} has {quoted(labels[n])}, which makes {n + 1:,} labels, but n is "
        f"{n:,}; {remedy}. The labels so far are {listed(labels, most=50)}, and the rarest here is "
        f"{tally.located(rarest)}."
    )


@read_data.register
def _named_labels(domain: NamedLabels, files: Files, resources: ExitStack) -> Data:
    _refuse_heads(files)
    ((path, reading),) = files
    expected = Expected(len(domain.labels) + 1, lambda label: domain.place(label) is not None)
    account = read_labels(path, reading, expected)
    point_out_lookalikes(account.counts or (), "the data")
    return Data(domain.tabulate([account.counts]), [account])


@read_data.register
def _real_vectors(domain: RealVectors, files: Files, resources: ExitStack) -> Data:
    _refuse_heads(files)
    ((path, reading),) = files
    store = StoredRows(resources.enter_context(scratch_file()), domain.dim)
    account = read_points(path, reading, store)
    # A source reads its table only by `shape` and by slices, which the store has too.
    return Data((cast(Table, store),), [account])


def _refuse_heads(files: Files) -> None:
    if any(reading.heads is not None for _, reading in files):
        raise InputError("--heads names a side of a coin, so it belongs to `test coin` alone.")
