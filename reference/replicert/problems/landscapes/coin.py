"""The coin's landscape is the one interval of all biases."""

from collections.abc import Sequence
from fractions import Fraction

from replicert.exact.numbers import shown
from replicert.problems.coin import Coin
from replicert.problems.landscapes.base import MAIN, Course, Path, seen_once
from replicert.problems.landscapes.discrete import WRONG_IN, DiscreteLandscape, Sides
from replicert.problems.landscapes.masses import Masses


class CoinLandscape(DiscreteLandscape):
    def __init__(self, problem: Coin) -> None:
        super().__init__(2)
        self._problem = problem

    def paths(self, samples: int) -> Sequence[Path[Sides]]:
        rare = list(seen_once(samples))
        landmarks = [Fraction(0), *rare, *(1 - chance for chance in rare), Fraction(1)]
        course = Course.through(landmarks, (self._problem.p0, self._problem.q0))
        return [Path("every bias", "chance of heads", _coin, lambda: course, MAIN)]

    def wrong_answers(self, law: Sides) -> frozenset[int]:
        return WRONG_IN[self._problem.region([law[0].probabilities()])]

    def describe(self, law: Sides) -> str:
        return f"a coin whose chance of heads is {shown(law[0].probabilities()[1])}"


def _coin(heads: Fraction) -> Sides:
    return (Masses.exactly([1 - heads, heads]),)
