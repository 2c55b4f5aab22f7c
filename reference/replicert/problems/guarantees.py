"""What is proved about a tester, and about all testers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

# A search for the best ρ stops here. Where the data hardly matters, every ρ above 0 can be had.
LEAST_SOUGHT_RHO = Fraction(1, 10**40)


@dataclass(frozen=True)
class Guarantee:
    """Proved upper bounds for one rule: its size at worst and on average, its ρ and its δ."""

    samples: int
    expected_samples: Fraction
    rho: Fraction
    delta: Fraction


@dataclass(frozen=True)
class LowerBound:
    """No tester with this `rho` and `delta` uses fewer than `samples` in the worst case.

    `evidence` is JSON, from which `verifier.lower_bounds.<kind>` proves that.
    """

    samples: int
    rho: Fraction
    delta: Fraction
    kind: str
    evidence: Mapping[str, Any] = field(repr=False)
