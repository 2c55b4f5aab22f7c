"""Canonical forms under Gaussians (`lem:suff_stat_invariant`, `lem:gaussian-symmetry-conversion`).

These are integrals of a black box, so they can only be ESTIMATED: by simulation, in floating
point. They keep accuracy, and replicability under the Gaussians N(μ, I) alone.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from replicert import limits
from replicert.errors import InputError, quoted
from replicert.exact.enclosure import ball, upper
from replicert.exact.numbers import Number, probability_bound, round_up, shown, whole
from replicert.paper.canonical import probability_from

Acceptance = Callable[[NDArray[np.float64]], object]
Vector = NDArray[np.float64]


@dataclass(frozen=True)
class Estimate:
    """A mean of `draws` simulated values in [0, 1]. It is not a proof of anything."""

    value: Fraction
    draws: int

    def margin(self, miss: Number = "0.001") -> Fraction:
        """Hoeffding's bound: the true h is this near `value`, except with probability `miss`."""
        logarithm = ball(2 / probability_bound(miss, "miss")).log()
        return round_up(upper((logarithm / (2 * self.draws)).sqrt()), 3)

    def __str__(self) -> str:
        return (
            f"{float(self.value):.3f} ± {shown(self.margin())} "
            f"(estimated from {self.draws:,} draws, with 99.9% confidence)"
        )


def given_mean(
    acceptance: Acceptance, sample: ArrayLike, draws: Number, generator: np.random.Generator
) -> Estimate:
    """Estimate the h that sees only the sample's mean, which is a sufficient statistic.

    It averages `acceptance` over Gaussian samples with that mean. `generator` must be private to
    this run: two runs that share it no longer see independent samples.
    """
    points = _points(sample)
    mean = points.mean(axis=0)
    return _estimate(acceptance, lambda: mean, points.shape, draws, generator)


def given_norm(
    acceptance: Acceptance, sample: ArrayLike, draws: Number, generator: np.random.Generator
) -> Estimate:
    """Estimate the rotation-invariant h, which sees only the norm of the sample's mean.

    It also averages over the mean's direction. Its limit is weakly replicable. The estimate itself
    need not be, since two runs turn their means by different rotations.
    """
    points = _points(sample)
    length = np.linalg.norm(points.mean(axis=0))

    def turned_mean() -> Vector:
        direction = generator.standard_normal(points.shape[1])
        return np.asarray(direction * (length / np.linalg.norm(direction)))

    return _estimate(acceptance, turned_mean, points.shape, draws, generator)


def _estimate(
    acceptance: Acceptance,
    mean: Callable[[], Vector],
    shape: tuple[int, ...],
    draws: Number,
    generator: np.random.Generator,
) -> Estimate:
    count, total = whole(draws, "draws", 1), Fraction(0)
    limits.ENUMERATION.check(count, "This estimate", "use fewer draws")
    for _ in range(count):
        # A Gaussian sample's residuals are independent of its mean, and do not depend on μ.
        noise = generator.standard_normal(shape)
        total += probability_from(acceptance, noise - noise.mean(axis=0) + mean())
    return Estimate(total / count, count)


def _points(sample: Any) -> NDArray[np.float64]:
    try:
        points = np.asarray(sample, dtype=np.float64)
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.ndim != 2 or points.size == 0 or not np.isfinite(points).all():
        raise InputError(
            f"sample is {quoted(sample)}, but must be finite numbers of shape (samples, dim)."
        )
    return points
