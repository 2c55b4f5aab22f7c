"""A file of vectors, read strictly. Nothing here plans or runs a tester."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from replicert import limits
from replicert.errors import InputError, check_version, quoted
from replicert.files.records import read_json
from replicert.files.streams import FilePath
from replicert.problems.base import Decision, Problem
from replicert.problems.catalogue import from_json
from replicert.problems.domains import Table
from replicert.verifier.records import Record, Refused, require

FORMAT, VERSION = "replicert-vectors", 1
_SEED = re.compile(r"-?[0-9]{1,1000}")


@dataclass(frozen=True)
class StoredCase:
    """`inputs` has an array for each side, under "sample", under "counts", or under both."""

    id: int
    catches: str
    seed: int
    decision: Decision
    inputs: Mapping[str, list[Table]]


@dataclass(frozen=True)
class StoredMistake:
    """`answers` are its mutant's decisions, by the case's id as text, where they are not ours."""

    description: str
    answers: Mapping[str, Any]


@dataclass(frozen=True)
class Vectors:
    problem: Problem
    plan: Mapping[str, str]
    samples: int
    rho: Fraction
    delta: Fraction
    mistakes: Mapping[str, StoredMistake]
    cases: tuple[StoredCase, ...]


def read_vectors(path: FilePath) -> Vectors:
    """The vectors in a file. Any other content is an InputError."""
    fields, name = read_json(path, limits.VECTORS_BYTES), quoted(os.fspath(path), 200)
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise InputError(f"{name} holds no vectors: its field 'format' must be {FORMAT!r}.")
    check_version(fields.get("version"), VERSION, name)
    try:
        return _vectors(Record(fields))
    except Refused as error:
        raise InputError(f"{name} is damaged: {error}") from None


def _vectors(record: Record) -> Vectors:
    problem, plan = from_json(record.get("problem", dict)), record.record("plan")
    mistakes = {
        item.get("name", str): StoredMistake(
            item.get("description", str), item.get("answers", dict)
        )
        for item in record.records("mistakes")
    }
    cases = tuple(_case(item, problem) for item in record.records("cases"))
    require(bool(cases), "it has no cases.")
    require(len({case.id for case in cases}) == len(cases), "two cases have one id.")
    for case in cases:
        require(case.catches in mistakes, f"case {case.id} names a mistake that is not listed.")
    return Vectors(
        problem,
        {name: plan.get(name, str) for name in ("method", "statistic", "digest")},
        record.count("samples", 1),
        record.number("rho"),
        record.number("delta"),
        mistakes,
        cases,
    )


def _case(record: Record, problem: Problem) -> StoredCase:
    number, seed, decision = (
        record.count("id"),
        record.get("seed", str),
        record.fields.get("decision"),
    )
    require(bool(_SEED.fullmatch(seed)), f"the seed of case {number} is not an integer.")
    if not isinstance(decision, bool | str):
        raise Refused(f"the decision of case {number} is neither a bool nor a name.")
    inputs = {
        form: _arrays(record.get(form, list), problem.domain.sides, f"the {form} of case {number}")
        for form in ("sample", "counts")
        if form in record.fields
    }
    require(bool(inputs), f"case {number} has neither a sample nor counts.")
    return StoredCase(number, record.get("catches", str), int(seed), decision, inputs)


def _arrays(lists: list[Any], sides: int, name: str) -> list[Table]:
    wrong = f"{name} must be {'a list' if sides == 1 else 'two lists'} of numbers, labels or rows."
    try:
        arrays = [np.array(side) for side in (lists if sides > 1 else [lists])]
    except ValueError:
        raise Refused(wrong) from None
    plain = all(array.ndim and array.size and array.dtype.kind in "ifU" for array in arrays)
    require(plain and len(arrays) == sides, wrong)
    return arrays
