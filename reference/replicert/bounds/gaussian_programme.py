"""The linear programme on the normal family, in floating point. It only proposes.

A mean is given as s·‖μ‖², a cut as a value of s·‖mean‖², and a position as a count of that
statistic's standard deviations from the null. So nothing here depends on alpha or on the size.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy.special import chdtrc, chndtr

from replicert.bounds.coin_programme import safety
from replicert.bounds.programme import Floats

_MARGIN = 3.0  # how far outside the gap a cut can still be of use
_EDGE = 4.0  # how far past the first useful cut the knots stay fine
_REACH = 9.0  # beyond this distance a cut causes no disagreement that floats could see
_MOST_DEVIATIONS = 130
_MOST_SQUARE = 40_000
_LEAST_DELTA = Fraction(1, 10**40)


def decimal(value: float) -> Fraction:
    """A short number close to a float, for a rule or for evidence."""
    return Fraction(f"{value:.8e}")


@dataclass(frozen=True)
class NormalProgramme:
    """The costs of thresholds, when the alternative begins at the mean `reach`."""

    dim: int
    reach: float
    delta: Fraction

    @classmethod
    def rough(cls, dim: int, rho: Fraction, delta: Fraction) -> "NormalProgramme":
        """The programme whose gap is about wide enough: a place to start."""
        flat = 1.13 / max(float(rho), 1e-100) * max(0.02, 1 - 2 * float(delta))
        gap = max(flat + 2 * max(0.0, safety(delta) - 1.5), 2 * safety(delta))
        return cls(dim, gap * (gap + math.sqrt(2 * dim)), delta)

    @property
    def is_tractable(self) -> bool:
        """Whether floats can pose the programme, and the verifier check it within seconds."""
        small = self.deviations <= _MOST_DEVIATIONS and self.reach <= _MOST_SQUARE
        return small and _LEAST_DELTA <= self.delta < Fraction(1, 2)

    def position(self, squares: Floats) -> Floats:
        return np.sqrt(np.maximum(squares + self.dim / 2, 0)) - math.sqrt(self.dim / 2)

    @property
    def deviations(self) -> float:
        return float(self.position(np.array(self.reach)))

    def _positions(self, fine: float, coarse: float, margin: float) -> Floats:
        """`fine` apart near the ends of the gap, and `coarse` apart where nothing changes."""
        gap, edge = self.deviations, _EDGE + safety(self.delta)
        stops = [-margin, min(edge, gap / 2), max(gap - edge, gap / 2), gap + margin]
        parts = zip(stops[:-1], stops[1:], (fine, coarse, fine), strict=True)
        knots = [np.linspace(a, b, math.ceil((b - a) / step) + 1) for a, b, step in parts]
        return np.unique(np.concatenate(knots))

    def square(self, positions: Floats) -> Floats:
        return positions * (positions + math.sqrt(2 * self.dim))

    def squares(self, fine: float, coarse: float, *, outside: bool) -> Floats:
        """Means from the null to the alternative, or on past it."""
        positions = self._positions(fine, coarse, _MARGIN if outside else 0.0)
        return self.square(np.append(0.0, positions[positions > 0]))

    def cuts(self, fine: float, coarse: float, margin: float = _MARGIN) -> Floats:
        """Rising cuts, of which the first is 0 and so always rejects."""
        positions = self._positions(fine, coarse, margin)
        below_null = np.maximum(math.sqrt(self.dim) + positions / math.sqrt(2), 0) ** 2
        cuts = np.where(positions < 0, below_null, self.dim + self.square(positions))
        return np.unique(np.append(0.0, cuts))

    def errors(self, cuts: Floats) -> Floats:
        """Two rows: each cut's errors over δ, and last those of always accepting."""
        null = np.append(chdtrc(self.dim, cuts), 0)
        alternative = np.append(chndtr(cuts, self.dim, self.reach), 1)
        errors: Floats = np.vstack([null, alternative]) / float(self.delta)
        return errors

    def disagreements(self, squares: Floats, cuts: Floats) -> Floats:
        """A row for each mean: each cut's disagreement, and last that of always accepting."""
        apart = np.abs(self.position(squares)[:, None] - self.position(cuts - self.dim))
        rows, columns = np.nonzero(apart < _REACH)
        accepting = chndtr(cuts[columns], self.dim, squares[rows])
        table = np.zeros((len(squares), len(cuts) + 1))
        table[rows, columns] = 2 * accepting * (1 - accepting)
        return table
