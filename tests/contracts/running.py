"""A check is one property, the cases that it is tried on, and the twins that it must catch."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from hypothesis import Phase, given, settings
from hypothesis.strategies import SearchStrategy

from replicert_proofs.contracts.registry import RANDOM_CASES


@dataclass(frozen=True)
class Check:
    """`holds(*case)` asserts the invariant. A case is a tuple, drawn or listed."""

    holds: Callable
    twins: tuple
    random: SearchStrategy | None
    exhaustive: Callable[[], Iterable[tuple]] | None

    @property
    def name(self):
        return self.holds.__name__

    @property
    def kinds(self):
        return [kind for kind in ("exhaustive", "random") if getattr(self, kind) is not None]

    def run(self, kind, cases=RANDOM_CASES, shrink=True):
        """Raise AssertionError at a case that breaks the invariant, or count the cases tried."""
        tried = 0

        def attempt(case):
            nonlocal tried
            tried += 1
            self.holds(*case)

        if kind == "exhaustive":
            for case in self.exhaustive():
                try:
                    attempt(case)
                except AssertionError as error:
                    error.add_note(f"Falsifying case: {case}")
                    raise
        else:
            phases = [Phase.generate, Phase.shrink] if shrink else [Phase.generate]
            chosen = settings(max_examples=cases, phases=phases, report_multiple_bugs=False)
            chosen(given(self.random)(attempt))()
        return tried


def check(*twins, random=None, exhaustive=None):
    """Make a function the check of the invariant that bears its name."""
    return lambda holds: Check(holds, twins, random, exhaustive)
