"""Where to put the steps of a chain, so that its links are equally long. Floats only propose."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from replicert.bounds.programme import Floats
from replicert.exact.numbers import round_down, round_up
from replicert.verifier.chaining.stages import Stage

# Shares of the top bias, which crowd toward both ends: the information can be singular there.
_NEAR_AN_END = np.geomspace(1e-24, 0.04, 150)
_MARKS = np.concatenate([_NEAR_AN_END, np.linspace(0.05, 0.95, 91), 1 - _NEAR_AN_END[:60:-2], [1]])
_LOG_MARKS = np.log(_MARKS)
_WIDTHS = np.diff(_MARKS, prepend=0)
_MIDDLES = _MARKS - _WIDTHS / 2
# A long chain has about this many stages, and is one part in this many longer for it.
_STAGES, _MOST_STAGES = 14, 100


@dataclass(frozen=True)
class Ruler:
    """Measures biases from 0 to `top` in standard deviations, with a `correction` at each mark."""

    top: Fraction
    correction: Floats = field(default_factory=lambda: np.ones(len(_MARKS)))

    def lengths(self, information: Callable[[float, Floats], Floats], effort: int) -> Floats:
        """The distance from the null to each mark."""
        top = float(self.top)
        speeds = np.sqrt(information(float(effort), _MIDDLES * top)) * top * self.correction
        return np.cumsum(np.maximum(speeds, 1e-100) * _WIDTHS)

    def span(self, lengths: Floats, stage: Stage) -> float:
        """The length of a stage's longest link."""
        share, factor = float(stage.high / self.top), float(stage.low / stage.high)
        return max(_span(np.log(lengths), share, factor), 1e-100)

    def corrected(
        self, lengths: Floats, stages: Sequence[Stage], measured: Sequence[float]
    ) -> "Ruler":
        """A ruler that agrees with the lengths that were measured."""
        factors = [z / self.span(lengths, s) for z, s in zip(measured, stages, strict=True)]
        middles = [float((s.high + s.low) / self.top) / 2 for s in stages]
        return Ruler(self.top, self.correction * np.interp(_MIDDLES, middles[::-1], factors[::-1]))


def _distance(logs: Floats, share: float) -> float:
    return math.exp(np.interp(math.log(share), _LOG_MARKS, logs)) if share > 0 else 0.0


def _span(logs: Floats, share: float, factor: float) -> float:
    return _distance(logs, share) - _distance(logs, share * factor)


def _walk(logs: Floats, link: float, links: int) -> list[tuple[float, int]] | None:
    """The factor and the links of each stage, or None if `links` links this long are too few."""
    share, left, stages = 1.0, links, []
    while (ahead := _distance(logs, share) / link) > 1:
        factor = math.exp(np.interp(math.log((ahead - 1) * link), logs, _LOG_MARKS)) / share
        count = max(1, int(min(2 * math.sqrt(ahead * links) / _STAGES, 2.5 * ahead)))
        # Near a singular top the links of one stage shrink too fast.
        while share > 0.5 and count > 1 and _span(logs, share * factor**count, factor) < link / 2:
            count //= 2
        stages.append((factor, count))
        share, left = share * factor**count, left - count
        if left < 1 or len(stages) >= _MOST_STAGES:
            return None
    return [*stages, (0.0, 1)]


def cut_into_stages(ruler: Ruler, lengths: Floats, links: int) -> list[Stage]:
    """Stages from the top to 0 with at most `links` links, the longest as short as can be."""
    logs, walk = np.log(lengths), [(0.0, 1)]
    short, enough = lengths[-1] / links, 4 * lengths[-1] / links
    for _ in range(13):
        link = (short + enough) / 2
        if found := _walk(logs, link, links):
            walk, enough = found, link
        else:
            short = link
    digits, bias, stages = 3 + 2 * len(str(links)), ruler.top, []
    for factor, count in walk:
        high = round_up(bias, digits)
        stages.append(
            Stage(high, round_down(high * Fraction(min(factor, 1 - 1e-15)), digits), count)
        )
        bias = stages[-1].end(bias)
    return stages
