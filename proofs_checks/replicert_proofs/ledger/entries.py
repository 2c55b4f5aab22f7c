"""What a ledger file holds, once it has been read."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

EVIDENCE = ("proved", "steps checked", "bounded", "cited")

# How far a false step reaches, gravest first.
REACHES = ("statement", "range", "algorithm", "proof", "misprint")


@dataclass(frozen=True)
class Erratum:
    """Why a printed step is false, what holds in its place, and what becomes of the theorem."""

    fault: str
    repair: str
    survives: str
    reach: str


@dataclass(frozen=True)
class Constant:
    """A value of the shipping code: an attribute, or what a function returns on `arguments`."""

    path: str
    arguments: tuple[int | str, ...] | None = None

    def __str__(self) -> str:
        if self.arguments is None:
            return self.path
        return f"{self.path}({', '.join(map(str, self.arguments))})"


@dataclass(frozen=True)
class Step:
    """One claim and the status recorded for it.

    `for_all`, `let`, `random` and `constants` hold just the names that the step uses, whether
    they were declared on the step, its entry or its file.
    """

    name: str
    file: str
    line: int
    says: str
    show: str
    assume: tuple[str, ...]
    for_all: Mapping[str, str]
    let: Mapping[str, str]
    random: Mapping[str, str]
    constants: Mapping[str, Constant]
    expect: str
    only: str
    witness: Mapping[str, str]
    erratum: Erratum | None

    @property
    def general(self) -> bool:
        """Whether the step is recorded as proved, and is more than a special case."""
        return self.expect == "proved" and not self.only


@dataclass(frozen=True)
class Entry:
    """A statement of the paper, or a lemma of ours, with its steps."""

    label: str
    title: str
    in_paper: bool
    evidence: str
    steps: tuple[Step, ...]
    prose: str = ""
    source: str = ""
    proof: str = ""
    invariants: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()


@dataclass(frozen=True)
class Section:
    """One ledger file. Its `additions` are further steps for statements of other files."""

    path: Path
    title: str
    entries: tuple[Entry, ...]
    additions: tuple[Entry, ...] = ()
