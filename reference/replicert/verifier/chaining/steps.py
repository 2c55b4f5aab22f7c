"""The steps of a chain of distributions on labels, and what the chaining theorem asks of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby

from replicert.exact.numbers import shown
from replicert.problems.base import DiscreteTest, region_at
from replicert.problems.closeness import Closeness
from replicert.problems.coin import Coin
from replicert.problems.identity import Identity
from replicert.problems.uniformity import Uniformity
from replicert.verifier.records import of_kind, require

# One label's probability on each side: two sides for closeness, and otherwise one.
Masses = tuple[Fraction, ...]
# A number of neighbouring labels, and the masses that each of them has.
Run = tuple[int, Masses]


@dataclass(frozen=True)
class Step:
    """A distribution, in `runs` of equal labels. If `relabelled`, its labels are first shuffled."""

    runs: tuple[Run, ...]
    relabelled: bool = False

    def in_order(self) -> tuple[Run, ...]:
        """The runs by rising mass, which are the same for all relabellings."""
        groups = groupby(sorted(self.runs, key=lambda run: run[1]), key=lambda run: run[1])
        return tuple((sum(labels for labels, _ in group), masses) for masses, group in groups)


def aligned(first: Sequence[Run], second: Sequence[Run]) -> Iterator[tuple[int, Masses, Masses]]:
    """Runs on which both are constant. They must cover equally many labels."""
    others, left = iter(second), 0
    for labels, masses in first:
        while labels:
            if left == 0:
                left, other = next(others)
            shared = min(labels, left)
            yield shared, masses, other
            labels, left = labels - shared, left - shared


def sides_of(problem: DiscreteTest) -> int:
    """How many distributions a tester draws from."""
    return 2 if isinstance(problem, Closeness) else 1


def step_name(index: int) -> str:
    """A step, counted from 0, with the link that it belongs to. Link i joins steps i - 1 and i."""
    return f"Step {index} ({f'the end of link {index}' if index else 'the start of link 1'})"


def _is_symmetric(problem: DiscreteTest) -> bool:
    if isinstance(problem, Identity):
        return len(set(problem.masses)) == 1
    return isinstance(problem, Uniformity | Closeness)


def _distance_and_gap(problem: DiscreteTest, step: Step) -> tuple[Fraction, Fraction]:
    """The step's ℓ1 distance from the null, and the distance at which the alternative starts."""
    if isinstance(problem, Closeness):
        return sum((n * abs(p - q) for n, (p, q) in step.runs), Fraction(0)), problem.eps
    if isinstance(problem, Uniformity):
        null: list[Run] = [(problem.n, (Fraction(1, problem.n),))]
        eps = problem.eps
    else:
        identity = of_kind(problem, Identity, "The problem")
        null, eps = [(1, (mass,)) for mass in identity.masses], identity.eps
    return sum((n * abs(p - q) for n, (p,), (q,) in aligned(step.runs, null)), Fraction(0)), eps


def _require_region(problem: DiscreteTest, step: Step, region: str, name: str) -> None:
    if isinstance(problem, Coin):
        (heads,) = step.runs[-1][1]
        found = problem.region([[1 - heads, heads]])
        fact = f"its chance of heads is {shown(heads)}"
    else:
        distance, eps = _distance_and_gap(problem, step)
        found = region_at(distance, eps)
        fact = f"its l1 distance from the null is {shown(distance)}, and eps is {shown(eps)}"
    require(found == region, f"{name} must be in the {region}, but {fact}.")


def check_steps(problem: DiscreteTest, steps: Sequence[Step]) -> None:
    """Refuse, naming the step and its link, unless these lead from the null to the alternative."""
    require(len(steps) >= 2, "A chain needs at least two steps: a null and an alternative.")
    symmetric, sides = _is_symmetric(problem), sides_of(problem)
    for index, step in enumerate(steps):
        name = step_name(index)
        require(
            all(n > 0 and len(masses) == sides and min(masses) >= 0 for n, masses in step.runs),
            f"{name} must give each label a mass of 0 or more on each of {sides} side(s).",
        )
        labels = sum(n for n, _ in step.runs)
        require(labels == problem.size, f"{name} has {labels:,} labels, not {problem.size:,}.")
        totals = {sum(n * masses[side] for n, masses in step.runs) for side in range(sides)}
        require(totals == {1}, f"{name} has masses that do not sum to 1.")
        require(
            symmetric or not step.relabelled,
            f"{name} is a prior on relabellings, but relabelling changes this problem's answer; "
            "give one distribution.",
        )
    _require_region(problem, steps[0], "null", step_name(0))
    _require_region(problem, steps[-1], "alternative", step_name(len(steps) - 1))
