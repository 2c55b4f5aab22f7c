"""The search for a staged chain that the verifier accepts. Floats only propose it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol

import numpy as np
from scipy.special import ndtri

from replicert import limits
from replicert.bounds.coin_programme import safety
from replicert.bounds.programme import Floats, best_mixture, least_size
from replicert.bounds.spacing import Ruler, cut_into_stages
from replicert.exact.numbers import round_up, to_text
from replicert.problems.base import Problem
from replicert.problems.guarantees import LowerBound
from replicert.verifier.chaining import crossing, stages
from replicert.verifier.chaining.overlap import ONE
from replicert.verifier.dispatch import rules_out
from replicert.verifier.records import Record, Refused

# A bound for a looser request holds for a stricter one, and floats cannot space finer links.
_FINEST_RHO, _FINEST_DELTA = Fraction(1, 10**7), stages.FINEST_DELTA
_DEVIATIONS_IN_A_LINK = 1.4
_LEAST_ERROR_PRICE = 2e-6  # covers the errors that the programme caps at a million
_ROUNDS = 8
_FIRST_TRY = 0.96
_SLACK_PER_STAGE = 0.002  # a round costs more with more stages, so the search ends sooner


class Path(Protocol):
    """A family of laws for each `effort`, which is about a number of samples."""

    @property
    def kind(self) -> str: ...

    @property
    def top(self) -> Fraction: ...

    def information(self, effort: float, biases: Floats) -> Floats:
        """Roughly the Fisher information about the bias."""

    def family(self, effort: int) -> tuple[stages.Family, Mapping[str, object]]:
        """The laws, and the fields of the evidence that name them."""


@dataclass(frozen=True)
class Request:
    """What is asked, and the shape of a chain that suits it."""

    rho: Fraction
    delta: Fraction

    @property
    def deviations(self) -> float:
        """About how many standard deviations a tester needs from null to alternative."""
        flat = 1.13 / float(max(self.rho, _FINEST_RHO)) * float(1 - 2 * self.delta)
        return max(flat + 2 * max(0.0, self._safety - 1.5), 2 * self._safety, 1e-3)

    @property
    def _safety(self) -> float:
        return safety(max(self.delta, _FINEST_DELTA))

    @property
    def links(self) -> int:
        return max(1, round(self.deviations / _DEVIATIONS_IN_A_LINK))

    @property
    def edge(self) -> int:
        """The steps at each end that get a price of their own."""
        return min(2 + math.ceil(self._safety / _DEVIATIONS_IN_A_LINK), self.links // 2)


def _effort_for(length: Callable[[int], float], wanted: float, guess: int) -> int:
    most = limits.PLAN_SAMPLES.most
    found = least_size(lambda e: wanted / length(e) if e < most else 0.0, guess, 1e-3)
    return min(found, most)


def rough_effort(path: Path, request: Request) -> int:
    """The effort at which the path is about as long as a tester needs."""
    ruler = Ruler(path.top)
    return _effort_for(lambda e: ruler.lengths(path.information, e)[-1], request.deviations, 1000)


def _prices(worst: tuple[int, ...], links: int, request: Request) -> tuple[float, list[int]]:
    """By what factor the best prices overcharge every tester, and those prices."""
    rho, delta = max(request.rho, _FINEST_RHO), max(request.delta, _FINEST_DELTA)
    allowed = np.array(crossing.allowances(links, request.edge, rho, delta), dtype=float)
    costs = np.array(crossing.least_costs(worst, links, request.edge), dtype=float) / float(ONE)
    mixture = best_mixture((costs / allowed).T)
    if mixture is None:
        return 0.5, []
    shares = mixture.prices + np.append(np.zeros(request.edge + 1), _LEAST_ERROR_PRICE)
    prices = shares / allowed * allowed.max() * 1e9
    return mixture.cost, [int(round_up(Fraction(price))) for price in prices.tolist()]


def chain_bound(problem: Problem, path: Path, request: Request) -> LowerBound | None:
    """The best bound found on this path, already verified; None if the search found none.

    Each round measures the links with the verifier's own arithmetic, and spaces them again.
    """
    ruler, wanted = Ruler(path.top), _FIRST_TRY * request.deviations / request.links
    effort = _respaced(path, ruler, request.links, wanted, rough_effort(path, request))
    best: LowerBound | None = None
    seen: list[tuple[float, float]] = []
    # The excess stays below 1/(2δ), so it moves little where δ is near 1/2.
    room = min(max(1.5 * float(1 - 2 * request.delta), 1e-3), 1.0)
    for round_ in range(_ROUNDS):
        family, fields = path.family(effort)
        cut = cut_into_stages(ruler, ruler.lengths(path.information, effort), request.links)
        tables = [family.link(s.high, s.low, stages.tolerance(request.delta)) for s in cut]
        links = sum(stage.links for stage in cut)
        excess, prices = _prices(stages.worst_link(tables), links, request)
        listed = [{"high": to_text(s.high), "low": to_text(s.low), "links": s.links} for s in cut]
        evidence = {**fields, "stages": listed, "prices": prices}
        if excess > 1 and (found := _verified(problem, path.kind, evidence, request)):
            best = found if best is None or found.samples > best.samples else best
        if best and (1 < excess < 1 + room * _SLACK_PER_STAGE * max(len(cut), 8) or round_ >= 3):
            break
        measured = [_deviations(table[0]) for table in tables]
        ruler = ruler.corrected(ruler.lengths(path.information, effort), cut, measured)
        seen.append((math.log(max(measured)), math.log(max(excess, 1e-9))))
        effort = _respaced(path, ruler, request.links, _next_length(seen, room), effort)
    return best


def _next_length(seen: list[tuple[float, float]], room: float) -> float:
    """The link that should leave a little excess, from the logarithms of those tried and theirs."""
    length, excess = seen[-1]
    steepness = room
    if len(seen) > 1 and abs(length - seen[-2][0]) > 0.02:
        steepness = min(max((seen[-2][1] - excess) / (length - seen[-2][0]), room / 4), 8.0)
    change = excess / steepness - 0.001 * 2.5 ** len(seen)
    return math.exp(length + min(max(change, -0.7), 0.15))


def _respaced(path: Path, ruler: Ruler, links: int, wanted: float, effort: int) -> int:
    """The effort at which the longest of `links` links is `wanted` deviations long."""
    lengths = ruler.lengths(path.information, effort)
    longest = max(ruler.span(lengths, stage) for stage in cut_into_stages(ruler, lengths, links))
    total = lengths[-1] * wanted / longest
    return max(1, _effort_for(lambda e: ruler.lengths(path.information, e)[-1], total, effort) - 1)


def _deviations(shortfall: int) -> float:
    """The distance between two unit normals that have this total variation."""
    return 2 * float(ndtri((1 + min(max(shortfall / ONE, 1e-6), 0.9999)) / 2))


def _verified(
    problem: Problem, kind: str, evidence: Mapping[str, object], request: Request
) -> LowerBound | None:
    try:
        size = rules_out(problem, kind, Record(evidence), request.rho, request.delta)
    except Refused:
        return None
    return LowerBound(size + 1, request.rho, request.delta, kind, evidence)
