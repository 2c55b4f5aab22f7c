"""The two-panel chart of acceptance and disagreement, and its file."""

import io
import os
import warnings
from fractions import Fraction
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from replicert.auditor.curves import Curves
from replicert.errors import InputError, quoted
from replicert.exact.numbers import shown
from replicert.files.output import write_whole
from replicert.problems.paths import Line

ACCEPTANCE, DISAGREEMENT = 0, 1
_BLUE, _RED, _GREY, _INK, _SHADE = "#1f66a8", "#c8372d", "#9aa3ad", "#30363d", "#eef1f4"
# Without a date, the same picture is the same file.
_METADATA = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def picture_format(path: str | os.PathLike[str]) -> str:
    """The format that a file's name asks for. Call it first, to refuse a name before the work."""
    ending = Path(path).suffix.lower().removeprefix(".")
    if ending not in _METADATA:
        raise InputError(
            f"The plot is {quoted(os.fspath(path), 200)}, but must end in .png, .svg or .pdf."
        )
    return ending


class Chart:
    """Acceptance above and disagreement below, against the position on a line."""

    def __init__(self, line: Line, view: tuple[float, float], title: str, note: str) -> None:
        if not view[0] < view[1]:
            raise InputError("The null and the alternative are too close together to plot.")
        self._line, self._view = line, view
        self._figure = Figure(
            figsize=(8, 5.8), dpi=150, layout=ConstrainedLayoutEngine(w_pad=0.1, h_pad=0.06)
        )
        self._panels: list[Axes] = list(self._figure.subplots(2, sharex=True))
        self._figure.suptitle(
            title, x=0.012, ha="left", weight="bold", color=_INK, parse_math=False
        )
        self._figure.supxlabel(note, x=0.012, ha="left", size=8, color="#59636e")
        answer = "accepting" if line.answer is True else f"choosing {quoted(line.answer, 16)}"
        for panel, name in zip(self._panels, (f"chance of {answer}", "disagreement"), strict=True):
            panel.set_ylabel(name, color=_INK, parse_math=False)
            panel.spines[["top", "right"]].set_visible(False)
            panel.spines[["left", "bottom"]].set_color(_GREY)
            panel.tick_params(color=_GREY, labelcolor=_INK, labelsize=9)
        margin = (view[1] - view[0]) / 60
        self._panels[ACCEPTANCE].set(xlim=(view[0] - margin, view[1] + margin), ylim=(-0.04, 1.05))
        self._panels[DISAGREEMENT].set_xlabel(line.axis, color=_INK, parse_math=False)

    def claims(self, rho: Fraction, delta: Fraction, standing: str) -> None:
        """Mark the null, the alternative, and what is `standing`: "claimed" or "proved"."""
        top, bottom = self._panels
        bottom.axhline(float(rho), color=_INK, ls="--", lw=1, label=f"{standing} ρ = {shown(rho)}")
        if self._line.edges is None:
            return
        (null, begins), (left, right) = self._line.edges, top.get_xlim()
        reach = (right - left) / 25
        top.hlines(
            [float(1 - delta), float(delta)],
            [null - reach, begins],
            [null + reach, max(right, begins)],
            colors=_INK,
            linestyles="--",
            lw=1,
            label=f"{standing} δ = {shown(delta)}",
        )
        for panel in self._panels:
            panel.axvline(null, color=_GREY, lw=1, zorder=0)
            panel.axvspan(begins, max(right, begins), color=_SHADE, lw=0, zorder=0)
        names = {"null": null} | ({"alternative": (begins + right) / 2} if begins < right else {})
        for name, position in names.items():
            where = top.get_xaxis_transform()
            top.text(position, 1.02, name, transform=where, ha="center", size=9, color=_INK)

    def curve(
        self, row: int, curves: Curves, label: str | None = None, faint: bool = False
    ) -> None:
        panel, x, y = self._panels[row], curves.positions, curves.values[row]
        marker = "" if curves.errors is None else "."
        panel.plot(
            x,
            y,
            color=_GREY if faint else _BLUE,
            lw=1.2 if faint else 2,
            marker=marker,
            label=label,
        )
        if curves.errors is not None:
            low, high = ((y + sign * 2 * curves.errors[row]).clip(0, 1) for sign in (-1, 1))
            panel.fill_between(x, low, high, color=_BLUE, alpha=0.15, lw=0)

    def mark(self, row: int, position: float, value: float, label: str, alarming: bool) -> None:
        colour, marker = (_RED, "X") if alarming else (_INK, "o")
        self._panels[row].plot(
            position,
            value,
            marker,
            color=colour,
            mec="white",
            ms=10 if alarming else 8,
            label=label,
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the file whole, or not at all."""
        kind, data = picture_format(path), io.BytesIO()
        bottom = self._panels[DISAGREEMENT]
        height = 1.4 * max(bottom.dataLim.ymax, 1e-300)
        bottom.set_ylim(-0.03 * height, height)
        for columns, panel in enumerate(self._panels, 1):
            if panel.get_legend_handles_labels()[0]:
                legend = panel.legend(
                    loc="upper right", ncols=columns, fontsize=8.5, labelcolor=_INK
                )
                legend.get_frame().set(linewidth=0.6, edgecolor=_GREY, alpha=0.95)
        with warnings.catch_warnings():
            # A hypothesis may be named in a script that the font lacks; a box will do.
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
            self._figure.savefig(data, format=kind, metadata=_METADATA[kind])
        write_whole(path, data.getvalue())
