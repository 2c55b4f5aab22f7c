"""The picture of an exact audit."""

import os

import numpy as np

from replicert.auditor.charts import ACCEPTANCE, DISAGREEMENT, Chart, picture_format
from replicert.auditor.curves import Curves, computed
from replicert.auditor.exact.report import ExactReport, Worst
from replicert.exact.behaviour import Behaviour
from replicert.problems.paths import Line, line

_POSITIONS = 301


def draw(report: ExactReport, behaviour: Behaviour, path: str | os.PathLike[str]) -> None:
    """Each panel follows the problem's usual path, and the line through its worst distribution."""
    picture_format(path)
    usual = line(report.problem)
    worsts = (report.null_error, report.alternative_error, report.disagreement)
    placed = [(worst, *usual.through(worst.witness)) for worst in worsts if worst.witness]
    marks = [position for _, _, position in placed]
    margin = (usual.view[1] - usual.view[0]) / 10
    low = max(min(usual.view[0], min(marks) - margin), 0)
    high = max(usual.view[1], *(min(at + margin, along.end) for _, along, at in placed))

    def curves(along: Line) -> Curves:
        end = min(high, along.end)
        positions = np.union1d(np.linspace(low, end, _POSITIONS), np.clip(marks, low, end))
        return computed(behaviour, along, positions)

    samples = behaviour.outcomes.samples
    title = (
        f"{report.problem.name.capitalize()}: exact audit of {samples:,} samples, {report.verdict}"
    )
    note = (
        "Curves computed from the exact law, in floating point. The verdict does not rest on them."
    )
    chart = Chart(usual, (low, high), title, note)
    chart.claims(report.disagreement.allowed, report.null_error.allowed, "claimed")
    turned = {
        _row(worst): along
        for worst, along, _ in placed
        if worst.region != "null" and along != usual
    }
    common = curves(usual)
    for row in (ACCEPTANCE, DISAGREEMENT):
        if row in turned:
            chart.curve(row, common, "along an even departure", faint=True)
            chart.curve(row, curves(turned[row]), "along the line through the worst")
        else:
            chart.curve(row, common)
    for worst, _, position in placed:
        value = float(worst.bounds.lower)
        label = f"{'witness' if worst.is_violated else 'worst found'}: {worst.name} {value:.4g}"
        height = 1 - value if worst.region == "null" else value
        chart.mark(_row(worst), position, height, label, worst.is_violated)
    chart.save(path)


def _row(worst: Worst) -> int:
    return DISAGREEMENT if worst.region is None else ACCEPTANCE
