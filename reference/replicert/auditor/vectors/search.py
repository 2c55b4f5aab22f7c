"""The search for cases. One is kept for a mistake only if its mutant decides otherwise there."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle, islice
from typing import NamedTuple

from replicert.auditor.vectors.inputs import Input, lines
from replicert.auditor.vectors.mistakes import MISTAKES, Mistake
from replicert.auditor.vectors.mutants import Mutant
from replicert.problems.base import Decision

_ROUNDS_WITH_GIVEN_SEEDS = 9


class Effort(NamedTuple):
    """For each mistake: the cases wanted, the rounds allowed, and the halvings in a round."""

    cases: int
    rounds: int
    halvings: int


# Large inputs make a large file, and a run of many hashes is too slow to repeat thousands of times.
_USUAL, _FOR_LARGE_INPUTS, _FOR_SLOW_RUNS = Effort(3, 36, 64), Effort(2, 8, 64), Effort(1, 4, 5)
_FEW_VALUES, _FEW_HASHES = 30_000, 500


@dataclass(frozen=True)
class Case:
    data: Input
    seed: int
    catches: Mistake


class Search:
    """A round takes one seed and one line of inputs, and bisects to where the decision turns."""

    def __init__(self, true: Mutant) -> None:
        self._true, self._lines = true, lines(true.tester)
        self._visited: dict[tuple[int, int], list[Input]] = {}
        self._taken: set[tuple[Input, int]] = set()
        self._effort = self._affordable()

    def cases(self, mutant: Mutant) -> list[Case]:
        """A few cases on which `mutant` differs, none of which was given for another."""
        found = (self._catch(mutant, line, seed) for line, seed in self._schedule(mutant.mistake))
        return list(islice(filter(None, found), self._effort.cases))

    def _affordable(self) -> Effort:
        for first, last in self._lines[:1]:
            if self._true.run(first.towards(last, first.size // 2), 1)[1].hashes > _FEW_HASHES:
                return _FOR_SLOW_RUNS
            if first.sides[0].size > _FEW_VALUES:
                return _FOR_LARGE_INPUTS
        return _USUAL

    def _schedule(self, mistake: Mistake) -> Iterator[tuple[int, int]]:
        """Pairs of a line and a seed. Only a mistake about seeds gets a seed that is unusual."""
        numbers, rounds = range(len(self._lines)), self._effort.rounds
        if mistake.seeds:
            rounds = min(rounds, _ROUNDS_WITH_GIVEN_SEEDS)
            return islice(zip(cycle(numbers), cycle(mistake.seeds)), rounds)
        # Each mistake starts at another round, so that the cases are spread over many seeds.
        start = self._effort.cases * MISTAKES.index(mistake) % rounds
        pairs = zip(cycle(numbers), range(1, rounds + 1))
        return islice(cycle(pairs), start, start + rounds)

    def _catch(self, mutant: Mutant, line: int, seed: int) -> Case | None:
        mistake = mutant.mistake
        if (line, seed) not in self._visited:
            self._visited[line, seed] = list(self._bisect(*self._lines[line], seed))
        # Far from the turn, few other mistakes fail the case. Near it, the seed's number is
        # pinned, whatever a port puts in its place.
        for visited in self._visited[line, seed][:: -1 if mistake.seeds else 1]:
            data = mistake.prepare(visited) if mistake.prepare else visited
            if data is None or (data, seed) in self._taken:
                continue
            if differing(self._true, mutant, data, seed) is not None:
                self._taken.add((data, seed))
                return Case(data, seed, mistake)
        return None

    def _bisect(self, first: Input, last: Input, seed: int) -> Iterator[Input]:
        yield from (first, last)
        answer, low, high = self._true.decide(first, seed), 0, first.size
        if self._true.decide(last, seed) == answer:
            return
        while high - low > max(1, first.size >> self._effort.halvings):
            middle = (low + high) // 2
            yield (data := first.towards(last, middle))
            low, high = (middle, high) if self._true.decide(data, seed) == answer else (low, middle)


def differing(true: Mutant, mutant: Mutant, data: Input, seed: int) -> Decision | None:
    """The mutant's decision, if it makes one and that is not the tester's."""
    if mutant.changes_nothing(data, seed):
        return None
    answer = mutant.decide(data, seed)
    return None if answer is None or answer == true.decide(data, seed) else answer
