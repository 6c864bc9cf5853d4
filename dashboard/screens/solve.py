"""The main page: the question in the sidebar, the answer on top, and the depth in tabs."""

import streamlit as st

from dashboard.answer import show_answer
from dashboard.controls.question import ask, restore
from dashboard.kit.address import recall
from dashboard.kit.text import say, showing_errors
from dashboard.runs import open_runs
from dashboard.tabs import bounds, budget, cascade, components, network, plan, thresholds, what_if
from dashboard.view import View
from lcip_core.problem.errors import InputError

TABS = {
    "Network": network.show,
    "Components": components.show,
    "Bounds": bounds.show,
    "Cascade": cascade.show_dag,
    "Playback": cascade.show_playback,
    "Whom to pay": plan.show,
    "Budget": budget.show,
    "What if": what_if.show,
    "Thresholds": thresholds.show,
}


def show() -> None:
    runs = open_runs()
    arriving = "source" not in st.session_state
    if arriving and runs.results and recall("source", "Sample") == "Upload":
        # A reload empties the upload box, but a run holds its network.
        restore(next(iter(runs.results)))

    stage = st.container()
    with stage:
        for message in runs.errors:
            say(message, "error")
    try:
        with st.sidebar:
            question = ask(stage)
    except InputError as error:
        say("These settings cannot be used.", "answer")
        say(str(error), "error")
        if st.session_state.get("overrides"):
            thresholds.reset_button()
        return
    if question is None:
        return

    view = View(question, runs)
    with stage:
        show_answer(view)
    # Tabs forget their state on another page, so the open one is kept under a key of its own.
    state, chosen = st.session_state, recall("tab", "Network", TABS.__contains__)
    if state.get("_tabs") != chosen:
        state["_tabs"] = chosen
    tabs = st.tabs(list(TABS), key="_tabs", on_change=lambda: state.update(tab=state["_tabs"]))
    for tab, draw in zip(tabs, TABS.values(), strict=True):
        if tab.open:
            with tab, showing_errors():
                draw(view)
