"""The seed picks a cut, and the tester rejects if the count of heads reaches it."""

from fractions import Fraction

from replicert import limits
from replicert.exact.binomial import mass_floors
from replicert.problems.base import Problem
from replicert.problems.coin import Coin
from replicert.problems.guarantees import Guarantee
from replicert.verifier import mixtures
from replicert.verifier.records import Record, of_kind

LEMMAS = mixtures.LEMMAS


def certify(problem: Problem, rule: Record, rho: Fraction, delta: Fraction) -> Guarantee:
    coin = of_kind(problem, Coin, "The problem")
    samples, cuts = rule.count("samples", 1), rule.counts("cuts")
    limits.COIN_SAMPLES.check(samples, "The rule")
    weights = mixtures.weights_of(rule, len(cuts))

    def chances(p: Fraction, tolerance: Fraction) -> tuple[int, list[tuple[int, int]]]:
        law = mass_floors(samples, p, tolerance)
        return law.unit, [law.split(cut) for cut in cuts]

    return Guarantee(
        samples=samples,
        expected_samples=Fraction(samples),
        rho=mixtures.disagreement(samples, weights, chances, rho),
        delta=mixtures.error(coin, weights, chances, delta),
    )
