"""A chain on which mass moves, inside many blocks, to labels that the tester must find."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from replicert import limits
from replicert.problems.base import Problem
from replicert.problems.closeness import Closeness
from replicert.verifier.chaining import blocks, stages
from replicert.verifier.chaining.overlap import Resolution, shortfalls
from replicert.verifier.chaining.references import Reference, reference_of
from replicert.verifier.records import Record, require

LEMMAS = ("proofs/lower-bounds.md#symmetry", *blocks.LEMMAS, *stages.LEMMAS)


@dataclass(frozen=True)
class Layout:
    """`count` blocks of `size` cells, `raised` of them raised. A block has `mass` on each side."""

    count: int
    size: int
    raised: int
    mass: Fraction
    sides: int
    top: Fraction


def mirrored_pairs(problem: Closeness) -> Layout:
    """Pairs of labels in which one side raises the label that the other lowers."""
    return Layout(problem.n // 2, 2, 1, Fraction(1, problem.n // 2), 2, problem.eps / 2)


def equal_blocks(reference: Reference, cell_mass: Fraction, size: int, raised: int) -> Layout:
    """As many blocks as can be cut from the reference."""
    require(cell_mass > 0 and 0 < raised < size, "It needs cell_mass > 0 and 0 < raised < block.")
    count = reference.cells(cell_mass) // size
    require(count > 0, "The reference does not hold one block of such cells.")
    top = reference.eps / (2 * count * (size - raised) * cell_mass)
    return Layout(count, size, raised, size * cell_mass, 1, top)


@dataclass(frozen=True)
class BlockFamily:
    """`samples` on each side, bounded through a Poisson number of them with mean `mean`."""

    layout: Layout
    samples: int
    mean: int

    @property
    def top(self) -> Fraction:
        return self.layout.top

    def link(self, high: Fraction, low: Fraction, tolerance: Fraction) -> tuple[int, ...]:
        poisson = _link(self.layout, self.mean, high, low, tolerance)
        return blocks.for_fixed_size(poisson, self.mean, self.samples, self.layout.sides)


@lru_cache(maxsize=64)
def _link(
    layout: Layout, mean: int, high: Fraction, low: Fraction, tolerance: Fraction
) -> tuple[int, ...]:
    resolution = Resolution.for_copies(layout.count, tolerance)
    in_block = mean * layout.mass * layout.sides
    first, second = (
        blocks.block_law(layout.size, layout.raised, in_block, bias, resolution)
        for bias in (high, low)
    )
    return shortfalls([(first, second, layout.count)], resolution)


def rules_out(problem: Problem, evidence: Record, rho: Fraction, delta: Fraction) -> int:
    """Check the blocks, the stages and the prices for `samples` on each side."""
    if isinstance(problem, Closeness):
        layout = mirrored_pairs(problem)
    else:
        shape = evidence.number("cell_mass"), evidence.count("block"), evidence.count("raised")
        layout = equal_blocks(reference_of(problem), *shape)
    family = BlockFamily(layout, evidence.count("samples", 1), evidence.count("poisson_mean", 1))
    limits.PLAN_SAMPLES.check(family.mean, "The chain")
    stages.check(family, evidence, rho, delta)
    return family.samples
