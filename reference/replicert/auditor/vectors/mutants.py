"""Our own tester, run with one mistake in it, or with none while its steps are noted."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache
from typing import Any

from replicert import limits
from replicert.auditor.vectors.inputs import Input
from replicert.auditor.vectors.mistakes import Digit, Mistake
from replicert.errors import InputError
from replicert.exact.randomness import Stream, Uniform, threshold
from replicert.problems.base import Decision
from replicert.problems.domains import Table
from replicert.problems.sources import Source
from replicert.problems.tester import CanonicalRule, Rule, Run, Tester, Trace

_NO_MISTAKE = Mistake("none", "The tester as it is.")
# These streams choose which data is read. A mutant leaves them alone, to make one mistake only.
_READING = re.compile(rb"/[0-9a-f]{64}.{8}\Z|batch sizes", re.DOTALL)
_WORD = 8


@dataclass
class Notes:
    """The shared numbers and the first side's batches that a run read, and all its hashes."""

    digits: dict[Digit, None] = field(default_factory=dict)
    batches: list[Table] = field(default_factory=list)
    hashes: int = 0


def _parsed(message: bytes, value: bytes) -> Digit:
    fields = []
    while len(message) > _WORD:
        end = _WORD + int.from_bytes(message[:_WORD], "big")
        fields.append(message[_WORD:end].decode())
        message = message[end:]
    return Digit(value, int(fields[1]), fields[2], int.from_bytes(message, "big"))


@contextmanager
def _digits(change: Callable[[Digit], bytes] | None, notes: Notes) -> Iterator[None]:
    """Replace the hash beneath every rule, which is why no other thread may run a tester now."""
    true = Uniform.digit

    def digit(self: Uniform, place: int) -> bytes:
        notes.hashes += 1
        remedy = "make vectors for a smaller plan, or for a calibrated one"
        limits.VECTOR_HASHES.check(notes.hashes, "One run of this plan", remedy)
        if place or _READING.search(self.message):
            return true(self, place)
        first = _parsed(self.message, true(self, 0))
        notes.digits[first] = None
        return change(first) if change else first.value

    Uniform.digit = digit  # type: ignore[method-assign]
    try:
        yield
    finally:
        Uniform.digit = true  # type: ignore[method-assign]


class _NotedSource(Source):
    def __init__(self, beneath: Source, batches: list[Table]) -> None:
        super().__init__(beneath.available)
        self._beneath, self._batches = beneath, batches

    def _take(self, size: int) -> Table:
        self._batches.append(self._beneath.take(size))
        return self._batches[-1]

    def private_stream(self, name: str) -> Stream:
        return self._beneath.private_stream(name)


@dataclass(frozen=True)
class _Reseeded(Rule):
    """A rule that gets a seed of its own, while the data comes in the order of the true one."""

    rule: Rule
    seed: int
    notes: Notes

    statistic = "reseeded"

    def to_json(self) -> dict[str, Any]:
        return {"rule": self.rule.to_json(), "seed": self.seed}

    def decide(self, sources: Sequence[Source], seed: int, trace: Trace) -> Decision:
        noted = [_NotedSource(sources[0], self.notes.batches), *sources[1:]]
        return self.rule.decide(noted, self.seed, trace)


class Mutant:
    """`tester` with `mistake`. It remembers its answers, and the h of each input."""

    def __init__(self, tester: Tester, mistake: Mistake = _NO_MISTAKE) -> None:
        self.tester, self.mistake = tester, mistake
        self._rule = mistake.rule(tester.rule) if mistake.rule else tester.rule
        self._read = cache(mistake.data or (lambda data: data))
        self._acceptances: dict[Input, Fraction | None] = {}
        self._answers: dict[tuple[Input, int], Decision | None] = {}

    def with_mistake(self, mistake: Mistake) -> "Mutant":
        mutant = Mutant(self.tester, mistake)
        if not (mistake.data or mistake.rule):
            mutant._acceptances = self._acceptances
        return mutant

    def changes_nothing(self, data: Input, seed: int) -> bool:
        """Whether a mistake in reading the seed or the data leaves these as they are."""
        if self.mistake.seed:
            return self._seed(seed) == seed
        return self.mistake.data is not None and self._read(data) in (None, data)

    def decide(self, data: Input, seed: int) -> Decision | None:
        """None if the mistake cannot be made here, or leaves the tester with no answer."""
        if (data, seed) not in self._answers:
            self._answers[data, seed] = self._decide(data, seed)
        return self._answers[data, seed]

    def run(self, data: Input, seed: int) -> tuple[Run, Notes]:
        """A whole run on an input as it stands, through the tester's own checks."""
        assert self._rule is not None
        notes = Notes()
        tester = replace(self.tester, rule=_Reseeded(self._rule, self._seed(seed), notes))
        with _digits(self.mistake.digit, notes):
            return tester.run_on_tables(data.tables(tester.problem.domain), seed), notes

    def _seed(self, seed: int) -> int:
        return self.mistake.seed(seed) if self.mistake.seed else seed

    def _decide(self, data: Input, seed: int) -> Decision | None:
        if isinstance(self._rule, CanonicalRule):
            return self._compare(self._rule, data, seed)
        if self._rule is None or self.mistake.compare or (read := self._read(data)) is None:
            return None
        try:
            return self.run(read, seed)[0].decision
        except InputError:
            if self.mistake is _NO_MISTAKE:
                raise
            return None

    def _compare(self, rule: CanonicalRule, data: Input, seed: int) -> bool | None:
        if data not in self._acceptances:
            read, domain = self._read(data), self.tester.problem.domain
            self._acceptances[data] = None if read is None else rule.acceptance(read.tables(domain))
        if (acceptance := self._acceptances[data]) is None:
            return None
        with _digits(self.mistake.digit, Notes()):
            compare = self.mistake.compare or Uniform.at_most
            return compare(threshold(self._seed(seed)), acceptance)
