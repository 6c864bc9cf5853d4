"""Runs side by side: their bounds on one chart, and the paper's table."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from dashboard.kit.address import kept
from dashboard.kit.chart import MEDIUM, chart
from dashboard.kit.text import say
from dashboard.runs import Runs
from lcip_core.plots import plot_bounds
from lcip_core.plots.bounds import run_labels
from lcip_core.plots.report import RUN_COLUMNS
from lcip_core.problem.tables import comparison_table

HOW_TO_READ = {
    "bounds": "Solid: the cost of the best plan so far. Dashed: no plan can cost less. Where the two meet, "
    "the plan is proven cheapest. Drag to zoom.",
    "gap": "How much dearer the best plan is than the proven lower bound. At 0% it is proven cheapest.",
}
HEADINGS = {column: heading for column, (heading, _) in RUN_COLUMNS.items()} | {
    "method": "Run",
    "dual_bound": "Lower bound (dual)",
    "cost": "Cost (primal)",
}


def show_comparison(runs: Runs, labels: Sequence[str] | None = None) -> None:
    if not runs.one_instance:
        say("These runs are of different instances, so their costs and bounds cannot be compared.", "warning")
    live = st.container()
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        axes = {
            "y": _either("Show", "y", {"bounds": "Bounds", "gap": "Gap"}),
            "x": _either("Against", "x", {"seconds": "Against time", "nodes": "Against nodes"}),
            "log_x": st.toggle("Log horizontal axis", **kept("log_x", False)),
            "log_y": st.toggle("Log vertical axis", **kept("log_y", False)),
        }
    with live:
        st.fragment(_chart_and_table, run_every=runs.poll_every)(runs, labels, axes)


def _either(label: str, key: str, options: dict[str, str]) -> str | None:
    return st.segmented_control(
        label,
        options,
        format_func=options.__getitem__,
        required=True,
        label_visibility="collapsed",
        **kept(key, next(iter(options)), options.__contains__),
    )


def _chart_and_table(runs: Runs, labels: Sequence[str] | None, axes: dict[str, Any]) -> None:
    runs = runs.again()
    results = list(runs.results.values())
    chart(
        "bounds",
        lambda dark: plot_bounds(results, labels=labels, dark=dark, **axes),
        HOW_TO_READ[axes["y"]],
        subject=(list(runs.results), axes),
        version=(runs.version, labels),
        height=MEDIUM,
    )
    # Plain HTML, unlike the data grid, reads well on a projector and does not flicker as it updates.
    rows = comparison_table(results).assign(method=labels or run_labels(results)).rename(columns=HEADINGS)
    formats = {HEADINGS[column]: shown for column, (_, shown) in RUN_COLUMNS.items()}
    st.html(rows.to_html(index=False, border=0, na_rep="–", formatters=formats, classes="lcip-table"))
