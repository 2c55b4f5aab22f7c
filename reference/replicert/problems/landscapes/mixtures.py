"""Exact descriptions of distributions on real vectors: mixtures of shifted and scaled noise."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from replicert.errors import InputError, quoted
from replicert.exact.numbers import distribution, exact, shown, to_text
from replicert.problems.landscapes.masses import Masses

Vector = tuple[Fraction, ...]
Points = NDArray[np.float64]

_NOISES: Mapping[str, Callable[[np.random.Generator, tuple[int, int]], Points]] = {
    "normal": lambda rng, shape: rng.standard_normal(shape),
    "one normal in every coordinate": lambda rng, shape: (
        rng.standard_normal((shape[0], 1)) * np.ones(shape[1])
    ),
    "random signs": lambda rng, shape: rng.integers(2, size=shape) * 2.0 - 1,
    "Student's t(3)": lambda rng, shape: rng.standard_t(3, shape),
    "Cauchy": lambda rng, shape: np.tan(np.pi * (rng.random(shape) - 0.5)),
}
_LARGEST = 10**100


@dataclass(frozen=True)
class Component:
    """Coordinate i is `centre[i] + scale[i] × noise`."""

    centre: Vector
    scale: Vector
    noise: str = "normal"

    @cached_property
    def _floats(self) -> tuple[Points, Points]:
        return np.array(self.centre, dtype=np.float64), np.array(self.scale, dtype=np.float64)

    def draw(self, rng: np.random.Generator, count: int) -> Points:
        centre, scale = self._floats
        points = _NOISES[self.noise](rng, (count, len(centre)))
        if (scale != 1).any():
            points *= scale
        points += centre
        return points

    @property
    def is_standard(self) -> bool:
        """Whether this is N(μ, I)."""
        return self.noise == "normal" and set(self.scale) == {1}

    def describe(self) -> str:
        if self.is_standard:
            return f"N({_vector(self.centre)}, I)"
        if not any(self.scale):
            return f"the point {_vector(self.centre)}"
        return f"centre {_vector(self.centre)}, scale {_vector(self.scale)}, noise {self.noise}"


@dataclass(frozen=True)
class Mixture:
    """Each observation comes from one component, chosen with the given probabilities."""

    parts: tuple[tuple[Fraction, Component], ...]

    @classmethod
    def of(cls, main: Component, *others: tuple[Fraction, Component]) -> "Mixture":
        """`main` has the probability that the others leave."""
        parts = ((1 - sum((share for share, _ in others), Fraction(0)), main), *others)
        return cls(tuple(part for part in parts if part[0]))

    def draw(self, rng: np.random.Generator, count: int) -> Points:
        points = self.parts[0][1].draw(rng, count)
        if len(self.parts) > 1:
            chosen = Masses.exactly([share for share, _ in self.parts]).draw(rng, count)
            for index, (_, component) in enumerate(self.parts[1:], 1):
                rows = np.flatnonzero(chosen == index)
                points[rows] = component.draw(rng, len(rows))
        return points

    def describe(self) -> str:
        if len(self.parts) == 1:
            return self.parts[0][1].describe()
        return ", or ".join(f"{c.describe()} with chance {shown(share)}" for share, c in self.parts)

    def to_json(self) -> list[dict[str, Any]]:
        return [
            {
                "weight": to_text(share),
                "centre": [to_text(value) for value in component.centre],
                "scale": [to_text(value) for value in component.scale],
                "noise": component.noise,
            }
            for share, component in self.parts
        ]

    @classmethod
    def from_json(cls, record: Any, dim: int) -> "Mixture":
        if not (isinstance(record, list) and all(_is_component(part, dim) for part in record)):
            raise InputError(
                f"The distribution is {quoted(record)}, but must be a list of objects, each with a "
                f"weight, a centre and a scale of {dim} numbers, and a noise such as 'normal'."
            )
        shares = distribution([part["weight"] for part in record], "the distribution")
        components = [
            Component(_read(part["centre"]), _read(part["scale"]), part["noise"]) for part in record
        ]
        return cls(tuple(part for part in zip(shares, components, strict=True) if part[0]))


def _is_component(part: Any, dim: int) -> bool:
    return (
        isinstance(part, dict)
        and set(part) == {"weight", "centre", "scale", "noise"}
        and part["noise"] in list(_NOISES)
        and all(
            isinstance(part[key], list) and len(part[key]) == dim for key in ("centre", "scale")
        )
    )


def _read(values: Sequence[object]) -> Vector:
    vector = tuple(exact(value, "a coordinate") for value in values)
    if max(map(abs, vector)) > _LARGEST:
        raise InputError(f"The coordinates {quoted(values)} must be at most 1e100 in size.")
    return vector


def _vector(values: Vector) -> str:
    if len(set(values)) == 1:
        return shown(values[0]) + (" in each coordinate" if values[0] and len(values) > 1 else "")
    if len(values) > 4 and len(places := [i for i, value in enumerate(values) if value]) == 1:
        return f"{shown(values[places[0]])} in coordinate {places[0]}"
    return f"({', '.join([shown(value) for value in values[:10]] + ['…'] * (len(values) > 10))})"
