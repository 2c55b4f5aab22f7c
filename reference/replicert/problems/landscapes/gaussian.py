"""The landscape of Gaussian mean testing: N(μ, I), and unless weak, much that is not Gaussian."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from replicert import limits
from replicert.errors import InputError
from replicert.problems.base import region_at
from replicert.problems.gaussian import Gaussian
from replicert.problems.landscapes.base import (
    MAIN,
    MINOR,
    USUAL,
    Course,
    Landscape,
    Path,
    in_turn,
    seen_once,
    short_decimal,
)
from replicert.problems.landscapes.discrete import WRONG_IN
from replicert.problems.landscapes.mixtures import Component, Mixture, Vector

_ZERO, _ONE = Fraction(0), Fraction(1)
_FARTHEST = 10**6
_LARGEST_ALPHA = 10**50
# A direction is built only if its path is opened.
Direction = Callable[[], Vector]


class GaussianLandscape(Landscape[Mixture]):
    def __init__(self, problem: Gaussian) -> None:
        limits.AUDIT_DIMENSION.check(problem.dim, "The problem", "audit it at a smaller size")
        if not Fraction(1, _LARGEST_ALPHA) < problem.alpha < _LARGEST_ALPHA:
            raise InputError("An audit samples in floats, so alpha must be within 1e-50 and 1e50.")
        self._problem = problem
        self._origin, self._ones = (_ZERO,) * problem.dim, (_ONE,) * problem.dim
        self._first = partial(_axis, problem.dim, 0, 1)
        self._diagonal = partial(_unit, (1,) * problem.dim)

    def paths(self, samples: int) -> Sequence[Path[Mixture]]:
        null = Mixture.of(Component(self._origin, self._ones))
        paths = [Path.single("the null", null), *self._gaussians()]
        if not self._problem.weak:
            paths += [*self._other_noises(), *self._scales(), *self._outliers(samples)]
        return paths

    def _gaussians(self) -> Iterator[Path[Mixture]]:
        dim, alpha = self._problem.dim, self._problem.alpha
        directions: list[tuple[str, Direction, float]] = [
            ("coordinate 0", self._first, MAIN),
            ("minus coordinate 0", partial(_axis, dim, 0, -1), USUAL),
        ]
        if dim > 1:
            signs = np.random.default_rng(dim).permutation(np.arange(dim) % 2 * 2 - 1).tolist()
            directions += [
                ("the diagonal", self._diagonal, MAIN),
                ("minus the diagonal", partial(_unit, (-1,) * dim), USUAL),
                ("a diagonal of mixed signs", partial(_unit, signs), USUAL),
            ]
        for index, weight in list(in_turn(dim))[1:]:
            for sign, name in ((1, "coordinate"), (-1, "minus coordinate")):
                directions.append((f"{name} {index}", partial(_axis, dim, index, sign), weight / 2))
        near = Course.through([0, 2 * alpha], [alpha])
        far = Course.through([2 * alpha, *(alpha * 10**power for power in (1, 2, 4, 6))])
        for name, direction, weight in directions:
            law_at = partial(self._shifted, direction, self._ones, "normal")
            yield Path(f"N(μ, I), μ along {name}", "norm of μ", law_at, lambda: near, weight)
            if weight >= USUAL:
                name = f"N(μ, I), μ far along {name}"
                yield Path(name, "norm of μ", law_at, lambda: far, weight / 2, logarithmic=True)

    def _other_noises(self) -> Iterator[Path[Mixture]]:
        """The centre leaves 0 under noise that a tester's analysis may not have allowed for."""
        alpha, dim = self._problem.alpha, self._problem.dim
        noises = [
            ("3 × normal", _times(3, self._ones), "normal", 3, USUAL),
            ("30 × normal", _times(30, self._ones), "normal", 30, USUAL),
            ("0.1 × normal", _times(Fraction(1, 10), self._ones), "normal", 1, MINOR),
            ("Cauchy", self._ones, "Cauchy", 3, USUAL),
            ("Student's t(3)", self._ones, "Student's t(3)", 2, MINOR),
            ("random signs", self._ones, "random signs", 1, MINOR),
        ]
        if dim > 1:
            noises += [
                ("normal in coordinate 0 alone", _times(3, self._first()), "normal", 3, USUAL),
                ("random signs in coordinate 0 alone", self._first(), "random signs", 1, MINOR),
                ("correlated", self._ones, "one normal in every coordinate", dim, USUAL),
            ]
        for name, scale, noise, reach, weight in noises:
            direction = self._diagonal if name == "correlated" else self._first
            law_at = partial(self._shifted, direction, scale, noise)
            course = partial(Course.through, [0, alpha, 2 * alpha * reach])
            yield Path(f"shifted noise: {name}", "norm of the centre", law_at, course, weight)

    def _scales(self) -> Iterator[Path[Mixture]]:
        course = partial(Course.through, [Fraction(10) ** power for power in (-6, -1, 0, 1, 2, 6)])
        for name, centre in (
            ("0", self._origin),
            ("α", _times(self._problem.alpha, self._first())),
        ):
            law_at = partial(_scaled, centre, self._ones)
            yield Path(
                f"normal noise of any scale, centre at {name}",
                "scale",
                law_at,
                course,
                logarithmic=True,
            )

    def _outliers(self, samples: int) -> Iterator[Path[Mixture]]:
        null = Component(self._origin, self._ones)
        rare = list(seen_once(samples))
        shares = partial(Course.through, [0, *rare, 1])
        for distance in (3, 30, _FARTHEST):
            outlier = Component(_times(distance, self._first()), self._origin)
            law_at = partial(_contaminated, null, outlier)
            yield Path(f"outliers at distance {distance:,}", "share of outliers", law_at, shares)
        right, left = (Component(_times(sign, self._first()), self._origin) for sign in (1, -1))
        yield Path(
            "two opposite points",
            "share of the second",
            partial(_contaminated, right, left),
            partial(Course.through, [0, Fraction(1, 2), 1]),
        )
        distances = partial(Course.through, [1, 100, 10**4, _FARTHEST])
        for share in [*rare[:1], Fraction(1, 20)]:
            law_at = partial(self._moving_outlier, null, share)
            yield Path(
                f"outliers of chance {float(share):g}",
                "distance of the outliers",
                law_at,
                distances,
                MINOR,
                logarithmic=True,
            )

    def _shifted(self, direction: Direction, scale: Vector, noise: str, norm: Fraction) -> Mixture:
        return Mixture.of(Component(_times(norm, direction()), scale, noise))

    def _moving_outlier(self, null: Component, share: Fraction, distance: Fraction) -> Mixture:
        return _contaminated(
            null, Component(_times(-distance, self._diagonal()), self._ones), share
        )

    @property
    def observation_width(self) -> int:
        return self._problem.dim

    def observations(
        self, law: Mixture, side: int, rng: np.random.Generator, count: int
    ) -> NDArray[Any]:
        return law.draw(rng, count)

    def wrong_answers(self, law: Mixture) -> frozenset[int]:
        if (mean := _standard_mean(law)) is None:
            return frozenset()
        squared_norm = sum((value * value for value in mean if value), _ZERO)
        return WRONG_IN[region_at(squared_norm, self._problem.alpha**2)]

    def to_json(self, law: Mixture) -> Any:
        return law.to_json()

    def from_json(self, record: Any) -> Mixture:
        law = Mixture.from_json(record, self._problem.dim)
        if self._problem.weak and _standard_mean(law) is None:
            raise InputError("The weak problem owes nothing under a distribution not N(mu, I).")
        return law

    def describe(self, law: Mixture) -> str:
        return law.describe()


def _standard_mean(law: Mixture) -> Vector | None:
    """μ, if the law is N(μ, I)."""
    component = law.parts[0][1]
    return component.centre if len(law.parts) == 1 and component.is_standard else None


def _times(factor: Fraction | int, vector: Vector) -> Vector:
    return tuple(factor * value if value else value for value in vector)


def _axis(dim: int, index: int, sign: int) -> Vector:
    return (_ZERO,) * index + (Fraction(sign),) + (_ZERO,) * (dim - index - 1)


def _unit(signs: Sequence[int]) -> Vector:
    """A rational vector of norm just above 1, so that α times it lies in the alternative."""
    root, dim = math.isqrt(len(signs)), len(signs)
    length = (
        Fraction(1, root) if root**2 == dim else short_decimal(1.00001 / dim**0.5, 1.001 / dim**0.5)
    )
    return tuple(length if sign > 0 else -length for sign in signs)


def _scaled(centre: Vector, ones: Vector, scale: Fraction) -> Mixture:
    return Mixture.of(Component(centre, _times(scale, ones)))


def _contaminated(main: Component, other: Component, share: Fraction) -> Mixture:
    return Mixture.of(main, (share, other))
