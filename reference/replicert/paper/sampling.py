"""How the observations for one value of a statistic are drawn."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from replicert import limits
from replicert.exact.randomness import Uniform
from replicert.exact.samplers import poisson
from replicert.problems.domains import Table
from replicert.problems.sources import Source

# Bernstein: a Poisson count of mean s passes s + √(2sx) + 2x/3 with probability at most e^-x.
POISSON_ROOT_FACTOR = 2
POISSON_LINEAR_FACTOR = Fraction(2, 3)


class Sampling(ABC):
    """A way to draw a batch whose nominal size is s."""

    @abstractmethod
    def most(self, size: int) -> int:
        """The most observations that one batch takes from a side."""

    @abstractmethod
    def draw(self, sources: Sequence[Source], size: int, shared: Iterator[Uniform]) -> list[Table]:
        """The tables of one fresh batch."""


@dataclass(frozen=True)
class FixedSampling(Sampling):
    """`tables` independent tables from each side, of exactly s observations each."""

    tables: int = 1

    def most(self, size: int) -> int:
        return self.tables * size

    def draw(self, sources: Sequence[Source], size: int, shared: Iterator[Uniform]) -> list[Table]:
        return [source.take(size) for source in sources for _ in range(self.tables)]


@dataclass(frozen=True)
class CappedPoissonSampling(Sampling):
    """An independent Poisson number from each side, cut at a cap (`rem:poisson`).

    Each count passes the cap with probability at most exp(-`exponent`); the caller must charge
    that to ρ and δ. The counts come from the shared stream. The estimators' proofs bound each run
    alone, so it does no harm that two runs draw the same counts.
    """

    exponent: int

    def most(self, size: int) -> int:
        root = math.isqrt(POISSON_ROOT_FACTOR * size * self.exponent) + 1
        return size + root + math.ceil(POISSON_LINEAR_FACTOR * self.exponent)

    def draw(self, sources: Sequence[Source], size: int, shared: Iterator[Uniform]) -> list[Table]:
        limits.OBSERVATIONS.check(size, "One batch of this plan")
        return [source.take(min(poisson(size, shared), self.most(size))) for source in sources]
