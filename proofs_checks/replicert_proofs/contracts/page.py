"""The manual's page of invariants. `python -m replicert_proofs.contracts.page` prints it."""

import sys
from collections.abc import Iterator
from itertools import groupby

from replicert_proofs.contracts.registry import RANDOM_CASES, Invariant, invariants

_OPENING = f"""\
<!-- Written by: python -m replicert_proofs.contracts.page > docs/invariants.md -->

# Invariants

`pytest tests/contracts` checks these facts on the code that ships. The [ledger](ledger.md) names
them beside the statements that they support; `replicert check` does not run them.

| Evidence | Meaning |
|---|---|
| confirmed | CrossHair reports "Confirmed over all paths", for integers within the bounds. |
| exhaustive | Every case within the bounds is tried. Nothing follows for other cases. |
| random | Hypothesis tries {RANDOM_CASES} seeded cases within the bounds. This proves nothing. |

A broken twin is the shipping code with one fault put in while the check runs. Each kind of evidence
must catch every twin of its invariant. Below, $n$ counts labels, $s$ counts samples, and $h$ is the
chance of accepting a given sample. Arithmetic is exact unless a row says otherwise."""


def _row(invariant: Invariant) -> str:
    evidence = "<br>".join(f"**{kind}**: {bounds}" for kind, bounds in invariant.bounds.items())
    return f"| `{invariant.name}`<br>{invariant.says} | {evidence} | {'; '.join(invariant.twins)} |"


def _blocks() -> Iterator[str]:
    yield _OPENING
    for group, members in groupby(invariants(), key=lambda invariant: invariant.group):
        yield f"## {group}"
        head = "| Invariant | Evidence and bounds | Broken twins |", "|---|---|---|"
        yield "\n".join([*head, *map(_row, members)])


def page() -> str:
    """The page's text. It shows what is recorded, and checks nothing."""
    return "\n\n".join(_blocks()) + "\n"


if __name__ == "__main__":
    sys.stdout.buffer.write(page().encode())
