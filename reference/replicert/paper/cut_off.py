"""From an expected size to a worst-case one (`prop:markov-translate`).

Departure from the printed text: either of two runs may be cut off, and that can make them
disagree, so twice the risk of a cut is added to ρ. A cut-off run answers with an ordinary tester,
as the remark after the proposition suggests, since a decision cannot be ⊥.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from replicert.exact.numbers import Number, probability_bound
from replicert.exact.randomness import Stream
from replicert.paper.accounting import RUNS, certified
from replicert.paper.black_box import OrdinaryTester
from replicert.problems.base import Decision
from replicert.problems.domains import Table
from replicert.problems.guarantees import Guarantee
from replicert.problems.sources import Source
from replicert.problems.tester import Rule, Tester, Trace


class _CapReached(Exception):
    """The run asked a capped source for more than it may give."""

    def __init__(self, source: Source) -> None:
        self.source = source


class _CappedSource(Source):
    def __init__(self, beneath: Source, cap: int) -> None:
        super().__init__(None)
        self._beneath = beneath
        self._cap = cap

    def _take(self, size: int) -> Table:
        if self.used + size > self._cap:
            raise _CapReached(self)
        return self._beneath.take(size)

    def private_stream(self, name: str) -> Stream:
        return self._beneath.private_stream(name)


@dataclass(frozen=True)
class CutOff(Rule):
    """Follow `rule` until it would pass `cap` observations of a side; then ask `fallback`."""

    rule: Rule
    cap: int
    fallback: OrdinaryTester

    @property
    def statistic(self) -> str:
        return self.rule.statistic

    def to_json(self) -> dict[str, Any]:
        fallback = {"name": self.fallback.name, "samples": self.fallback.samples}
        return {"rule": self.rule.to_json(), "cap": self.cap, "fallback": fallback}

    def decide(self, sources: Sequence[Source], seed: int, trace: Trace) -> Decision:
        capped = [_CappedSource(source, self.cap) for source in sources]
        try:
            return self.rule.decide(capped, seed, trace)
        except _CapReached as reached:
            if reached.source not in capped:
                raise  # It belongs to a cut-off around this one.
        decision = self.fallback.run(sources)
        trace.append({"step": "cut off", "verdict": decision})
        return decision


def cut_off_tester(tester: Tester, risk: Number, fallback: OrdinaryTester) -> Tester:
    """`tester`, cut off after its expected size divided by `risk`.

    The result's ρ is larger by 2 × `risk`, and its δ by `risk` times the fallback's error. If the
    cut would not lower the worst case, `tester` is returned as it is.
    """
    chance = probability_bound(risk, "risk")
    cap = math.floor(tester.expected_samples / chance)
    most = cap + fallback.samples
    if most >= tester.samples:
        return tester
    guarantee = Guarantee(
        samples=most,
        expected_samples=min(Fraction(most), tester.expected_samples + chance * fallback.samples),
        rho=min(Fraction(1), tester.rho + RUNS * chance),
        delta=min(Fraction(1), tester.delta + chance * fallback.delta),
    )
    return certified(tester.problem, CutOff(tester.rule, cap, fallback), guarantee)
