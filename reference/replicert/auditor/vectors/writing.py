"""The vectors of a tester, as JSON."""

import json
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from replicert.auditor.vectors.inputs import Input, spelled_out
from replicert.auditor.vectors.mistakes import MISTAKES
from replicert.auditor.vectors.mutants import Mutant, Notes
from replicert.auditor.vectors.search import Case, Search, differing
from replicert.auditor.vectors.statistics import statistic
from replicert.auditor.vectors.stored import FORMAT, VERSION
from replicert.errors import InputError
from replicert.exact.numbers import to_text
from replicert.exact.randomness import Uniform
from replicert.problems.domains import AnyLabels, Domain, NamedLabels, Table
from replicert.problems.landscapes.discrete import file_labels, label_array
from replicert.problems.tester import Tester

_MOST_NUMBERS_LISTED = 64


def vectors(
    tester: Tester, on_progress: Callable[[int, int], None] = lambda done, total: None
) -> dict[str, Any]:
    """Cases for `tester`, and for each mistake the cases on which its mutant decides otherwise."""
    true = Mutant(tester)
    search, mutants = Search(true), [true.with_mistake(mistake) for mistake in MISTAKES]
    cases: list[Case] = []
    for done, mutant in enumerate(mutants):
        on_progress(done, 2 * len(mutants))
        cases += search.cases(mutant)
    if not cases:
        raise InputError("No listed mistake changes a decision of this plan, so it has no vectors.")
    mistakes = []
    for done, mutant in enumerate(mutants, len(mutants)):
        on_progress(done, 2 * len(mutants))
        mistakes.append(_mistake(true, mutant, cases))
    return {
        "format": FORMAT,
        "version": VERSION,
        "problem": tester.problem.to_json(),
        "plan": dict(tester.plan),
        "rule": tester.rule.to_json(),
        "samples": tester.samples,
        "rho": to_text(tester.rho),
        "delta": to_text(tester.delta),
        "not_caught": [mistake["name"] for mistake in mistakes if not mistake["answers"]],
        "mistakes": [mistake for mistake in mistakes if mistake["answers"]],
        "cases": [_case(true, case, number) for number, case in enumerate(cases, 1)],
    }


def as_text(record: Mapping[str, Any]) -> str:
    """JSON with a line for each field, mistake and case, so that two files can be compared."""

    def field(name: str, value: Any) -> str:
        if name not in ("mistakes", "cases"):
            return json.dumps(value)
        items = ",\n".join(f"  {json.dumps(item, separators=(',', ':'))}" for item in value)
        return f"[\n{items}\n ]"

    fields = ",\n".join(f' "{name}": {field(name, value)}' for name, value in record.items())
    return f"{{\n{fields}\n}}\n"


def _mistake(true: Mutant, mutant: Mutant, cases: Sequence[Case]) -> dict[str, Any]:
    answers = (differing(true, mutant, case.data, case.seed) for case in cases)
    return {
        "name": mutant.mistake.name,
        "description": mutant.mistake.description,
        "answers": {str(n): answer for n, answer in enumerate(answers, 1) if answer is not None},
    }


def _case(true: Mutant, case: Case, number: int) -> dict[str, Any]:
    (run, notes), domain = true.run(case.data, case.seed), true.tester.problem.domain
    value = statistic(true.tester.rule, case.data.tables(domain))
    shared = [
        {"stream": digit.stream, "index": digit.index, "first_digit": digit.value.hex()}
        for digit in list(notes.digits)[:_MOST_NUMBERS_LISTED]
    ]
    return {
        "id": number,
        "catches": case.catches.name,
        # As text, because many JSON readers would round a large integer.
        "seed": str(case.seed),
        "decision": run.decision,
        "statistic": _plain(value),
        "shared": shared,
        "trace": _plain(run.trace),
        **_input(case.data, domain, notes),
    }


def _input(data: Input, domain: Domain, notes: Notes) -> dict[str, Any]:
    forms: dict[str, Sequence[Table]] = {"counts": data.sides} if data.is_counts else {}
    if data.can_be_listed:
        sides = data.listed()
        if (
            data.is_counts
            and notes.batches[0].sum() < data.size
            and not isinstance(domain, AnyLabels)
        ):
            sides = [_as_read(data.sides[0], notes.batches)]
        if isinstance(domain, NamedLabels):
            sides = [label_array(file_labels(domain.labels))[side] for side in sides]
        forms["sample"] = sides
    lists = {name: [side.tolist() for side in sides] for name, sides in forms.items()}
    return {name: sides if len(sides) > 1 else sides[0] for name, sides in lists.items()}


def _as_read(counts: Table, batches: Sequence[Table]) -> Table:
    """The observations batch by batch, so that a port that reads from the front sees the same."""
    read = [batch[: len(counts)] for batch in batches]
    return np.concatenate([*map(spelled_out, read), spelled_out(counts - sum(read))])


def _plain(value: object) -> Any:
    if isinstance(value, Fraction):
        return to_text(value)
    if isinstance(value, Uniform | float):
        return repr(float(value))
    if isinstance(value, Mapping):
        return {str(name): _plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value
