"""Turn a step into a claim of the checker's own language."""

import graphlib
import re
from collections.abc import Mapping

from replicert.errors import InputError, quoted
from replicert_proofs.engine import Claim, parse_claim
from replicert_proofs.ledger.constants import value_of
from replicert_proofs.ledger.entries import Entry, Step
from replicert_proofs.ledger.loading import NAME

_DERIVATION = re.compile(r"\b(E|Var|Cov|D)\(")


def claim_of(entry: Entry, step: Step) -> Claim:
    """Write out abbreviations, derive moments, and bind constants to the code's present values."""
    name = f"{entry.label}/{step.name}"
    try:
        let = _written_out(step.let)
        random = {names: _substitute(law, let) for names, law in step.random.items()}
        table = {
            "name": name,
            "for_all": {v: _substitute(values, let) for v, values in step.for_all.items()},
            "assume": [_derived(_substitute(text, let), random) for text in step.assume],
            "show": _derived(_substitute(step.show, let), random),
        }
        constants = {key: value_of(constant) for key, constant in step.constants.items()}
    except InputError as error:
        raise InputError(f"{step.file}:{step.line}: {quoted(name, 120)}: {error}") from None
    return parse_claim(table, constants=constants, source=step.file, line=step.line)


def _written_out(let: Mapping[str, str]) -> dict[str, str]:
    needs = {name: set(NAME.findall(text)) & set(let) for name, text in let.items()}
    written: dict[str, str] = {}
    try:
        for name in graphlib.TopologicalSorter(needs).static_order():
            written[name] = _substitute(let[name], written)
    except graphlib.CycleError as error:
        raise InputError(f"the abbreviation {quoted(error.args[1][0])} uses itself.") from None
    return written


def _substitute(text: str, let: Mapping[str, str]) -> str:
    return NAME.sub(lambda name: f"({let[name[0]]})" if name[0] in let else name[0], text)


def _derived(text: str, random: Mapping[str, str]) -> str:
    if not _DERIVATION.search(text):
        return text
    # SymPy is slow to load, and a file may have no use for it.
    from replicert_proofs.ledger.deriving import derive

    return derive(text, random)
