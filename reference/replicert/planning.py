"""`plan`: from a problem and a request to a tester."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from importlib import import_module

from replicert import limits
from replicert.errors import InputError, LimitError, quoted
from replicert.exact.numbers import Number, probability_bound, round_up, shown, whole
from replicert.problems.base import Problem, check_problem
from replicert.problems.guarantees import LEAST_SOUGHT_RHO, LowerBound
from replicert.problems.tester import Tester

Planner = Callable[[Problem, Fraction, Fraction], Tester]

_LOOSEST_RHO = Fraction(999, 1000)


def plan(
    problem: Problem,
    rho: Number | None = None,
    delta: Number | None = None,
    method: str = "calibrated",
    *,
    samples: Number | None = None,
    sequential: bool = False,
) -> Tester:
    """A tester that is proved `rho`-replicable, and wrong with probability at most `delta`.

    `method` is "calibrated", for the fewest samples that can be certified, or "paper". Give
    `samples` in place of `rho` for the best ρ that so many allow. `sequential` asks for a coin
    tester that stops early.

    >>> from replicert import Coin
    >>> plan(Coin("1/2", "3/4"), rho="0.1", delta="0.05").samples
    398
    """
    check_problem(problem)
    if (rho is None) == (samples is None):
        raise InputError("Give either rho, or samples for the best rho that so many allow.")
    planner, error = _planner(method, sequential), probability_bound(delta, "delta")
    if rho is not None:
        asked = probability_bound(rho, "rho")
        tester = planner(problem, asked, error)
    else:
        tester = _most_replicable(planner, problem, whole(samples, "samples", 1), error)
        asked = tester.rho
    return replace(tester, find_lower_bound=partial(_lower_bound, problem, asked, error))


def _planner(method: str, sequential: bool) -> Planner:
    if method not in ("calibrated", "paper"):
        raise InputError(f"method is {quoted(method)}, but must be 'calibrated' or 'paper'.")
    # The paper's testers stop early wherever they can, so there the flag changes nothing.
    module = "coin_sequential" if sequential and method == "calibrated" else "plans"
    planner: Planner = import_module(f"replicert.{method}.{module}").plan
    return planner


def _most_replicable(planner: Planner, problem: Problem, samples: int, delta: Fraction) -> Tester:
    from replicert.calibrated import plans

    limits.PLAN_SAMPLES.check(samples, "The request")
    direct = getattr(plans.planner(problem), "best_rho", None) if planner is plans.plan else None
    tester: Tester | None = direct(problem, samples, delta) if direct else None
    if tester is not None:
        return tester
    loosest = planner(problem, _LOOSEST_RHO, delta)
    if loosest.samples > samples:
        raise InputError(
            f"samples is {samples:,}, but delta = {shown(delta)} needs {loosest.samples:,} with "
            "this method, whatever rho is."
        )
    return _bisect_rho(lambda rho: planner(problem, rho, delta), samples, loosest)


def _bisect_rho(plan_for: Callable[[Fraction], Tester], samples: int, best: Tester) -> Tester:
    """Lower ρ until the size passes `samples`, to about a hundredth of ρ."""
    too_small, enough = Fraction(0), _LOOSEST_RHO
    while enough - too_small > enough / 100 and best.rho > LEAST_SOUGHT_RHO:
        rho = round_up((too_small + enough) / 2 if too_small else enough / 4, 4)
        try:
            tester = plan_for(rho)
        except LimitError:
            tester = None
        if tester is not None and tester.samples <= samples:
            best, enough = tester, rho
        else:
            too_small = rho
    return best


def _lower_bound(problem: Problem, rho: Fraction, delta: Fraction) -> LowerBound | None:
    from replicert.bounds.best import lower_bound

    return lower_bound(problem, rho, delta) if rho > 0 else None
