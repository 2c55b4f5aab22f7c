"""The package's own testers, of both methods, in the form of input that their size allows."""

from dataclasses import dataclass

import replicert as rc

COIN = rc.Coin("1/2", "3/4")
UNIFORMITY = rc.Uniformity(6, "1/2")
IDENTITY = rc.Identity({"a": 5, "b": 3, "c": 2, "never": 0}, "1/2")
CLOSENESS = rc.Closeness(5, "1/2")
SELECTION = rc.Selection({"fair": [1, 1, 1], "low": [4, 1, 1], "high": [1, 1, 4]}, "0.2")


@dataclass(frozen=True)
class Case:
    problem: object
    input: str
    method: str = "calibrated"
    sequential: bool = False
    quick_budget: int = 3000
    full_budget: int | None = None

    @property
    def name(self):
        kind = "weak " * getattr(self.problem, "weak", False) + "sequential " * self.sequential
        return f"{self.method} {kind}{self.problem.name}, {self.input}"

    def audit(self, budget=None):
        tester = rc.plan(self.problem, "0.1", "0.05", self.method, sequential=self.sequential)
        return rc.audit(
            tester, self.problem, "0.1", "0.05", input=self.input, seed=1, budget=budget
        )


CASES = [
    Case(COIN, "samples"),
    Case(COIN, "draw", sequential=True),
    Case(UNIFORMITY, "counts"),
    Case(IDENTITY, "samples"),
    Case(IDENTITY, "counts"),
    Case(IDENTITY, "draw"),
    Case(CLOSENESS, "counts"),
    Case(rc.Gaussian(2, 1, weak=True), "samples", quick_budget=1000),
    Case(rc.Gaussian(2, 1), "samples", quick_budget=1000),
    Case(SELECTION, "counts", quick_budget=1000),
    Case(COIN, "draw", "paper", quick_budget=100, full_budget=5000),
    Case(UNIFORMITY, "draw", "paper", quick_budget=100, full_budget=5000),
    Case(IDENTITY, "draw", "paper", quick_budget=100, full_budget=5000),
    Case(CLOSENESS, "draw", "paper", quick_budget=100, full_budget=5000),
    Case(SELECTION, "draw", "paper", quick_budget=2, full_budget=40),
]
