"""A tester of the zoo, with what is needed to audit it and to know the truth about it."""

from collections.abc import Callable
from dataclasses import dataclass

import replicert as rc

RHO, DELTA = 0.1, 0.05


def shared(seed, stream=0):
    """A shared number in [0, 1). It is a bijection of the seed, so exactly uniform, and cheap."""
    mixed = (seed + 0x9E3779B9 * (stream + 1)) * 0x85EBCA6B % 2**32
    mixed = (mixed ^ mixed >> 15) * 0xC2B2AE35 % 2**32
    return (mixed ^ mixed >> 16) / 2**32


def within(statistic, low, high, seed):
    """Accept below a threshold that is uniform on a window."""
    return bool(statistic <= low + (high - low) * shared(seed))


@dataclass(frozen=True)
class Specimen:
    """A faulty one breaks `claim` at `witness`; a sound one has `bounds`, for its ρ and its δ.

    A witness is probabilities, a pair of such lists, or a function of a generator and a size.
    `wrong` is the answer that is an error there. A `subtle` fault is about 1.2 times the claim.
    """

    tester: Callable
    problem: object
    samples: int
    input: str = "counts"
    claim: str | None = None
    witness: object = None
    wrong: object = None
    subtle: bool = False
    bounds: Callable | None = None
    rho: float = RHO
    delta: float | None = DELTA

    @property
    def name(self):
        return self.tester.__name__

    def audit(self, seed, **settings):
        return rc.audit(
            self.tester,
            self.problem,
            rho=self.rho,
            delta=self.delta,
            samples=self.samples,
            input=self.input,
            any_output=self.delta is None,
            seed=seed,
            **settings,
        )


class Batch(list):
    """Specimens, added by decorating their testers."""

    def faulty(self, problem, samples, witness, wrong=None, **more):
        claim = "replicability" if wrong is None else "accuracy"
        return self._adding(problem, samples, claim=claim, witness=witness, wrong=wrong, **more)

    def sound(self, problem, samples, bounds, **more):
        return self._adding(problem, samples, bounds=bounds, **more)

    def _adding(self, problem, samples, **fields):
        def add(tester):
            self.append(Specimen(tester, problem, samples, **fields))
            return tester

        return add


def coin(heads):
    return [1 - heads, heads]


def tilted(n, label, mass):
    """One label has `mass`, and the others share the rest."""
    return [mass if index == label else (1 - mass) / (n - 1) for index in range(n)]


def paninski(n, distance):
    return [(1 + distance * (-1) ** index) / n for index in range(n)]


def normal(mean, scale=1):
    return lambda rng, size: mean + scale * rng.standard_normal((size, len(mean)))
