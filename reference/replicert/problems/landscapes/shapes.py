"""Directions in which to leave a distribution on labels."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np
from numpy.typing import NDArray

from replicert.problems.landscapes.base import MAIN, MINOR, USUAL, in_turn
from replicert.problems.landscapes.masses import Masses

_RANDOM_SHAPES = 3
_MOST_BLOCKS = 16


@dataclass(frozen=True)
class Shape:
    """A distribution that is built when it is needed, and its share of the search."""

    name: str
    build: Callable[[], Masses]
    weight: float


def even(size: int) -> Masses:
    return Masses.of(np.ones(size))


def vertex(size: int, label: int) -> Masses:
    return Masses.of(np.arange(size) == label)


def without(base: Masses, label: int) -> Masses:
    return base.given(np.arange(len(base)) != label)


def zipf(size: int) -> Masses:
    """Weights near 1/rank, rounded to powers of two so that they are quick to describe."""
    levels = np.frexp(np.arange(1, size + 1))[1].astype(np.int64)
    return Masses.of(1 << (levels[-1] - levels))


def heavy_and_light(size: int, samples: int) -> Masses:
    """Half the mass on a few labels, whose noise hides what the many light ones do."""
    heavy = max(1, min(size // 4, samples // 2))
    return Masses.of(np.where(np.arange(size) < heavy, size - heavy, heavy))


def half(base: Masses) -> NDArray[np.bool_]:
    """Every other label in order of mass: the two sides of Paninski's hard family."""
    chosen = np.zeros(len(base), dtype=bool)
    chosen[np.argsort(base.weights, kind="stable")[1::2]] = True
    return chosen


def broad_shapes(base: Masses, eps: Fraction) -> Iterator[Shape]:
    """Far ends that move many labels at once."""
    size = len(base)
    labels, lightest_first = np.arange(size), np.argsort(base.weights, kind="stable")
    rank = np.argsort(lightest_first)
    # Removing mass eps/2 is the least change, in ℓ2, that reaches a far alternative.
    removed = np.cumsum(base.weights[lightest_first] / base.total).astype(np.float64)
    just_far = min(int(removed.searchsorted(float(eps) / 2 - 1e-12)) + 1, size - 1)
    subsets = [
        ("every other label", half(base), MAIN),
        ("the first half of the labels", labels < size // 2, USUAL),
        ("the last half of the labels", labels >= size // 2, USUAL),
        ("the lightest labels emptied", rank >= just_far, USUAL),
        ("the light quarter of the labels", rank <= size // 4, USUAL),
        ("the heavy quarter of the labels", rank >= size - 1 - size // 4, MINOR),
        ("two labels", labels < 2, MINOR),
        ("a few labels", labels >= size - int(size**0.5), MINOR),
        ("the labels of no mass", base.weights == 0, MAIN),
    ]
    for name, subset, weight in subsets:
        if subset.any():
            yield Shape(name, partial(base.given, subset), weight)
    yield Shape("equal masses", partial(even, size), USUAL)
    for name, order in (("reversed", labels[::-1]), ("moved on by one", np.roll(labels, 1))):
        yield Shape(f"the masses {name}", partial(Masses, base.weights[order], base.total), USUAL)
    yield Shape("a power law", partial(zipf, size), USUAL)
    for index in range(_RANDOM_SHAPES):
        yield Shape(f"random shape {index + 1}", partial(_random, size, index), MINOR)


def label_shapes(base: Masses, name: Callable[[int], str]) -> Iterator[Shape]:
    """Far ends that make each label in turn heavy, and light until it is absent."""
    for label, weight in in_turn(len(base)):
        heavy = MAIN if label == 0 else weight
        yield Shape(f"label {name(label)} alone", partial(vertex, len(base), label), heavy)
        if len(base) > 2 and base.weights[label]:
            yield Shape(f"label {name(label)} absent", partial(without, base, label), weight)


def block_shapes(base: Masses, eps: Fraction) -> Iterator[Shape]:
    """Far ends that empty each block of labels in turn. A block has mass near eps/4.

    On the way every label of the block is seen by some runs only, about halfway to the
    alternative, where the answer is most open. One rare label of many is too near the null.
    """
    before = (np.cumsum(base.weights) - base.weights) / base.total
    blocks = np.floor(before.astype(np.float64) / max(float(eps) / 4, 1e-300) + 1e-9)
    names, sizes = np.unique(blocks[base.weights > 0], return_counts=True)
    for rank, name in enumerate(names[sizes > 1][:_MOST_BLOCKS], 1):
        yield Shape(
            f"block {rank} of the labels absent", partial(base.given, blocks != name), MINOR
        )


def distinct(shapes: Iterator[Shape], base: Masses) -> Iterator[Shape]:
    """Drop the shapes that equal the base or an earlier one, as many do on a small domain."""
    seen = [base]
    for shape in shapes:
        masses = shape.build()
        if all(masses.distance(earlier) for earlier in seen):
            seen.append(masses)
            yield shape


def _random(size: int, index: int) -> Masses:
    rng = np.random.default_rng([size, index])
    weights = rng.integers(4, size=size) ** (index + 1)
    weights[rng.integers(size)] += 1
    return Masses.of(weights)
