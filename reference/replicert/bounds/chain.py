"""A chain of distributions from the null to the alternative: checked, sampled and inspected."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from replicert import limits
from replicert.bounds.chain_report import ChainReport, report_on
from replicert.bounds.chain_steps import as_list, read_step
from replicert.errors import InputError, quoted
from replicert.exact.numbers import Number, probability_bound, whole
from replicert.exact.randomness import Stream
from replicert.problems.base import DiscreteTest, Problem
from replicert.verifier.chaining.steps import Step, check_steps, sides_of
from replicert.verifier.chaining.variation import Link

Labels = NDArray[np.int64]


def step_index(step: Number, links: int, name: str = "step", first: int = 0) -> int:
    """Read the number of a step, or of a link."""
    index = whole(step, name, first)
    if index > links:
        raise InputError(f"{name} is {quoted(index)}, but must be at most {links:,}.")
    return index


def generator(seed: int, size: Number, values: int) -> tuple[np.random.Generator, int]:
    """A source of random numbers, and the size of a sample with so many values in each point."""
    points = whole(size, "size", 0)
    limits.SAMPLES_IN_MEMORY.check(points * values, "The sample")
    return np.random.default_rng(Stream(seed, "chain").number().below(2**128)), points


@dataclass(frozen=True, init=False)
class Chain:
    """Steps 0 to `links`, of which the first is in the null and the last in the alternative.

    A step is a list of weights (two lists for closeness), or a mapping with the fields of a step
    in a chain file. An invalid chain is refused, with the step, its link and the reason.

    >>> from replicert import Coin
    >>> chain = Chain(Coin("1/2", "3/4"), [[8 - i, 8 + i] for i in range(5)])
    >>> chain.check(rho="0.1", delta="0.05").sharp.ruled_out
    135
    """

    problem: DiscreteTest
    steps: tuple[Step, ...] = field(repr=False)

    def __init__(self, problem: Problem, steps: Iterable[object]) -> None:
        if not isinstance(problem, DiscreteTest):
            raise InputError(
                f"The problem is {quoted(getattr(problem, 'name', problem))}, but a chain of your "
                "own needs coin, uniformity, identity or closeness."
            )
        read = [read_step(problem, step, i) for i, step in enumerate(as_list(steps, "steps"))]
        limits.CHAIN_WEIGHTS.check(sum(len(step.runs) for step in read), "The chain")
        check_steps(problem, read)
        object.__setattr__(self, "problem", problem)
        object.__setattr__(self, "steps", tuple(read))

    @property
    def links(self) -> int:
        """The number of links. Link i joins steps i - 1 and i."""
        return len(self.steps) - 1

    @cached_property
    def _links(self) -> list[Link]:
        return [Link(*ends) for ends in pairwise(self.steps)]

    def distributions(self, step: int) -> list[list[Fraction]]:
        """A step's probabilities before any relabelling: one list, or two for closeness."""
        runs = self.steps[step_index(step, self.links)].runs
        limits.LISTED_LABELS.check(self.problem.size, "The step", "read its runs in `steps`")
        sides = range(sides_of(self.problem))
        return [[masses[side] for labels, masses in runs for _ in range(labels)] for side in sides]

    def sample(self, step: int, size: Number, seed: int) -> Labels | tuple[Labels, ...]:
        """Draw from a step, by floats: one relabelling, if any, then `size` labels a side."""
        chosen, sides = self.steps[step_index(step, self.links)], sides_of(self.problem)
        random, points = generator(seed, size, sides)
        counts = np.array([labels for labels, _ in chosen.runs])
        chances = [[float(n * masses[side]) for n, masses in chosen.runs] for side in range(sides)]
        runs = np.stack([random.choice(len(counts), points, p=side) for side in chances])
        labels = (np.cumsum(counts) - counts)[runs] + random.integers(counts[runs])
        if chosen.relabelled:
            seen, places = np.unique(labels, return_inverse=True)
            labels = random.choice(self.problem.size, len(seen), replace=False)[places]
        return tuple(labels) if sides == 2 else labels[0]

    def total_variation(self, link: int, samples: Number) -> Fraction:
        """A proved upper bound on the total variation across a link, with so many samples."""
        size = whole(samples, "samples", 0)
        limits.PLAN_SAMPLES.check(size, "The request")
        return self._links[step_index(link, self.links, "link", 1) - 1].variation(size)

    def check(
        self,
        rho: Number,
        delta: Number,
        samples: Number | None = None,
        on_progress: Callable[[int, int], None] | None = None,
    ) -> ChainReport:
        """The sizes that the chain rules out. With `samples`, refuse unless it rules that out."""
        claim = probability_bound(rho, "rho"), probability_bound(delta, "delta")
        claimed = None if samples is None else whole(samples, "samples", 0)
        limits.PLAN_SAMPLES.check(claimed or 0, "The claim")
        return report_on(self.problem, self._links, *claim, claimed, on_progress)
