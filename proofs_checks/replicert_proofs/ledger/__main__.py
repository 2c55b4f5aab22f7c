"""Check some files of the ledger while writing them: `python -m replicert_proofs.ledger FILE`."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from replicert.errors import InputError, ReplicertError, quoted
from replicert_proofs.engine import Result
from replicert_proofs.ledger.checking import STEP_SECONDS, check_ledger
from replicert_proofs.ledger.claims import claim_of
from replicert_proofs.ledger.entries import Section
from replicert_proofs.ledger.loading import FOLDER, load_ledger

_SLOW_SECONDS = 2.0


def main(arguments: list[str] | None = None) -> int:
    """Give status 0 if every step is as recorded, 1 if not, and 2 if a file cannot be used."""
    options = _parser().parse_args(arguments)

    def show(result: Result) -> None:
        if options.verbose or result.seconds > _SLOW_SECONDS:
            print(f"{result.seconds:5.1f} s  {result.describe()}", flush=True)

    try:
        paths = [path if path.exists() else FOLDER / path for path in options.files]
        sections = _narrowed(load_ledger(paths or None), options.only)
        if options.load:
            claims = [claim_of(e, step) for s in sections for e in s.entries for step in e.steps]
            print(f"{len(claims)} steps were read; none was checked.")
            return 0
        report = check_ledger(sections, workers=1, seconds=options.seconds, on_result=show)
    except ReplicertError as error:
        print(error, file=sys.stderr)
        return error.exit_status
    print(*report.lines(), sep="\n")
    return 0 if report.ok else 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m replicert_proofs.ledger", description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="paths, or names in the ledger")
    parser.add_argument("--only", default="", help="check the steps with this in label/name")
    parser.add_argument("--load", action="store_true", help="read the steps, but check none")
    parser.add_argument("--seconds", type=float, default=STEP_SECONDS, help="limit for a step")
    parser.add_argument("-v", "--verbose", action="store_true", help="print every step")
    return parser


def _narrowed(sections: tuple[Section, ...], text: str) -> list[Section]:
    narrowed = []
    for section in sections:
        entries = (
            replace(e, steps=tuple(s for s in e.steps if text in f"{e.label}/{s.name}"))
            for e in section.entries
        )
        narrowed.append(replace(section, entries=tuple(e for e in entries if e.steps)))
    if not any(section.entries for section in narrowed):
        raise InputError(f"No step has {quoted(text)} in its label or name.")
    return narrowed


if __name__ == "__main__":
    sys.exit(main())
