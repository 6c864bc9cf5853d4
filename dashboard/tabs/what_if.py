"""Change the incentives by hand, and see at once how far the cascade gets."""

from dataclasses import dataclass, field
from secrets import token_hex

import pandas as pd
import streamlit as st

from dashboard.kit.chart import chart
from dashboard.kit.people import caller
from dashboard.kit.text import say
from dashboard.view import View
from lcip_core.plots import plot_network
from lcip_core.plots.wording import amount
from lcip_core.problem.cascade import Cascade, simulate
from lcip_core.problem.instance import Instance
from lcip_core.problem.precision import MAX_TOTAL, counted


@dataclass
class Draft:
    """A plan being edited. The table lists everybody, those paid at the start first."""

    origin: object
    instance: Instance
    incentives: dict[str, float]
    order: list[int]
    table_key: str = field(default_factory=token_hex)

    def take_edits(self) -> None:
        names = self.instance.network.names
        for row, cells in st.session_state[self.table_key]["edited_rows"].items():
            self.incentives[names[self.order[int(row)]]] = cells["incentive"] or 0.0

    def toggle(self, vertex: int) -> None:
        if 0 <= vertex < len(self.order):
            name = self.instance.network.names[vertex]
            self.incentives[name] = (
                0.0 if self.incentives.get(name) else float(self.instance.thresholds[vertex])
            )
            self.table_key = token_hex()  # a new table, or its remembered edits would undo the click

    def clear(self) -> None:
        self.incentives, self.table_key = {}, token_hex()


def show(view: View) -> None:
    draft = _draft(view)
    picture, side = st.columns([1.9, 1], gap="medium")
    with side:
        _table(draft)
        with st.container(horizontal=True):
            if view.runs.best and not view.is_outdated:
                st.button("Back to the best plan", on_click=st.session_state.pop, args=("_draft", None))
            st.button("Pay nobody", on_click=draft.clear)
    cascade = simulate(draft.instance, draft.incentives)
    with picture:
        say(_outcome(cascade), "title")
        chart(
            "what-if",
            lambda dark: plot_network(cascade, dark=dark),
            "Click a person to pay them in full, or to take their incentive away. Grey is not reached.",
            subject=view.question.source.key,
            version=(view.question.key, hash(cascade.amounts.tobytes())),
            on_click=draft.toggle,
        )


def _draft(view: View) -> Draft:
    plan = None if view.is_outdated else view.runs.best
    origin = (view.question.key, plan and view.runs.plan_version)
    draft = st.session_state.get("_draft")
    if draft is None or draft.origin != origin:
        instance, incentives = view.question.instance, dict(plan.incentives) if plan else {}
        names = instance.network.names
        order = sorted(range(len(names)), key=lambda vertex: -incentives.get(names[vertex], 0))
        draft = st.session_state["_draft"] = Draft(origin, instance, incentives, order)
    return draft


def _table(draft: Draft) -> None:
    network = draft.instance.network
    rows = {
        "person": list(map(caller(network), draft.order)),
        "threshold": draft.instance.thresholds[draft.order],
        "incentive": [float(draft.incentives.get(network.names[vertex], 0)) for vertex in draft.order],
    }
    st.data_editor(
        pd.DataFrame(rows),
        key=draft.table_key,
        on_change=draft.take_edits,
        hide_index=True,
        disabled=["person", "threshold"],
        column_config={
            "person": "Person",
            "threshold": "Threshold",
            "incentive": st.column_config.NumberColumn("Incentive", min_value=0, max_value=MAX_TOTAL),
        },
    )
    say("Double-click an incentive to change it.", "quiet")


def _outcome(cascade: Cascade) -> str:
    instance = cascade.instance
    reach = f"reaches {cascade.active_count:,} of {counted(instance.network.vertex_count)}"
    short = instance.target - cascade.active_count
    verdict = "which meets the target" if short <= 0 else f"{short:,} short of the target"
    if cascade.cost is None:
        return f"This {reach}, {verdict}, but it pays somebody more than the largest offer."
    return f"Spending {amount(cascade.cost)} {reach}, {verdict}."
