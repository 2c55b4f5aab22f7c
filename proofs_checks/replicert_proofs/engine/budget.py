"""Budgets of processor time, which a busy machine does not use up faster."""

import time
from dataclasses import dataclass


class OutOfTime(Exception):
    """A budget is spent."""


@dataclass(frozen=True)
class Budget:
    deadline: float

    @staticmethod
    def of(seconds: float) -> "Budget":
        return Budget(time.process_time() + seconds)

    @property
    def left(self) -> float:
        return self.deadline - time.process_time()

    def share(self, fraction: float) -> "Budget":
        """A budget of that fraction of what is left."""
        return Budget.of(self.left * fraction)

    def check(self) -> None:
        if self.left < 0:
            raise OutOfTime
