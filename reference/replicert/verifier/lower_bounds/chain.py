"""A user's own chain of distributions, whose links are too short for any tester to follow."""

from fractions import Fraction
from itertools import pairwise

from replicert import limits
from replicert.problems.base import DiscreteTest, Problem
from replicert.verifier.chaining import sharp, variation
from replicert.verifier.chaining.steps import Step, check_steps
from replicert.verifier.chaining.variation import Link
from replicert.verifier.records import Record, of_kind, require

LEMMAS = ("proofs/lower-bounds.md#symmetry", sharp.LEMMA, *variation.LEMMAS)


def _step(record: Record) -> Step:
    runs = [
        (run.count("labels", 1), tuple(run.numbers("masses"))) for run in record.records("runs")
    ]
    return Step(tuple(runs), record.get("relabelled", bool))


def rules_out(problem: Problem, evidence: Record, rho: Fraction, delta: Fraction) -> int:
    """Check the steps, bound every link at `samples`, and add up the moves that they allow."""
    samples, steps = evidence.count("samples"), [_step(r) for r in evidence.records("steps")]
    limits.PLAN_SAMPLES.check(samples, "The chain")
    limits.CHAIN_WEIGHTS.check(sum(len(step.runs) for step in steps), "The chain")
    check_steps(of_kind(problem, DiscreteTest, "The problem"), steps)  # type: ignore[type-abstract]
    variations = [Link(*ends).variation(samples) for ends in pairwise(steps)]
    require(
        sharp.whole_move(rho, variations) < 1 - 2 * delta,
        f"The chain does not rule out {samples:,} samples.",
    )
    return samples
