"""The coin's linear programme on knots, in floating point. It only proposes.

Positions are measured in standard deviations, z = 2√s·arcsin√p, on which scale every threshold
turns from accepting to rejecting over the same width.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray
from scipy.special import betainc, betaincc, ndtri

from replicert import limits
from replicert.bounds.programme import Floats
from replicert.problems.coin import Coin

Cuts = NDArray[np.int64]

_MARGIN = 3.0  # how far outside [p0, q0] a cut can still be of use
_EDGE = 4.0  # how far past the first useful cut the knots stay fine
_REACH = 7.0  # beyond this distance a cut causes no disagreement that floats could see
_MOST_DEVIATIONS = 1_300
_MOST_WORK = 8e5  # deviations in the gap, times counts in one deviation


def _angle(p: Fraction) -> float:
    return math.atan2(math.sqrt(p), math.sqrt(1 - p))


def safety(delta: Fraction) -> float:
    """How many deviations from p0 or q0 a cut must be to err with chance `delta` on its own."""
    return max(0.0, -float(ndtri(max(float(delta), 1e-300))))


def rough_size(coin: Coin, rho: Fraction, delta: Fraction) -> float:
    """The best size by the normal approximation: a place to start."""
    flat = 1.13 / max(float(rho), 1e-100) * max(0.02, 1 - 2 * float(delta))
    gap = max(_angle(coin.q0) - _angle(coin.p0), 1e-30)
    return ((flat + 2 * max(0.0, safety(delta) - 1.5)) / (2 * gap)) ** 2


@dataclass(frozen=True)
class CoinProgramme:
    """The costs of thresholds on `samples` flips. A threshold rejects from its cut upward."""

    coin: Coin
    samples: int
    delta: Fraction

    def position(self, p: Fraction) -> float:
        return 2 * math.sqrt(self.samples) * _angle(p)

    @property
    def deviations(self) -> float:
        """The width of the gap between p0 and q0."""
        return self.position(self.coin.q0) - self.position(self.coin.p0)

    @property
    def spread(self) -> float:
        """The most counts that one deviation spans, inside the gap."""
        middle = min(max(self.coin.p0, Fraction(1, 2)), self.coin.q0)
        return math.sqrt(self.samples * middle * (1 - middle))

    @property
    def work(self) -> float:
        """The verifier's time for a mixture or a dual is about proportional to this."""
        return (self.deviations + 20) * self.spread

    def knots(self, fine: float, coarse: float, *, outside: bool) -> Floats:
        """Biases `fine` apart near p0 and q0, and `coarse` apart between, where nothing changes."""
        start, stop = self.position(self.coin.p0), self.position(self.coin.q0)
        edge = _EDGE + safety(self.delta)
        margin = _MARGIN if outside else 0.0
        near = np.arange(-margin, min(edge, (stop - start) / 2), fine)
        inner = max(stop - start - 2 * near[-1], 0.0)
        between = np.linspace(start + near[-1], stop - near[-1], math.ceil(inner / coarse) + 1)
        between = between if inner > 2 * coarse else np.arange(between[0], between[-1], fine)
        angles = np.concatenate([start + near, between, stop - near]) / (2 * self.samples**0.5)
        biases: Floats = np.unique(np.sin(np.clip(angles, 0, math.pi / 2)) ** 2)
        return biases

    def cuts(self, fine: float, coarse: float) -> Cuts:
        """Cuts at the knots, and the two that ignore the data."""
        centres = self.knots(fine, coarse, outside=True) * self.samples
        cuts = np.floor(centres).astype(np.int64) + 1
        return np.unique(np.concatenate([[0, self.samples + 1], cuts]))

    def _tail(self, p: Floats | float, cuts: Cuts, *, rejecting: bool) -> Floats:
        inner = np.clip(cuts, 1, self.samples)
        tail = (betainc if rejecting else betaincc)(inner, self.samples - inner + 1, p)
        chances: Floats = np.where(inner == cuts, tail, (cuts == 0) == rejecting)
        return chances

    def errors(self, cuts: Cuts) -> Floats:
        """Two rows: each cut's error at p0 and at q0, over δ."""
        null = self._tail(float(self.coin.p0), cuts, rejecting=True)
        alternative = self._tail(float(self.coin.q0), cuts, rejecting=False)
        return np.vstack([null, alternative]) / float(self.delta)

    def disagreements(self, biases: Floats, cuts: Cuts) -> Floats:
        """A row for each bias: each cut's disagreement there."""
        cut_angles = np.arcsin(np.sqrt(np.clip((cuts - 0.5) / self.samples, 0, 1)))
        apart = np.abs(np.arcsin(np.sqrt(biases))[:, None] - cut_angles) * 2 * self.samples**0.5
        rows, columns = np.nonzero(apart < _REACH)
        rejecting = self._tail(biases[rows], cuts[columns], rejecting=True)
        table = np.zeros(apart.shape)
        table[rows, columns] = 2 * rejecting * (1 - rejecting)
        return table


def is_tractable(coin: Coin, samples: float, delta: Fraction) -> bool:
    """Whether floats can pose the programme, and the verifier check it within about a minute."""
    programme = CoinProgramme(coin, math.ceil(samples), delta)
    return (
        delta > Fraction(1, 10**280)
        and 2 * samples <= limits.COIN_SAMPLES.most
        and programme.deviations <= _MOST_DEVIATIONS
        and programme.work <= _MOST_WORK
    )


def as_integers(shares: Floats, total: int = 10**9) -> list[int]:
    """Whole numbers in nearly the same proportions."""
    return [round(share * total) for share in (shares / shares.sum()).tolist()]
