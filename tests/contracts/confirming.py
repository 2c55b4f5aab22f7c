"""CrossHair's verdict on each contract, and on its twin. Run as a module, it prints them as JSON.

It has a process to itself, because CrossHair traces the interpreter and shares z3's state.
"""

import json
import math
import os

from replicert.paper import kernels
from replicert.verifier.chaining import sharp
from replicert_proofs.contracts import symbolic
from tests.contracts.twins import Edited

TWINS = {
    symbolic.pairs_ignore_labels: Edited(kernels.pair_count, "// 2", "// 2 + counts[0]"),
    symbolic.pairs_ignore_order: Edited(kernels.pair_count, "count - 1", "count + 1"),
    symbolic.closeness_counts_pairs: Edited(
        kernels.closeness_numerator, "- first - second", "- first"
    ),
    symbolic.median_is_central: Edited(kernels.lower_median, "sorted(values)", "values"),
    symbolic.verdicts_are_monotone: Edited(
        kernels.threshold_verdict, "threshold + margin", "threshold"
    ),
    symbolic.clear_verdicts_are_safe: Edited(
        kernels.clear_verdict, "CLEAR_PARTS * (estimate", "7 * (estimate"
    ),
    symbolic.move_is_rounded_up: Edited(
        sharp.largest_move_in_units,
        "-(rho * unit // (variation - unit))",
        "rho * unit // (unit - variation)",
    ),
    symbolic.move_bounds_two_outcomes: Edited(
        sharp.largest_move_in_units, "-(rho * unit // (variation - unit))", "rho"
    ),
}

# The limits are on processor time and on z3's steps, so a busy machine changes no verdict.
CPU_SECONDS = 600
SOLVER_STEPS = 10**8


def verdicts(contract):
    """The states of CrossHair's messages: CONFIRMED only if it has exhausted every path."""
    from crosshair.core_and_libs import analyze_function, run_checkables
    from crosshair.options import AnalysisOptionSet

    options = AnalysisOptionSet(per_condition_timeout=CPU_SECONDS, per_path_timeout=math.inf)
    return [message.state.name for message in run_checkables(analyze_function(contract, options))]


def both_verdicts(contract):
    shipping = verdicts(contract)
    with TWINS[contract].installed():
        return {"shipping": shipping, "twin": verdicts(contract)}


if __name__ == "__main__":
    os.environ["CROSSHAIR_SMT_RLIMIT"] = str(SOLVER_STEPS)  # Read when CrossHair is imported.
    print(json.dumps({contract.__name__: both_verdicts(contract) for contract in TWINS}))
