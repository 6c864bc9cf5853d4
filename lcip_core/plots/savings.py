"""A plan's cost beside that of simple strategies."""

import math
import textwrap
from collections.abc import Mapping

import plotly.graph_objects as go

from lcip_core.plots.theme import axis, make_figure, message_figure, palette_for
from lcip_core.plots.wording import NO_PLAN, amount, as_text, method_label
from lcip_core.problem.cascade import Cascade
from lcip_core.problem.result import Result


def plot_savings(result: Result, strategies: Mapping[str, Cascade], *, dark: bool = False) -> go.Figure:
    """Draw what the plan costs, what each simple strategy costs, and the share that the plan saves.

    Args:
        result: The run whose plan is compared.
        strategies: Each strategy's cascade on the same instance, by its name.
        dark: Use the colours for a dark page.
    """
    palette = palette_for(dark)
    if result.cost is None:
        return message_figure(NO_PLAN, palette)
    costs = {
        name: cascade.cost
        for name, cascade in strategies.items()
        if cascade.cost is not None and cascade.reaches_target
    }
    rivals = sorted(costs, key=costs.__getitem__)
    shared = {
        "type": "bar",
        "orientation": "h",
        **{"textposition": "outside", "cliponaxis": False, "hoverinfo": "skip", "width": 0.62},
    }
    plan = {
        "name": f"Found by {as_text(method_label(result.method))}",
        **{"x": [result.cost], "y": [0], "text": [f"<b>{amount(result.cost)}</b>"]},
        "marker": {"color": palette.method(result.method), "line": {"width": 0}, "cornerradius": 3},
    }
    simple = {
        "name": "Simple strategies",
        "x": [costs[name] for name in rivals],
        "y": list(range(1, len(rivals) + 1)),
        "text": [f"<b>{amount(costs[name])}</b><br>{_saving(result.cost, costs[name])}" for name in rivals],
        "marker": {"color": palette.idle, "line": {"width": 0}, "cornerradius": 3},
    }
    names = ["<br>".join(map(as_text, textwrap.wrap(name, 24))) for name in ["This plan", *rivals]]
    failed = ", ".join(as_text(name) for name in strategies if name not in costs)
    rows = {"tickvals": list(range(len(names))), "ticktext": names, "ticklabelstandoff": 6}
    return make_figure(
        [shared | plan, shared | simple],
        palette,
        f"Cannot reach the target: {failed}." if failed else "",
        height=130 + 58 * len(names),
        barmode="overlay",
        xaxis=axis(palette, "Cost", range=[0, 1.5 * max([result.cost, *costs.values()]) or 1]),
        yaxis=axis(palette, showgrid=False, autorange="reversed", **rows),
    )


def _saving(plan: float, rival: float) -> str:
    if plan >= rival:
        return "the same" if plan == rival else "cheaper than the plan"
    # Rounded down, so that a plan that costs anything never saves 100%.
    percent = math.floor(round(100 * (rival - plan) / rival, 6))
    return f"the plan saves {percent}%" if percent else "the plan saves under 1%"
