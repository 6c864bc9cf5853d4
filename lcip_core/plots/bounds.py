"""The race between the best plan and the proven bound."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
import plotly.graph_objects as go

from lcip_core.plots.theme import Palette, Trace, axis, legend_key, make_figure, message_figure, palette_for
from lcip_core.plots.wording import amount, as_text, method_label
from lcip_core.problem.arrays import Floats, Ints
from lcip_core.problem.errors import InputError
from lcip_core.problem.result import Result, TracePoint, relative_gap

MAX_POINTS = 400
HEADROOM = 2.5  # the chart ends at this multiple of the best final value
SYMBOLS = ("circle", "square", "diamond", "triangle-down", "cross", "x", "pentagon", "hourglass")


class Curve(NamedTuple):
    """One line of one run. NaN stands for unknown."""

    meaning: str
    dash: str
    values: Floats


def plot_bounds(
    results: Result | Sequence[Result],
    *,
    x: Literal["seconds", "nodes"] = "seconds",
    y: Literal["bounds", "gap"] = "bounds",
    log_x: bool = False,
    log_y: bool = False,
    labels: Sequence[str] | None = None,
    dark: bool = False,
) -> go.Figure:
    """Draw each run's best cost (solid) and dual bound (dashed), or the gap between them.

    Args:
        results: Finished or running; the legend names the phase of a running one.
        x: Measure progress in `seconds` or in branch-and-bound `nodes`.
        y: Show both `bounds`, or their `gap` in percent.
        log_x: Use a logarithmic horizontal axis.
        log_y: Use a logarithmic vertical axis. A linear one cuts off early values that would flatten it.
        labels: A name for each run. By default its method, numbered if that appears twice.
        dark: Use the colours for a dark page.
    """
    results = [results] if isinstance(results, Result) else list(results)
    if x not in ("seconds", "nodes") or y not in ("bounds", "gap"):
        raise InputError(f"Cannot plot {y!r} against {x!r}; expected bounds or gap against seconds or nodes.")
    if labels is not None and len(labels) != len(results):
        raise InputError(f"There are {len(labels)} labels for {len(results)} runs.")
    palette = palette_for(dark)
    if not results:
        return message_figure("There is no run to show.", palette)

    points = [_thinned(run, x) for run in results]
    curves = [_curves(trace, y) for trace in points]
    ceiling = None if log_y else _ceiling(curves, y)
    positions = [np.array([getattr(point, x) for point in trace], float) for trace in points]
    if log_x:
        # Zero has no place on a log axis, so what was known from the start is drawn from its left end.
        everywhere = np.concatenate(positions)
        earliest = 1 if x == "nodes" else max(everywhere[everywhere > 0].min(initial=1), 1e-3)
        positions = [np.maximum(position, earliest) for position in positions]

    traces = []
    for index, (run, label) in enumerate(zip(results, labels or run_labels(results), strict=True)):
        repeat = sum(earlier.method == run.method for earlier in results[:index])
        style = _Style(index, as_text(label, 40), palette.method(run.method), SYMBOLS[repeat % len(SYMBOLS)])
        traces += _run_traces(run, positions[index], curves[index], style, x, ceiling, log_y, palette)
    traces += _keys(results, y, palette)

    unit = "%" if y == "gap" else ""
    x_title = "Seconds" if x == "seconds" else "Branch-and-bound nodes"
    y_title = "Gap between plan and bound" if unit else "Cost"
    # Clipping the automatic range, unlike fixing the range, lets a reader's zoom outlast new data.
    y_axis = _scale(log_y) | {"ticksuffix": unit, "autorangeoptions": {"clipmax": ceiling}}
    return make_figure(
        traces,
        palette,
        f"Values above {amount(ceiling)}{unit} are cut off; a log axis shows them." if ceiling else "",
        xaxis=axis(palette, x_title, showline=True, **_scale(log_x)),
        yaxis=axis(palette, y_title, **y_axis),
        uirevision=f"{x} {y} {log_x} {log_y}",
    )


def run_labels(results: Sequence[Result]) -> list[str]:
    """Each run's method, with a number where a method ran more than once."""
    total = Counter(run.method for run in results)
    seen: Counter[str] = Counter()
    labels = []
    for run in results:
        seen[run.method] += 1
        labels.append(method_label(run.method) + (f", run {seen[run.method]}" * (total[run.method] > 1)))
    return labels


class _Style(NamedTuple):
    run: int
    label: str
    colour: str
    symbol: str


def _scale(log: bool) -> dict[str, Any]:
    if log:
        return {"type": "log", "minorloglabels": "complete"}
    return {"type": "linear", "rangemode": "tozero"}


def _thinned(run: Result, x: str) -> list[TracePoint]:
    """Enough of the trace to look the same on a linear and on a log axis."""
    trace = run.trace or (TracePoint(run.seconds, run.dual_bound, run.cost, run.nodes),)
    if len(trace) <= MAX_POINTS:
        return list(trace)
    position = np.array([getattr(point, x) for point in trace], float)
    shares = np.concatenate([np.linspace(0, 1, MAX_POINTS // 2), np.geomspace(1e-5, 1, MAX_POINTS // 2 - 3)])
    latest: Ints = np.searchsorted(position, shares * position[-1], side="right") - 1
    return [trace[index] for index in np.unique([0, 1, len(trace) - 1, *np.maximum(latest, 0)])]


def _curves(trace: list[TracePoint], y: str) -> list[Curve]:
    if y == "gap":
        gaps = np.array([relative_gap(point.dual_bound, point.cost) for point in trace], float)
        return [Curve("gap", "solid", 100 * gaps)]
    return [
        Curve("best plan", "solid", np.array([point.cost for point in trace], float)),
        Curve("lower bound", "dash", np.array([point.dual_bound for point in trace], float)),
    ]


def _ceiling(curves: list[list[Curve]], y: str) -> float | None:
    """Where to cut the chart off so that its interesting part has room, or None if everything fits."""
    finals = np.array([[curve.values[-1] for curve in run] for run in curves])
    known = finals[:, 0][np.isfinite(finals[:, 0])]
    if not len(known):
        return None
    if y == "gap":
        ceiling = max(100, 1.5 * known.max())
    else:
        ceiling = max(HEADROOM * known.min(), 1.5 * np.nan_to_num(finals[:, 1]).max())
    ceiling = float(f"{ceiling:.2g}")
    return ceiling if ceiling and any((run[0].values > ceiling).any() for run in curves) else None


def _run_traces(
    run: Result,
    position: Floats,
    curves: list[Curve],
    style: _Style,
    x: str,
    ceiling: float | None,
    log_y: bool,
    palette: Palette,
) -> list[Trace]:
    shared = {"type": "scatter", "legendgroup": str(style.run), "showlegend": False}
    moment = "%{x:,.3~f} s" if x == "seconds" else "node %{x:,}"
    traces = []
    for meaning, dash, values in curves:
        values = np.where(values > 0, values, np.nan) if log_y else values
        number = "%{y:,.1f}%" if meaning == "gap" else "%{y:,}"
        line = shared | {
            "name": f"{style.label}: {meaning}",
            "hovertemplate": f"%{{fullData.name}} {number}<br>at {moment}<extra></extra>",
        }
        stroke = {"color": style.colour, "width": 2.5, "dash": dash, "shape": "hv"}
        traces.append(line | {"x": position.tolist(), "y": _listed(values), "mode": "lines", "line": stroke})
        marker = {"color": style.colour, "size": 9, "symbol": style.symbol}
        end = line | {"x": [position[-1]], "y": _listed(values[-1:]), "mode": "markers", "marker": marker}
        if ceiling and values[-1] > ceiling:
            end |= {
                "y": [ceiling * (0.97 - 0.07 * style.run)],
                "mode": "markers+text",
                "marker": marker | {"symbol": "triangle-up", "size": 12},
                "text": [f"{style.label}: {meaning} {amount(values[-1])}, off the chart "],
                "textposition": "middle left",
                "textfont": {"color": style.colour},
                **{"hovertemplate": None, "hoverinfo": "skip"},
            }
        elif run.status == "optimal":
            rim = {"color": palette.paper, "width": 1}
            end |= {"marker": marker | {"symbol": "star", "size": 17, "line": rim}, "cliponaxis": False}
        traces.append(end | {"zorder": 1})
    key = legend_key(
        style.label + _state(run),
        line={"color": style.colour, "width": 2.5},
        marker={"color": style.colour, "size": 9, "symbol": style.symbol},
    )
    return [*traces, key | {"legendgroup": str(style.run)}]


def _listed(values: Floats) -> list[float | None]:
    return [None if np.isnan(value) else value for value in values.tolist()]


def _state(run: Result) -> str:
    if run.status == "running":
        return f" ({as_text(run.phase or 'running', 48)})"
    return f" ({run.status})" if run.status in ("stopped", "failed", "infeasible") else ""


def _keys(results: list[Result], y: str, palette: Palette) -> list[Trace]:
    keys = []
    if y == "bounds":
        keys.append(legend_key("Best plan so far (primal)", line={"color": palette.muted, "width": 2}))
        dashed = {"color": palette.muted, "width": 2, "dash": "dash"}
        keys.append(legend_key("No plan is cheaper (dual)", line=dashed))
    if any(run.status == "optimal" for run in results):
        keys.append(legend_key("Proven best", marker={"color": palette.muted, "size": 13, "symbol": "star"}))
    return keys
