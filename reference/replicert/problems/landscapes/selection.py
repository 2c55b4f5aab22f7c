"""The landscape of hypothesis selection. Accuracy is owed under every distribution."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations, islice
from numbers import Integral

from replicert.errors import quoted
from replicert.problems.landscapes import shapes
from replicert.problems.landscapes.base import MAIN, MINOR, Path, in_turn
from replicert.problems.landscapes.discrete import DiscreteLandscape, Sides
from replicert.problems.landscapes.masses import Masses
from replicert.problems.landscapes.shapes import Shape
from replicert.problems.selection import Selection

_MOST_PAIRS = 1000


class SelectionLandscape(DiscreteLandscape):
    """An answer's code is its place among the sorted names."""

    answer_field = "choice"
    answers = "the name of a hypothesis"
    accepts_or_rejects = False

    def __init__(self, problem: Selection) -> None:
        super().__init__(problem.size, problem.labels)
        self._eps = problem.eps
        self._codes = {name: code for code, name in enumerate(problem.masses)}
        self._hypotheses = [Masses.exactly(masses) for masses in problem.masses.values()]

    def paths(self, samples: int) -> Sequence[Path[Sides]]:
        return [self.between(start, end, samples) for start, end in self._lines()]

    def _lines(self) -> Iterator[tuple[Shape, Shape]]:
        names = list(self._codes)

        def hypothesis(code: int, weight: float = 0) -> Shape:
            return Shape(quoted(names[code], 20), lambda: self._hypotheses[code], weight)

        # Neighbours in the list come first, so that every hypothesis is soon on some line.
        pairs = sorted(combinations(range(min(len(names), 300)), 2), key=lambda p: p[1] - p[0])
        for rank, (first, second) in enumerate(islice(pairs, _MOST_PAIRS)):
            yield hypothesis(first), hypothesis(second, MAIN / (1 + rank / 8) ** 0.5)
        for code, weight in in_turn(len(names), 30):
            yield hypothesis(code), Shape("equal masses", partial(shapes.even, self.size), weight)
            for end in islice(shapes.label_shapes(self._hypotheses[code], self.label), 64):
                share = min(end.weight, MINOR) / len(names) ** 0.5
                yield hypothesis(code), Shape(end.name, end.build, share)

    def edges(self, start: Sides, end: Sides) -> Sequence[Fraction]:
        """On a line between hypotheses, the last place where the far one is surely wrong."""
        apart = start[0].distance(end[0]) / 2
        if not any(end[0] is hypothesis for hypothesis in self._hypotheses) or apart <= self._eps:
            return ()
        # At share t the far end is (1 − t)·apart away: wrong while over 3t·apart + eps.
        share = Fraction(int(1000 * (1 - self._eps / apart) / 4 * Fraction(99, 100)), 1000)
        return [Fraction(0), share, 1 - share, Fraction(1)]

    def wrong_answers(self, law: Sides) -> frozenset[int]:
        distances = [law[0].distance(hypothesis) / 2 for hypothesis in self._hypotheses]
        allowed = 3 * min(distances) + self._eps
        return frozenset(code for code, distance in enumerate(distances) if distance > allowed)

    def code(self, answer: object) -> int | None:
        named = isinstance(answer, str | Integral) and not isinstance(answer, bool)
        return self._codes.get(str(answer)) if named else None
