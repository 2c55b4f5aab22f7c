"""The one door from a proposed rule to a tester: through the verifier."""

from fractions import Fraction

from replicert.exact.numbers import round_up
from replicert.problems.base import Problem
from replicert.problems.guarantees import Guarantee
from replicert.problems.tester import Rule, Tester
from replicert.verifier.dispatch import certify
from replicert.verifier.records import Record


def certified(problem: Problem, rule: Rule, rho: Fraction, delta: Fraction) -> Tester | None:
    """The tester of a rule, if the verifier proves `rho` and `delta` for it, and otherwise None."""
    proved = certify(problem, rule.statistic, Record(rule.to_json()), rho, delta)
    if proved.rho > rho or proved.delta > delta:
        return None
    guarantee = Guarantee(
        samples=proved.samples,
        expected_samples=min(Fraction(proved.samples), round_up(proved.expected_samples)),
        rho=min(rho, round_up(proved.rho, 4)),
        delta=min(delta, round_up(proved.delta, 4)),
    )
    return Tester(problem, "calibrated", rule, guarantee)
