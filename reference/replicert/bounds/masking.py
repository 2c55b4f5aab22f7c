"""How many heavy labels to set beside the light ones, for closeness. Floats only propose."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from replicert.bounds.paths import fixed_size
from replicert.bounds.pricing import Request, rough_effort
from replicert.bounds.programme import Floats
from replicert.problems.closeness import Closeness
from replicert.verifier.chaining import stages
from replicert.verifier.lower_bounds.masked_chain import Level, MaskedFamily

_HEAVY_RATE = 1.15  # near 1, the most heavy labels are seen exactly twice
_MOST_MASKS = {2: 20_000, 3: 10_000, 4: 16, 5: 16}
_MOST_LIGHT_RATE = 0.07


def _expected(labels: float, rate: float, count: int) -> float:
    return labels * math.exp(-rate) * rate**count / math.factorial(count)


@dataclass(frozen=True)
class MaskedPath:
    """Light labels among heavy ones. The effort is the mean of a Poisson size."""

    problem: Closeness
    kind: str = "masked_chain"
    top: Fraction = Fraction(1)

    def _heavy(self, effort: float) -> int:
        wanted = effort * float(2 - self.problem.eps) / _HEAVY_RATE
        return max(1, math.ceil(min(wanted, self.problem.n // 2)))

    def light_rate(self, effort: float) -> float:
        """The samples, from both sides, that one light label expects."""
        return effort * float(self.problem.eps) / (self.problem.n - self._heavy(effort))

    def information(self, effort: float, biases: Floats) -> Floats:
        light = (self.problem.n - self._heavy(effort)) * self.light_rate(effort) ** 2 / 2
        masks = min(_expected(self._heavy(effort), _HEAVY_RATE, 2), _MOST_MASKS[2] * light)
        return 4 * biases**2 * light**2 / max(light + masks, 1e-100)

    def _levels(self, effort: int) -> list[Level]:
        heavy, rate = self._heavy(effort), self.light_rate(effort)
        light, heavy_rate = self.problem.n - heavy, effort * float(2 - self.problem.eps) / heavy
        miss = max(rate / 30, 1e-6)
        deviations, levels = math.sqrt(-2 * math.log(min(miss, 0.1))), []
        for count, most in _MOST_MASKS.items():
            seen, masks = _expected(light, rate, count), _expected(heavy, heavy_rate, count)
            if seen > miss or count == 2:
                room = math.ceil(seen + deviations * math.sqrt(seen) + deviations**2 / 4)
                each = math.floor((masks - deviations * math.sqrt(masks)) / room)
                levels.append(Level(count, room, min(max(each, 0), most)))
        return levels

    def family(self, effort: int) -> tuple[stages.Family, Mapping[str, object]]:
        heavy, levels, samples = self._heavy(effort), self._levels(effort), fixed_size(effort, 2)
        listed = [{"light": level.light, "masks": level.masks} for level in levels]
        fields = {"heavy": heavy, "levels": listed, "samples": samples, "poisson_mean": effort}
        return MaskedFamily(self.problem, heavy, tuple(levels), samples, effort), fields


def masked_promise(path: MaskedPath, request: Request) -> float:
    """About the size that the path will rule out; 0 where light labels are seen too often."""
    effort = rough_effort(path, request)
    rate = path.light_rate(effort)
    return effort * (1 - 5 * rate) if rate < _MOST_LIGHT_RATE and path.problem.eps < 2 else 0.0
