"""The figures of a sampled audit: what the search saw along the paths that matter."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import groupby
from xml.etree.ElementTree import Element

from scipy.special import betaincinv

from replicert.auditor.page.markup import folded, table
from replicert.auditor.page.plot import Axis, Estimate, Mark, Panel, figure
from replicert.auditor.report import Report, SearchedPath, Tally
from replicert.exact.numbers import shown

# How often an event happened at a point, or None if it has no meaning there, and in how many tries.
Counted = Callable[[Tally], tuple[int | None, int]]

BANDS = (
    "Dots are the shares observed, and bands are 95% Clopper–Pearson intervals, point by point. "
    "They are descriptive: the search chose where to look and when to stop, so a band above a "
    "claim convicts nobody. The verdict rests on fresh runs alone."
)
_TAIL = 0.025
_FIGURES = 3
_NARROW = Fraction(1, 20)
_COLUMNS: dict[str, Counted] = {
    "Acceptance": lambda point: (point.accepts, point.trials),
    "Disagreement": lambda point: (point.disagreements, point.pairs),
    "Wrong answers": lambda point: (point.errors, point.trials),
}


def interval(events: int, tries: int) -> tuple[float, float]:
    """The Clopper–Pearson interval of a share.

    >>> [round(end, 4) for end in interval(0, 10)]
    [0.0, 0.3085]
    """
    low = betaincinv(events, tries - events + 1, _TAIL) if events else 0
    high = betaincinv(events + 1, tries - events, 1 - _TAIL) if events < tries else 1
    return float(low), float(high)


def figures(report: Report) -> Iterator[Element]:
    """The paths that hold a witness, and then the curves that took the most calls."""
    witnessed = {violation.path for violation in report.violations}
    tried = [path for path in report.paths if path.calls]
    tried.sort(key=lambda path: (path.name not in witnessed, len(path.points) == 1, -path.calls))
    for path in tried[:_FIGURES]:
        seen = _close_up(path, [v.position for v in report.violations if v.path == path.name])
        positions = [float(point.position) for point in seen.points]
        axis = Axis(path.axis, min(positions), max(positions), path.logarithmic)
        panels = [panel for panel in _panels(report, seen) if panel.stretches]
        numbers = folded("The numbers", table([path.axis, *_COLUMNS], map(_row, path.points)))
        part = "" if seen is path else " (a close-up of where runs disagreed)"
        yield figure(f"Path: {path.name}{part}", axis, panels, numbers)


def _close_up(path: SearchedPath, witnesses: list[Fraction]) -> SearchedPath:
    """The stretch with the witnesses and the disagreements, if it is a sliver of the path."""
    eventful = witnesses + [point.position for point in path.points if point.disagreements]
    low, high = min(eventful, default=Fraction(0)), max(eventful, default=Fraction(0))
    width, whole = high - low, path.points[-1].position - path.points[0].position
    near = tuple(point for point in path.points if low - width <= point.position <= high + width)
    if path.logarithmic or width > _NARROW * whole or len(near) < 3:
        return path
    return replace(path, points=near)


def _panels(report: Report, path: SearchedPath) -> Iterator[Panel]:
    yield Panel("Acceptance", _stretches(path, _COLUMNS["Acceptance"]))
    for title, claim, symbol, claimed in (
        ("Disagreement", "replicability", "ρ", report.claimed_rho),
        ("Wrong answers", "accuracy", "δ", report.claimed_delta),
    ):
        if claimed is not None:
            marks = [
                Mark(float(v.position), float(v.at_least), f"witness: at least {shown(v.at_least)}")
                for v in report.violations
                if (v.claim, v.path) == (claim, path.name)
            ]
            level = f"claimed {symbol} = {shown(claimed)}", claimed
            yield Panel(title, _stretches(path, _COLUMNS[title]), level, marks)


def _stretches(path: SearchedPath, counted: Counted) -> list[list[Estimate]]:
    """A line breaks where its event has no meaning, as where no accuracy is owed."""
    tallies = [(float(point.position), *counted(point)) for point in path.points]
    tried = (tally for tally in tallies if tally[2])
    stretches = (
        [Estimate(at, k / n, *interval(k, n)) for at, k, n in group if k is not None]
        for _, group in groupby(tried, key=lambda tally: tally[1] is None)
    )
    return [stretch for stretch in stretches if stretch]


def _row(point: Tally) -> list[str]:
    counts = (counted(point) for counted in _COLUMNS.values())
    return [shown(point.position), *("–" if k is None else f"{k:,} of {n:,}" for k, n in counts)]
