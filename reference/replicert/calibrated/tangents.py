"""Where to draw the two tangents that bound an excess's mean under the alternative.

The worst alternative makes some labels heavy and the rest light, all by the same amounts. Floats
find those two masses; the verifier proves a bound from whichever it is given.
"""

import math
from fractions import Fraction

from scipy.optimize import brentq, minimize_scalar
from scipy.special import betainc


def _line(samples: int, labels: int, level: float, mass: float) -> tuple[float, float]:
    """The height at 1/labels, and the slope over `samples`, of the tangent at `mass`."""
    above = math.floor(level) + 1
    nearly, already = (
        float(betainc(k, samples - k, mass)) if 0 < k < samples else float(k <= 0)
        for k in (above - 1, above)
    )
    mean = samples * mass * nearly - level * (mass * nearly + (1 - mass) * already)
    slope = already + (above - level) * (nearly - already)
    return mean + slope * samples * (1 / labels - mass), slope


def tangents(samples: int, labels: int, level: float, eps: float) -> tuple[Fraction, Fraction]:
    """A light and a heavy mass whose tangents meet above 1/labels, and give the best bound."""
    centre = 1 / labels
    # Six deviations out, a slope is 0 or 1 for every purpose.
    reach = 6 * (math.sqrt(max(level, samples * centre)) + 1) / samples
    heaviest = min(1.0, centre + 2 * reach)

    def heavy_for(height: float) -> float:
        def gap(mass: float) -> float:
            return _line(samples, labels, level, mass)[0] - height

        if not gap(centre) > 0 > gap(heaviest):
            return heaviest
        return float(brentq(gap, centre, heaviest, xtol=centre * 1e-13, disp=False))

    def loss(share: float) -> float:
        light = _line(samples, labels, level, centre - share * min(centre, reach))
        heavy = _line(samples, labels, level, heavy_for(light[0]))
        return -(labels * min(light[0], heavy[0]) + (heavy[1] - light[1]) * samples * eps / 2)

    share = minimize_scalar(loss, bounds=(0, 1), method="bounded", options={"xatol": 1e-6}).x
    light = centre - min(share, 1.0, key=loss) * min(centre, reach)
    heavy = heavy_for(_line(samples, labels, level, light)[0])
    return Fraction(f"{light:.11e}"), Fraction(f"{heavy:.11e}")
