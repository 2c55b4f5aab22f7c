"""The families along which chains are sought, and which of them suits a problem."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

import numpy as np
from scipy.special import ndtr

from replicert.bounds.pricing import Request, rough_effort
from replicert.bounds.programme import Floats
from replicert.exact.numbers import to_text
from replicert.problems.base import Problem
from replicert.problems.closeness import Closeness
from replicert.problems.coin import Coin
from replicert.verifier.chaining import blocks, stages
from replicert.verifier.chaining.overlap import Resolution
from replicert.verifier.chaining.references import Reference, reference_of
from replicert.verifier.lower_bounds import block_chain
from replicert.verifier.lower_bounds.block_chain import BlockFamily, Layout
from replicert.verifier.lower_bounds.coin_chain import CoinFamily

_BLOCK_SIZES = (2, 3, 4, 6, 8, 12, 16, 32, 64, 256, 1024)
# These keep a search near one second.
_MOST_IN_PAIR, _MOST_IN_BLOCK, _MOST_SHAPES = 2e5, 40, 24_000


def fixed_size(mean: int, sides: int) -> int:
    """The size that loses least, between lying below a Poisson mean and being missed."""
    below = np.linspace(1, 6, 51)
    loss = 0.75 * below / math.sqrt(mean) + 1.4 * sides * ndtr(-below)
    return max(1, mean - math.floor(below[np.argmin(loss)] * math.sqrt(mean)))


@dataclass(frozen=True)
class CoinPath:
    """Coins from p0 to q0. The effort is the number of flips."""

    coin: Coin
    kind: str = "coin_chain"
    top: Fraction = Fraction(1)

    def information(self, effort: float, biases: Floats) -> Floats:
        gap = max(float(self.coin.q0 - self.coin.p0), 1e-100)
        heads = float(self.coin.p0) + biases * gap
        tails = float(1 - self.coin.q0) + (1 - biases) * gap
        information: Floats = effort * gap**2 / np.maximum(heads * tails, 1e-200)
        return information

    def family(self, effort: int) -> tuple[stages.Family, Mapping[str, object]]:
        return CoinFamily(self.coin, effort), {"samples": effort}


@dataclass(frozen=True)
class BlockPath:
    """Blocks of labels, named by `fields`. The effort is the mean of a Poisson size."""

    layout: Layout
    fields: Mapping[str, object]
    kind: str = "block_chain"

    @property
    def top(self) -> Fraction:
        return self.layout.top

    def in_block(self, effort: float) -> float:
        """The samples that one block expects."""
        return effort * float(self.layout.mass) * self.layout.sides

    def information(self, effort: float, biases: Floats) -> Floats:
        """Between what repeats alone would show, and what the raised labels would if known."""
        size, mean = self.layout.size, self.in_block(effort)
        rise, bias = size / self.layout.raised - 1, np.clip(biases, 1e-60, 1 - 1e-15)
        repeat = (1 + rise * bias**2) / size
        repeats = 2 * (mean * rise * bias / size) ** 2 / (repeat * (1 - repeat))
        known = mean * rise / ((1 + rise * bias) * (1 - bias))
        information: Floats = self.layout.count / (1 / repeats + 1 / known)
        return information

    def family(self, effort: int) -> tuple[stages.Family, Mapping[str, object]]:
        family = BlockFamily(self.layout, fixed_size(effort, self.layout.sides), effort)
        return family, {**self.fields, "samples": family.samples, "poisson_mean": effort}

    def is_quick(self, effort: int, request: Request) -> bool:
        """Whether the law of one block is small enough to list at every step."""
        layout = self.layout
        if layout.size == 2 or self.in_block(effort) > _MOST_IN_BLOCK:
            return layout.size == 2 and self.in_block(effort) <= _MOST_IN_PAIR
        resolution = Resolution.for_copies(layout.count, stages.tolerance(request.delta))
        most = _MOST_SHAPES // min(request.links + 1, 30)
        shapes = blocks.sorted_counts(layout.size, effort * layout.mass, resolution)
        return next(islice(shapes, most, None), None) is None


def _cell_masses(reference: Reference) -> list[Fraction]:
    """The weights of some labels, lightest first: one or two in each doubling of their rank."""
    masses, rank, due = [], 0, 2.0
    for weight, labels in reference.runs:
        rank += labels
        if weight and (rank >= due or weight == reference.runs[-1][0]):
            masses.append(Fraction(weight, reference.total))
            due = 1.3 * rank
    return masses[::-1]


def _cut_from(reference: Reference, mass: Fraction, sizes: tuple[int, ...]) -> Iterator[BlockPath]:
    cells = reference.cells(mass)
    for size in (size for size in sizes if size <= cells):
        # Half of a block is raised, or fewer if that cannot move eps.
        room = size - reference.eps / (2 * (cells // size) * mass)
        if (raised := min(size // 2, math.floor(room))) > 0:
            fields = {"cell_mass": to_text(mass), "block": size, "raised": raised}
            yield BlockPath(block_chain.equal_blocks(reference, mass, size, raised), fields)


def _ranked(paths: list[BlockPath], request: Request) -> list[tuple[int, BlockPath]]:
    return sorted(((rough_effort(p, request), p) for p in paths), key=lambda pair: -pair[0])


def hardest_blocks(problem: Problem, request: Request) -> tuple[BlockPath, int] | None:
    """The blocks that promise most among those that are quick, and the size that they promise."""
    if isinstance(problem, Closeness):
        paths = [BlockPath(block_chain.mirrored_pairs(problem), {})]
    else:
        reference = reference_of(problem)
        masses = _cell_masses(reference)
        if len(masses) > 2:
            trials = [path for mass in masses for path in _cut_from(reference, mass, (2, 8))]
            masses = [p.layout.mass / p.layout.size for _, p in _ranked(trials, request)[:2]]
        paths = [
            path for m in dict.fromkeys(masses) for path in _cut_from(reference, m, _BLOCK_SIZES)
        ]
    for effort, path in _ranked(paths, request):
        if path.is_quick(effort, request):
            return path, fixed_size(effort, path.layout.sides)
    return None
