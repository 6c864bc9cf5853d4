"""How hard people are to persuade, and a table to change that for single people."""

import pandas as pd
import streamlit as st

from dashboard.kit.chart import chart
from dashboard.kit.people import caller
from dashboard.kit.text import say
from dashboard.view import View
from lcip_core.plots import plot_thresholds
from lcip_core.problem.instance import Instance
from lcip_core.problem.precision import MAX_DECIMALS, MAX_TOTAL, counted


def show(view: View) -> None:
    instance = view.question.instance
    picture, side = st.columns([1.6, 1], gap="medium")
    with picture:
        chart(
            "thresholds",
            lambda dark: plot_thresholds(instance, dark=dark),
            "Each bar counts the people with such a threshold: the further right, the harder to persuade. "
            "The rule behind them is in the sidebar.",
            subject=view.question.key,
        )
    with side:
        _table(instance, f"thresholds {view.question.source.key} {st.session_state.get('_resets', 0)}")
        say("Double-click a threshold to change it. Empty it to go back to the rule.", "quiet")
        if instance.overrides:
            say(f"{counted(len(instance.overrides), 'threshold')} set by hand.")
            reset_button()


def reset_button() -> None:
    def reset() -> None:
        st.session_state.update(overrides={}, _resets=st.session_state.get("_resets", 0) + 1)

    st.button("Undo my thresholds", on_click=reset)


def _table(instance: Instance, key: str) -> None:
    network = instance.network

    def take_edits() -> None:
        edits = st.session_state[key]["edited_rows"]
        wanted = instance.overrides | {
            network.names[int(row)]: edit["threshold"] for row, edit in edits.items()
        }
        st.session_state["overrides"] = {name: value for name, value in wanted.items() if value}
        if not all(wanted.values()):
            # A new table shows the rule's value where this one would keep the empty cell.
            st.session_state["_resets"] = st.session_state.get("_resets", 0) + 1

    rows = {
        "person": list(map(caller(network), range(network.vertex_count))),
        "threshold": instance.thresholds,
        "edited": ["hand" * (name in instance.overrides) for name in network.names],
    }
    st.data_editor(
        pd.DataFrame(rows),
        key=key,
        on_change=take_edits,
        hide_index=True,
        disabled=["person", "edited"],
        column_config={
            "person": "Person",
            "threshold": st.column_config.NumberColumn(
                "Threshold", min_value=10**-MAX_DECIMALS, max_value=MAX_TOTAL
            ),
            "edited": "Set by" if instance.overrides else None,
        },
    )
