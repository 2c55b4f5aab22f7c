"""Any ordinary tester made replicable, by testing the coin of its verdicts.

This is the reduction that the paper recalls beside `thm:optimal-coin-testing`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from replicert.errors import InputError, quoted
from replicert.exact.numbers import Number, exact_within, probability_bound, shown, whole
from replicert.paper import coin
from replicert.paper.accounting import certified
from replicert.paper.flips import Flips
from replicert.problems.base import Decision, Problem
from replicert.problems.coin import Coin
from replicert.problems.guarantees import Guarantee
from replicert.problems.sources import Source
from replicert.problems.tester import Rule, Tester, Trace

CoinPlanner = Callable[[Coin, Fraction, Fraction], Tester]


@dataclass(frozen=True, init=False)
class OrdinaryTester:
    """A tester that need not be replicable, and that you vouch errs with chance at most `delta`.

    `function` takes a table of `samples` observations for each side. Any randomness that it uses
    must be fresh at every call. `name` stands for it in a plan's digest.
    """

    name: str
    function: Callable[..., Decision]
    samples: int
    delta: Fraction

    def __init__(
        self, name: str, function: Callable[..., Decision], samples: Number, delta: Number
    ) -> None:
        if not callable(function):
            raise InputError(f"function is {quoted(function)}, but must be a function.")
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "function", function)
        object.__setattr__(self, "samples", whole(samples, "samples", 1))
        object.__setattr__(self, "delta", exact_within(delta, "delta", 0, 1, "[]"))

    def run(self, sources: Sequence[Source]) -> Decision:
        """One decision on fresh observations."""
        decision = self.function(*(source.take(self.samples) for source in sources))
        if not isinstance(decision, bool | np.bool_ | str):
            raise InputError(
                f"{quoted(self.name)} returned {quoted(decision)}, but must return True or False."
            )
        return decision if isinstance(decision, str) else bool(decision)


@dataclass(frozen=True)
class BlackBox(Rule):
    """Heads is a rejection by `ordinary`; `coin_rule` decides whether those are common."""

    ordinary: OrdinaryTester
    coin_rule: Rule

    @property
    def statistic(self) -> str:
        return self.ordinary.name

    def to_json(self) -> dict[str, Any]:
        return {"samples_per_flip": self.ordinary.samples, "coin": self.coin_rule.to_json()}

    def decide(self, sources: Sequence[Source], seed: int, trace: Trace) -> Decision:
        def rejections(runs: int) -> int:
            return sum(self._rejects(sources) for _ in range(runs))

        return self.coin_rule.decide([Flips(rejections, sources[0], "black box")], seed, trace)

    def _rejects(self, sources: Sequence[Source]) -> bool:
        decision = self.ordinary.run(sources)
        if isinstance(decision, str):
            raise InputError(
                f"{quoted(self.statistic)} returned {quoted(decision)}, but only a tester that "
                "returns True or False can be flipped as a coin."
            )
        return not decision


def black_box_tester(
    problem: Problem,
    ordinary: OrdinaryTester,
    rho: Number,
    delta: Number,
    plan_coin: CoinPlanner = coin.plan,
) -> Tester:
    """A tester that is `rho`-replicable whatever `ordinary` does, and errs at most `delta`.

    With an ordinary error e < 1/2, it tests the coin (e, 1 − e). `plan_coin` must give a tester
    that also accepts below p0, as every coin tester of this package does.
    """
    if 2 * ordinary.delta >= 1:
        raise InputError(
            f"The delta of {quoted(ordinary.name)} is {shown(ordinary.delta)}, but must be below "
            "1/2; give it more samples."
        )
    request = probability_bound(rho, "rho"), probability_bound(delta, "delta")
    flips = plan_coin(Coin(ordinary.delta, 1 - ordinary.delta), *request)
    sizes = flips.samples * ordinary.samples, flips.expected_samples * ordinary.samples
    guarantee = Guarantee(*sizes, flips.rho, flips.delta)
    return certified(problem, BlackBox(ordinary, flips.rule), guarantee)
