"""The sizes that a valid chain rules out, by the paper's constants and by the sharp ones."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from scipy.special import erf, erfinv

from replicert import limits
from replicert.bounds.programme import Floats, least_size
from replicert.exact.numbers import round_up, shown, to_text
from replicert.problems.base import Problem
from replicert.problems.guarantees import LowerBound
from replicert.verifier.chaining.sharp import whole_move
from replicert.verifier.chaining.steps import Step
from replicert.verifier.chaining.variation import Link
from replicert.verifier.records import Refused

# The hypotheses of lem:chaining_lemma and thm:LB_chaining.
PAPER_RHO, PAPER_DELTA = Fraction(1, 1000), Fraction(1, 3)
PAPER_VARIATION, PAPER_LINKS_TIMES_RHO = Fraction(1, 2), Fraction(1, 300)

_PRECISION = 1e-4
_LONGEST_LINK = 0.999999  # a larger total variation is rounded up to 1
_LINKS_SHOWN = 20

Variations = Callable[[int], tuple[Fraction, ...]]


@dataclass(frozen=True)
class Ruling:
    """No tester uses `ruled_out` samples or fewer; the links' total variations are bounded there.

    If the constants do not apply, `ruled_out` is None, and `reason` says why.
    """

    ruled_out: int | None
    variations: tuple[Fraction, ...] = ()
    reason: str | None = None

    def to_json(self) -> dict[str, Any]:
        variations = [to_text(variation) for variation in self.variations]
        return {"ruled_out": self.ruled_out, "total_variations": variations, "reason": self.reason}


@dataclass(frozen=True)
class ChainReport:
    """What a chain proves against every tester with this `rho` and `delta`."""

    problem: Problem
    rho: Fraction
    delta: Fraction
    links: tuple[Link, ...] = field(repr=False)
    sharp: Ruling
    paper: Ruling

    @property
    def lower_bound(self) -> LowerBound | None:
        """The sharp bound, with evidence for the verifier."""
        if self.sharp.ruled_out is None:
            return None
        steps = [self.links[0].start, *(link.end for link in self.links)]
        evidence = {"samples": self.sharp.ruled_out, "steps": [_plain(step) for step in steps]}
        return LowerBound(self.sharp.ruled_out + 1, self.rho, self.delta, "chain", evidence)

    def to_json(self) -> dict[str, Any]:
        return {
            "problem": self.problem.to_json(),
            "rho": to_text(self.rho),
            "delta": to_text(self.delta),
            "links": len(self.links),
            "relabelled": [link.relabelled for link in self.links],
            "lower_bound": None if self.sharp.ruled_out is None else self.sharp.ruled_out + 1,
            "sharp": self.sharp.to_json(),
            "paper": self.paper.to_json(),
        }

    def lines(self) -> Iterator[str]:
        claim = f"rho = {shown(self.rho)} and delta = {shown(self.delta)}"
        yield f"The chain is valid. For every {self.problem.name} tester with {claim}:"
        for name, ruling in ("the sharp constants", self.sharp), ("the paper's", self.paper):
            if ruling.ruled_out is None:
                yield f"  by {name}, nothing is ruled out: {ruling.reason}."
            else:
                yield f"  by {name}, {ruling.ruled_out:,} samples are too few."
        if self.sharp.ruled_out is not None:
            yield f"Total variation at {self.sharp.ruled_out:,} samples, at most:"
        for number, variation in enumerate(self.sharp.variations[:_LINKS_SHOWN], 1):
            how = " (over all relabellings)" if self.links[number - 1].relabelled else ""
            yield f"  link {number}: {to_text(variation)}{how}"
        if len(self.sharp.variations) > _LINKS_SHOWN:
            yield f"  and {len(self.links) - _LINKS_SHOWN:,} more, which --json lists."


def _plain(step: Step) -> dict[str, Any]:
    runs = [{"labels": n, "masses": [to_text(mass) for mass in masses]} for n, masses in step.runs]
    return {"runs": runs, "relabelled": step.relabelled}


def _stretch(found: Sequence[Fraction], may_hold: Callable[[Floats], bool]) -> float:
    """By what factor every link could be longer, if its ends were normal laws.

    This falls smoothly with the size, where the sum of the moves stays flat and then leaps.
    """
    apart = erfinv(np.clip(np.array(found, dtype=float), 1e-12, (1 + _LONGEST_LINK) / 2))
    low, high = -20.0, 20.0
    for _ in range(30):
        middle = (low + high) / 2
        stretched = erf(apart * math.exp(middle))
        fits = stretched.max() <= _LONGEST_LINK and may_hold(stretched)
        low, high = (middle, high) if fits else (low, middle)
    return math.exp(low)


def _largest(
    variations: Variations,
    holds: Callable[[Sequence[Fraction]], bool],
    may_hold: Callable[[Floats], bool],
    start: int,
) -> Ruling:
    """About the largest size that is ruled out, given that `start` is.

    `holds` says exactly whether such links rule a size out. `may_hold` only steers the search.
    """
    proved = [start]

    def cost(size: int) -> float:
        if size > limits.PLAN_SAMPLES.most:
            return 0.5
        factor = _stretch(found := variations(size), may_hold)
        if not holds(found):
            return min(factor, 1.0)
        proved.append(size)
        return max(factor, 1 + 1e-12)

    least_size(cost, start + 1, _PRECISION)
    return Ruling(max(proved), variations(max(proved)))


def _by_sharp_constants(
    variations: Variations, rho: Fraction, delta: Fraction, claimed: int | None
) -> Ruling:
    needed = 1 - 2 * delta

    def may_hold(found: Floats) -> bool:
        return bool(np.minimum(found, float(rho) / (1 - found)).sum() < float(needed))

    if claimed is not None and (move := whole_move(rho, found := variations(claimed))) >= needed:
        raise Refused(
            f"The chain is not proved to rule out {claimed:,} samples: its links let the chance "
            f"of accepting move by {shown(round_up(move))}, which is not below 1 - 2 delta = "
            f"{shown(needed)}. The longest is link {found.index(max(found)) + 1}, whose total "
            f"variation may be {to_text(max(found))}."
        )
    if needed <= 0:
        return Ruling(None, reason="with delta at 1/2 or more, a guess needs no sample")
    return _largest(
        variations, lambda found: whole_move(rho, found) < needed, may_hold, claimed or 0
    )


def _by_paper_constants(
    variations: Variations, rho: Fraction, delta: Fraction, links: int
) -> Ruling:
    if rho > PAPER_RHO:
        return Ruling(None, reason=f"they need rho at most {shown(PAPER_RHO)}")
    if delta > PAPER_DELTA:
        return Ruling(None, reason=f"they need delta at most {shown(PAPER_DELTA)}")
    if links > (most := PAPER_LINKS_TIMES_RHO // rho):
        return Ruling(None, reason=f"they allow {most:,} links, and link {most + 1:,} is past that")

    def holds(found: Sequence[Fraction] | Floats) -> bool:
        return all(variation <= PAPER_VARIATION for variation in found)

    return _largest(variations, holds, holds, 0)


def report_on(
    problem: Problem,
    links: Sequence[Link],
    rho: Fraction,
    delta: Fraction,
    claimed: int | None,
    on_progress: Callable[[int, int], None] | None,
) -> ChainReport:
    """Search for the largest sizes ruled out. `links` must join steps that were checked."""

    @cache
    def variations(size: int) -> tuple[Fraction, ...]:
        found = []
        for link in links:
            found.append(link.variation(size))
            if on_progress:
                on_progress(len(found), len(links))
        return tuple(found)

    paper = _by_paper_constants(variations, rho, delta, len(links))
    sharp = _by_sharp_constants(variations, rho, delta, claimed)
    return ChainReport(problem, rho, delta, tuple(links), sharp, paper)
