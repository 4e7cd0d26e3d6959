"""The objective against time, a panel for each problem."""

import io
from collections.abc import Mapping
from math import ceil

import matplotlib
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FormatStrFormatter, MaxNLocator, NullFormatter

from benchmarks.runs import Run

_COLOURS = {"hgsa": "#0072b2", "CP-SAT": "#d55e00"}
_COLUMNS = 4
_FIRST_MOMENT = 0.01


def convergence_svg(panels: Mapping[str, Mapping[str, Run | None]], seconds: float) -> bytes:
    """`panels` maps a title to each solver's run. A dot marks a proof of optimality."""
    columns = min(_COLUMNS, len(panels))
    rows = ceil(len(panels) / columns)
    figure = Figure(figsize=(3 * columns, 2.3 * rows + 0.6), layout="constrained")
    for number, (title, runs) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(rows, columns, number, xscale="log")
        axes.set_title(title, fontsize=9, parse_math=False)
        for solver, run in runs.items():
            if run:
                times, values = zip(*run.history, (run.seconds, run.value), strict=True)
                axes.step(times, values, where="post", color=_COLOURS[solver])
                if run.proven:
                    axes.plot(run.seconds, run.value, "o", color=_COLOURS[solver])
        finals = [run.value for run in runs.values() if run]
        ends = [run.seconds for run in runs.values() if run]
        # A poor first schedule would flatten all that follows, so it is left off the top.
        axes.set_ylim(0.98 * min(finals), max(1.25 * min(finals), 1.05 * max(finals), 1))
        axes.set_xlim(min(_FIRST_MOMENT, min(ends) / 3), 1.1 * max(seconds, *ends))
        axes.xaxis.set_major_formatter(FormatStrFormatter("%g"))
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes.tick_params(labelsize=8)
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(alpha=0.25)

    keys = [Line2D([], [], color=colour, label=solver) for solver, colour in _COLOURS.items()]
    keys.append(Line2D([], [], color="grey", marker="o", linestyle="", label="proven optimal"))
    figure.legend(handles=keys, loc="outside upper center", ncols=3, frameon=False, fontsize=9)
    figure.supxlabel("seconds", fontsize=10)
    figure.supylabel("objective value", fontsize=10)
    svg = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "hgsa"}):
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return svg.getvalue()
