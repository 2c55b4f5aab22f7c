"""The seed picks a cut, and the tester rejects if s·‖mean‖² reaches it. For Gaussians only.

There is one weight more than there are cuts: the last is that of always accepting. Disagreement
is bounded where √s·‖μ‖ is 0, `step`, …, `steps`·`step`, and from there between and beyond.
"""

from fractions import Fraction

from replicert import limits
from replicert.exact.enclosure import ball, precision, upper
from replicert.problems.base import Problem
from replicert.problems.gaussian import Gaussian
from replicert.problems.guarantees import Guarantee
from replicert.verifier import chi_square, mixtures
from replicert.verifier.records import Record, of_kind, require

LEMMAS = (chi_square.LEMMA, "proofs/gaussian.md#between-two-means", "proofs/gaussian.md#thresholds")
# Between two means a step apart, disagreement grows by at most exp(CURVATURE · step²).
CURVATURE = Fraction(1, 4)


def certify(problem: Problem, rule: Record, rho: Fraction, delta: Fraction) -> Guarantee:
    gaussian = of_kind(problem, Gaussian, "The problem")
    require(gaussian.weak, "Thresholds on the mean are replicable under Gaussians only.")
    samples, cuts = rule.count("samples", 1), rule.numbers("cuts")
    step, steps = rule.number("step"), rule.count("steps", 1)
    *weights, always = mixtures.weights_of(rule, len(cuts) + 1)
    require(all(cut >= 0 for cut in cuts), "No cut may be negative.")
    require(0 < step <= 1, "The step must be above 0 and at most 1.")
    limits.ENUMERATION.check(steps, "The rule")
    squares, total = [(k * step) ** 2 for k in range(steps + 1)], sum(weights) + always
    bits = chi_square.bits_for(min(rho, delta) or Fraction(1, 10**6))
    chi_square.check_work(gaussian.dim, cuts, squares, bits)
    table = chi_square.Cuts(gaussian.dim, cuts, bits)

    def rejecting(square: Fraction) -> tuple[Fraction, Fraction]:
        """Ends for the chance that the tester rejects."""
        tests = list(zip(weights, table.chances(square), strict=True))
        least = sum(w * reached for w, (_, reached) in tests)
        most = sum(w * (table.unit - below) for w, (below, _) in tests)
        return Fraction(least, total * table.unit), Fraction(most, total * table.unit)

    def disagreement(square: Fraction) -> Fraction:
        tests = zip(weights, table.chances(square), strict=True)
        mass = sum(
            w * (table.unit - below) * (table.unit - reached) for w, (below, reached) in tests
        )
        return Fraction(2 * mass, total * table.unit**2)

    with precision(64):
        growth = upper(ball(CURVATURE * step**2).exp())
    beyond = 2 * (1 - Fraction(always, total) - rejecting(squares[-1])[0])
    alternative = min(samples * gaussian.alpha**2, squares[-1])
    return Guarantee(
        samples=samples,
        expected_samples=Fraction(samples),
        rho=min(Fraction(1, 2), max(growth * max(map(disagreement, squares)), beyond)),
        delta=max(rejecting(Fraction(0))[1], 1 - rejecting(alternative)[0]),
    )
