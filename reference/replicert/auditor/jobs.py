"""A job is some calls on one distribution. Its inputs depend on the audit's seed and it alone."""

import json
import operator
from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from hashlib import sha256
from itertools import chain, islice
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from replicert import limits
from replicert.auditor.program import Misconduct
from replicert.auditor.request import Request

Purpose = Literal["explore", "search", "screen", "polish", "probe"]
Arguments = tuple[Any, ...]

SEEDS = 2**32
# The points of a path are searched with the same first seeds, to show where each seed turns.
COMMON_SEEDS = 128
_VALUES_AT_ONCE = 2**15
_FIRST_REFILL = 256
_MOST_CHARACTERS_SHOWN = 6000


class Job(NamedTuple):
    """`trials` seeds with `runs` calls each. No two jobs of an audit have one `serial`.

    The first seeds are the path's common ones at the places `common`; the rest are fresh. A job
    with a `rank` gathers evidence against that suspect, and has only fresh seeds.
    """

    serial: int
    path: int
    position: Fraction
    trials: int
    runs: int
    purpose: Purpose
    common: range = range(0)
    rank: int = 0

    @property
    def calls(self) -> int:
        return self.trials * self.runs


class Outcome(NamedTuple):
    """Tallies over a job's trials. `accepts` and `errors` count the first run of each."""

    disagreements: int
    accepts: int
    errors: int | None
    # One byte for each answer under a common seed.
    answers: bytes


def entropy(key: Hashable, *names: object) -> int:
    return int.from_bytes(sha256(repr(("audit", key, *names)).encode()).digest()[:16], "big")


def generator(key: Hashable, *names: object) -> np.random.Generator:
    """A generator of the audit's own, which nothing that a target does can reach or disturb."""
    return np.random.Generator(np.random.PCG64(entropy(key, *names)))


@lru_cache(maxsize=256)
def _common_seeds(key: Hashable, path: int) -> NDArray[np.int64]:
    return generator(key, "common", path).integers(SEEDS, size=COMMON_SEEDS)


class Supply:
    """The observations of one side, made in bulk so that `draw(1)` is cheap."""

    def __init__(self, request: Request, law: Any, side: int, rng: np.random.Generator) -> None:
        self.request, self.law, self.side, self.rng = request, law, side, rng
        self._stock: NDArray[Any] = request.landscape.observations(law, side, rng, 1)
        self._refill = _FIRST_REFILL

    def take(self, count: int) -> NDArray[Any]:
        if count > len(self._stock):
            landscape = self.request.landscape
            if count * landscape.observation_width > limits.SAMPLES_IN_MEMORY.most:
                raise Misconduct(f"drew {count:,} observations at once, too many to hold in memory")
            size = max(count, self._refill // landscape.observation_width)
            self._stock = landscape.observations(self.law, self.side, self.rng, size)
            self._refill = min(4 * self._refill, _VALUES_AT_ONCE)
        taken, self._stock = self._stock[:count], self._stock[count:]
        return taken


class Draw:
    """The `draw(k)` that a target gets: k fresh observations, up to the declared size in all.

    `refusal` outlives a handler that swallows it, since the answer is then not the tester's own.
    """

    def __init__(self, supply: Supply) -> None:
        self._supply = supply
        self._used = 0
        self.refusal: Misconduct | None = None

    def __call__(self, k: int = 1) -> NDArray[Any]:
        try:
            return self._supply.take(self._counted(k))
        except Misconduct as refusal:
            self.refusal = refusal
            raise

    def table(self, k: int) -> NDArray[Any]:
        supply = self._supply
        return supply.request.landscape.table(supply.law, supply.side, supply.rng, self._counted(k))

    def private_number(self) -> int:
        return int(self._supply.rng.integers(2**63))

    def _counted(self, k: int) -> int:
        if (count := operator.index(k)) < 0:
            raise ValueError(f"draw was asked for {count} observations")
        self._used += count
        if self._used > (cap := self._supply.request.samples):
            raise Misconduct(
                f"draws more than it declared: it asked for {self._used:,} observations in one "
                f"run, and samples is {cap:,}"
            )
        return count


def inputs(request: Request, law: Any, rng: np.random.Generator, runs: int) -> list[Sequence[Any]]:
    """For each side, the independent inputs of so many runs."""
    landscape, size = request.landscape, request.samples
    sides: list[Any] = []
    for side in range(landscape.sides):
        if request.form == "counts":
            sides.append(landscape.histograms(law, side, rng, runs, size))
        elif request.form == "draw":
            supply = Supply(request, law, side, rng)
            sides.append([Draw(supply) for _ in range(runs)])
        else:
            flat = landscape.observations(law, side, rng, runs * size)
            sides.append(flat.reshape(runs, size, *flat.shape[1:]))
    return sides


def trial_calls(request: Request, job: Job, law: Any) -> Iterator[Arguments]:
    """The arguments of a job's calls in order. A trial's runs are neighbours, with one seed."""
    rng = generator(request.key, "job", job.serial)
    seeds = rng.integers(SEEDS, size=job.trials)
    if job.common:
        known = _common_seeds(request.key, job.path)
        seeds[: len(job.common)] = known[job.common.start : job.common.stop]
    each = seeds.repeat(job.runs).tolist()
    step = max(1, _VALUES_AT_ONCE // request.values_in_a_call)
    blocks = (each[start : start + step] for start in range(0, job.calls, step))
    return chain.from_iterable(
        zip(*inputs(request, law, rng, len(block)), block, strict=True) for block in blocks
    )


def describe_call(request: Request, law: Any, calls: Iterator[Arguments], index: int) -> str:
    """The input of one call, made afresh since the target may have changed its own copy."""
    *sides, seed = next(islice(calls, index, None))
    lines = [f"seed: {seed}"]
    if request.form != "draw":
        shown = [side[:_MOST_CHARACTERS_SHOWN].tolist() for side in sides]
        text = json.dumps(shown if len(shown) > 1 else shown[0], default=str)
        if len(text) > _MOST_CHARACTERS_SHOWN:
            text = text[:_MOST_CHARACTERS_SHOWN] + " …"
        lines.append(f"{'counts' if request.form == 'counts' else 'sample'}: {text}")
    lines.append(f"drawn from: {request.landscape.describe(law)}")
    lines.append(f"The audit's seed {request.seed} gives the same input again.")
    return "\n".join(f"  {line}" for line in lines)
