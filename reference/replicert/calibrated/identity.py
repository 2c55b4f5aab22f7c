"""Identity: a window on the ℓ1 distance to the reference, and more if that is uniform."""

from fractions import Fraction

from replicert.calibrated import uniformity, window
from replicert.calibrated.statistics import ExcessByLabel
from replicert.problems.identity import Identity
from replicert.problems.tester import Tester
from replicert.verifier.excess import reference_of


def windows(problem: Identity) -> list[window.Candidate]:
    masses, _ = reference_of(problem)
    if len(masses) > 1:
        return [window.Candidate("l1_distance", lambda s: ExcessByLabel(problem.masses, s))]
    labels = masses.total()
    return uniformity.candidates(
        labels, problem.eps, lambda level: ExcessByLabel(problem.masses, int(level * labels))
    )


def plan(problem: Identity, rho: Fraction, delta: Fraction) -> Tester:
    return window.smallest(problem, windows(problem), rho, delta)


def best_rho(problem: Identity, samples: int, delta: Fraction) -> Tester | None:
    return window.most_replicable(problem, windows(problem), samples, delta)
