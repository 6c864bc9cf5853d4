"""The network, with the plan on it once there is one."""

import streamlit as st

from dashboard.kit.chart import chart
from dashboard.kit.text import say
from dashboard.tabs.person import choose_by_click, chosen_person, show_person
from dashboard.view import View
from lcip_core.plots import plot_network
from lcip_core.problem.precision import counted


def show(view: View) -> None:
    instance = view.question.instance
    network = instance.network
    plan = None if view.is_outdated else view.runs.best
    version = (view.question.key, plan and view.runs.plan_version)
    person = chosen_person(network)
    picture, side = st.columns([1.9, 1], gap="medium")
    with picture:
        chart(
            "network",
            lambda dark: plot_network(plan or instance, person=person, dark=dark),
            "Diamonds are paid; circles are persuaded for free, shaded by round. Click anybody to see why."
            if plan
            else "Each dot is a person, and each arrow points at somebody whom they influence.",
            subject=view.question.source.key,
            version=(version, person),
            on_click=choose_by_click(network),
        )
    with side:
        show_person(instance, plan, version)
        if person is None:
            say(network.title, "title")
            say(f"{counted(network.vertex_count)}, joined by {counted(network.arc_count, 'arc')}.")
            say(
                "A person adopts once their incentive and the influence of those who adopted before them "
                "reach their threshold."
            )
            # An upload's own notes stand beside the upload box.
            for note in instance.notes[len(network.notes) * (st.session_state["source"] == "Upload") :]:
                say(note, "quiet")
