"""The search for cases. One is kept for a mistake only if its mutant decides otherwise there."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle, islice

from replicert.auditor.vectors.inputs import Input, lines
from replicert.auditor.vectors.mistakes import MISTAKES, Mistake
from replicert.auditor.vectors.mutants import Mutant
from replicert.problems.base import Decision

_CASES_FOR_A_MISTAKE = 3
_FEWEST_ROUNDS, _MOST_ROUNDS = 4, 36
_ROUNDS_WITH_GIVEN_SEEDS = 9
_HALVINGS = 24
# The rounds are so many, divided by the values and the hashes of one run.
_WORK = 400_000
_VALUES_FOR_A_HASH = 20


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
        work = max(map(self._work, self._lines[0])) if self._lines else 1
        self._rounds = min(max(_WORK // work, _FEWEST_ROUNDS), _MOST_ROUNDS)
        self._quota = _CASES_FOR_A_MISTAKE if self._rounds > _FEWEST_ROUNDS else 1

    def cases(self, mutant: Mutant) -> list[Case]:
        """A few cases on which `mutant` differs, none of which was given for another."""
        found = (self._catch(mutant, line, seed) for line, seed in self._schedule(mutant.mistake))
        return list(islice(filter(None, found), self._quota))

    def _work(self, data: Input) -> int:
        hashes = self._true.run(data, 1)[1].hashes
        return sum(side.size for side in data.sides) + _VALUES_FOR_A_HASH * hashes

    def _schedule(self, mistake: Mistake) -> Iterator[tuple[int, int]]:
        """Pairs of a line and a seed. Only a mistake about seeds gets a seed that is unusual."""
        numbers = range(len(self._lines))
        if mistake.seeds:
            rounds = min(self._rounds, _ROUNDS_WITH_GIVEN_SEEDS)
            return islice(zip(cycle(numbers), cycle(mistake.seeds)), rounds)
        # Each mistake starts at another round, so that the cases are spread over many seeds.
        start = _CASES_FOR_A_MISTAKE * MISTAKES.index(mistake) % self._rounds
        pairs = zip(cycle(numbers), range(1, self._rounds + 1))
        return islice(cycle(pairs), start, start + self._rounds)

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
        while high - low > max(1, first.size >> _HALVINGS):
            middle = (low + high) // 2
            yield (data := first.towards(last, middle))
            low, high = (middle, high) if self._true.decide(data, seed) == answer else (low, middle)


def differing(true: Mutant, mutant: Mutant, data: Input, seed: int) -> Decision | None:
    """The mutant's decision, if it makes one and that is not the tester's."""
    if mutant.mistake.seed and mutant.mistake.seed(seed) == seed:
        return None
    answer = mutant.decide(data, seed)
    return None if answer is None or answer == true.decide(data, seed) else answer
