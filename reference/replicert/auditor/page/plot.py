"""Plots in inline SVG. Places are percentages, so the text keeps its size on any screen."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple
from xml.etree.ElementTree import Element

from matplotlib.ticker import MaxNLocator

from replicert.auditor.page.markup import Child, tag


class Estimate(NamedTuple):
    """A chance at a position. `low` and `high` equal `value` if it was computed, not sampled."""

    position: float
    value: float
    low: float
    high: float


class Mark(NamedTuple):
    position: float
    value: float
    label: str
    alarming: bool = True


@dataclass(frozen=True)
class Axis:
    """Positions from `start` to `end`, which are positive if the axis is `logarithmic`."""

    name: str
    start: float
    end: float
    logarithmic: bool = False

    def place(self, position: float) -> float:
        scale = math.log if self.logarithmic else float
        width = scale(self.end) - scale(self.start)
        return 100 * (scale(position) - scale(self.start)) / width if width else 50

    def ticks(self) -> list[float]:
        if self.start == self.end:
            return [self.start]
        if not self.logarithmic:
            return _ticks(self.start, self.end)
        powers = _ticks(math.log10(self.start), math.log10(self.end), integer=True)
        return [10.0**power for power in powers] or [self.start, self.end]


@dataclass(frozen=True)
class Panel:
    """One chance along an axis. Each of `stretches` is drawn as a line of its own."""

    title: str
    stretches: Sequence[Sequence[Estimate]]
    claim: tuple[str, Fraction] | None = None
    marks: Sequence[Mark] = ()

    @property
    def top(self) -> float:
        """The height shown. It holds the lowest band, but not a share from a few runs."""
        if self.claim is None:
            return 1
        firm = [min(e.value, 2 * e.low) for stretch in self.stretches for e in stretch]
        firm.append(min((e.high for stretch in self.stretches for e in stretch), default=0))
        heights = [1.6 * float(self.claim[1]), *firm, *(mark.value for mark in self.marks), 1e-12]
        return min(1, 1.25 * max(heights))


def figure(heading: str, axis: Axis, panels: Sequence[Panel], *more: Child) -> Element:
    """Panels side by side, or one above another on a narrow screen."""
    drawn = tag("div", *(_panel(panel, axis) for panel in panels), class_="panels")
    return tag("figure", tag("figcaption", heading), drawn, *more)


def _ticks(start: float, end: float, integer: bool = False) -> list[float]:
    values = MaxNLocator(5, steps=[1, 2, 5, 10], integer=integer).tick_values(start, end)
    room = (end - start) * 1e-9
    return [float(value) for value in values if start - room <= value <= end + room]


def _percent(place: float) -> str:
    return f"{place:.2f}%"


def _panel(panel: Panel, axis: Axis) -> Element:
    canvas = _Canvas(axis, panel.top)
    shapes = [*canvas.grid(), *(s for stretch in panel.stretches for s in canvas.curve(stretch))]
    keys = []
    if panel.claim:
        shapes.append(canvas.level(float(panel.claim[1]), "claim"))
        keys.append(tag("li", panel.claim[0], class_="key-claim"))
    for mark in panel.marks:
        kind = "witness" if mark.alarming else "worst"
        shapes.append(canvas.dot(mark.position, mark.value, 6, kind))
        keys.append(tag("li", mark.label, class_=f"key-{kind}"))
    return tag(
        "div",
        tag("h4", panel.title),
        tag("div", tag("svg", *shapes, role="img", aria_label=f"{panel.title}, by {axis.name}")),
        tag("p", axis.name + " (logarithmic)" * axis.logarithmic, class_="axis"),
        tag("ul", *keys, class_="keys") if keys else None,
        class_="panel",
    )


@dataclass(frozen=True)
class _Canvas:
    axis: Axis
    top: float

    def _depth(self, value: float) -> float:
        return 100 * (1 - value / self.top)

    def grid(self) -> Iterator[Element]:
        for value in _ticks(0, self.top):
            yield self.level(value, "grid")
            yield tag("text", f"{value:.3g}", x=-8, y=_percent(self._depth(value)), class_="up")
        for position in self.axis.ticks():
            x = _percent(self.axis.place(position))
            yield tag("line", x1=x, x2=x, y1=0, y2="100%", class_="grid")
            yield tag("text", f"{position:.6g}", x=x, y="100%", dy=18, class_="along")

    def level(self, value: float, kind: str) -> Element:
        y = _percent(self._depth(value))
        return tag("line", x1=0, x2="100%", y1=y, y2=y, class_=kind)

    def dot(self, position: float, value: float, radius: float, kind: str) -> Element:
        x, y = _percent(self.axis.place(position)), _percent(self._depth(min(value, self.top)))
        return tag("circle", cx=x, cy=y, r=radius, class_=kind)

    def curve(self, estimates: Sequence[Estimate]) -> Iterator[Element]:
        sampled = [e for e in estimates if e.low < e.high]
        outline = [(e.position, e.high) for e in sampled]
        outline += [(e.position, e.low) for e in reversed(sampled)]
        line = [(e.position, e.value) for e in estimates]
        band = tag(
            "polygon", points=self._points(outline), class_="band" + " lone" * (len(line) == 1)
        )
        yield tag(
            "svg",
            band if sampled else None,
            tag("polyline", points=self._points(line), class_="curve"),
            viewBox="0 0 100 100",
            preserveAspectRatio="none",
        )
        yield from (
            self.dot(e.position, e.value, 2, "tried") for e in sampled if e.value <= self.top
        )

    def _points(self, pairs: Sequence[tuple[float, float]]) -> str:
        return " ".join(f"{self.axis.place(x):.2f},{max(self._depth(y), 0):.2f}" for x, y in pairs)
