"""The invariants: what each says, how far it is checked, and the statements that it supports.

The test suite runs the checks. Reading this list needs neither Hypothesis nor CrossHair.
"""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

# Each kind of evidence, strongest first.
KINDS = ("confirmed", "exhaustive", "random")
RANDOM_CASES = 150


@dataclass(frozen=True)
class Invariant:
    """`bounds` says, for each kind of evidence that it has, which cases that evidence covers."""

    name: str
    group: str
    says: str
    bounds: Mapping[str, str]
    twins: tuple[str, ...]
    supports: tuple[str, ...]


@cache
def invariants() -> tuple[Invariant, ...]:
    """Every invariant, in the order of the manual."""
    groups = tomllib.loads(Path(__file__).with_name("invariants.toml").read_text("utf-8"))
    return tuple(
        Invariant(
            name=name,
            group=group,
            says=fields["says"],
            bounds={kind: fields[kind] for kind in KINDS if kind in fields},
            twins=tuple(fields["twins"]),
            supports=tuple(fields.get("supports", ())),
        )
        for group, members in groups.items()
        for name, fields in members.items()
    )


def supporting(label: str) -> tuple[str, ...]:
    """Name the invariants that support a statement of the paper, or one of our lemmas.

    >>> supporting("lem:perm_robust")
    ('permutation_robustness',)
    """
    return tuple(invariant.name for invariant in invariants() if label in invariant.supports)
