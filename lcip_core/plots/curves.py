"""How one run is drawn on the bound chart."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from lcip_core.plots.theme import Trace, legend_key
from lcip_core.plots.wording import amount, as_text
from lcip_core.problem.arrays import Floats, Ints
from lcip_core.problem.result import Result

DASHED = "8px,5px"  # the same at every width, so that coinciding lines keep their gaps


class Curve(NamedTuple):
    """One line of one run. NaN stands for unknown."""

    meaning: str
    dash: str
    values: Floats
    wording: Callable[[float], str] = amount


class Pen(NamedTuple):
    """What tells one run from the others."""

    run: int
    label: str
    colour: str
    symbol: str
    width: float


class Window(NamedTuple):
    """The part of the plane that the chart shows."""

    x: str  # seconds or nodes
    middle: float  # of the horizontal axis
    ceiling: float | None


def draw_curve(curve: Curve, position: Floats, pen: Pen, window: Window, proven: bool) -> list[Trace]:
    """The line, a mark at its end, and a pointer for each value that lies above the chart."""
    values = curve.values
    words = ["" if np.isnan(value) else curve.wording(value) for value in values]
    moment = "%{x:,.3~f} s" if window.x == "seconds" else "node %{x:,}"

    def trace(points: Ints, **style: Any) -> Trace:
        return {
            "type": "scatter",
            "name": f"{pen.label}: {curve.meaning}",
            "x": position[points].tolist(),
            "y": [None if np.isnan(value) else value for value in values[points].tolist()],
            "hovertext": [words[point] for point in points],
            "hovertemplate": f"%{{fullData.name}} %{{hovertext}}<br>at {moment}<extra></extra>",
            **{"legendgroup": str(pen.run), "showlegend": False},
        } | style

    everything = np.arange(len(values))
    stroke = {"color": pen.colour, "width": pen.width, "dash": curve.dash, "shape": "hv"}
    traces = [trace(everything, mode="lines", line=stroke)]
    above = values > (window.ceiling or np.inf)
    if not above[-1]:
        end = {"color": pen.colour, "size": 17 if proven else 9, "symbol": "star" if proven else pen.symbol}
        traces.append(trace(everything[-1:], mode="markers", marker=end, cliponaxis=False))
    if window.ceiling and above.any():
        # A pointer stands where its value ends. At its start, every run's first one would sit on the axis.
        pointers = np.flatnonzero(above & (np.diff(values, append=0) != 0))
        latest = pointers[-1]
        ends = position[np.minimum(pointers + 1, everything[-1])]
        style = {
            "x": ends.tolist(),
            "y": [window.ceiling * (0.97 - 0.05 * (pen.run % 6))] * len(pointers),
            "marker": {"color": pen.colour, "size": 10, "symbol": "triangle-up"},
            "text": [words[point] * int(point == latest) for point in pointers],
            "textposition": "middle left" if ends[-1] > window.middle else "middle right",
            "textfont": {"color": pen.colour, "size": 12},
        }
        traces.append(trace(pointers, mode="markers+text", cliponaxis=False, **style))
    return traces


def run_key(run: Result, pen: Pen) -> Trace:
    """The run's legend entry, which names its phase while it runs, and any early end."""
    state = {"running": run.phase or "running", "optimal": "", "time_limit": ""}.get(run.status, run.status)
    key = legend_key(
        f"<b>{pen.label}</b>" + f" ({as_text(state, 48)})" * bool(state),
        line={"color": pen.colour, "width": 3},
        marker={"color": pen.colour, "size": 9, "symbol": pen.symbol},
    )
    return key | {"legendgroup": str(pen.run)}
