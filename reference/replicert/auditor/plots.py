"""The picture of a plan."""

import os

import numpy as np

from replicert.auditor.charts import ACCEPTANCE, DISAGREEMENT, Chart, picture_format
from replicert.auditor.curves import Curves, computed, simulated
from replicert.auditor.exact.caller import Caller
from replicert.auditor.exact.inputs import Inputs
from replicert.exact.histograms import Outcomes
from replicert.problems.base import DiscreteTest
from replicert.problems.paths import Line, line
from replicert.problems.tester import CanonicalRule, Tester

_MOST_OUTCOMES = 150_000
_MOST_LABELS = 30
_POSITIONS = 241


def plot_plan(tester: Tester, path: str | os.PathLike[str]) -> None:
    """Draw acceptance and disagreement from the null to the alternative, as PNG, SVG or PDF.

    The curves come from the exact law where the histograms are few. Otherwise they are simulated,
    and the picture says so. A plan that is too large to simulate is refused.
    """
    picture_format(path)
    along = line(tester.problem)
    curves = _curves(tester, along)
    note = "Curves computed from the exact law of the sample, in floating point."
    if curves.errors is not None:
        note = (
            f"Simulated: {curves.pairs:,} pairs of runs at each dot, with bands of two standard "
            "errors. The proved bounds do not rest on this."
        )
    size = "" if tester.expected_samples == tester.samples else "at most "
    title = f"{tester.problem.name.capitalize()}: the {tester.method} plan, {size}"
    side = " a side" * (tester.problem.domain.sides > 1)
    chart = Chart(along, along.view, f"{title}{tester.samples:,} samples{side}", note)
    chart.claims(tester.rho, tester.delta, "proved")
    for row in (ACCEPTANCE, DISAGREEMENT):
        chart.curve(row, curves)
    chart.save(path)


def _curves(tester: Tester, along: Line) -> Curves:
    problem = tester.problem
    if (
        isinstance(problem, DiscreteTest)
        and isinstance(tester.rule, CanonicalRule)
        and problem.size <= _MOST_LABELS
        and Outcomes(tester.samples, problem.size, problem.domain.sides).count <= _MOST_OUTCOMES
    ):
        inputs = Inputs.of(problem, tester.samples, "counts", None)
        behaviour = Caller(tester.acceptance_from_counts, inputs, None).behaviour()
        return computed(behaviour, along, np.linspace(*along.view, _POSITIONS))
    return simulated(tester, along)
