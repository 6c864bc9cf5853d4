"""Algorithm 1 made visible: the components, their condensed graph, and what branching does to the bound."""

import math

import pandas as pd
import streamlit as st

from dashboard.kit.address import kept, recall
from dashboard.kit.chart import chart
from dashboard.kit.people import MOST_OPTIONS, caller
from dashboard.kit.text import say
from dashboard.tabs.switches import Switches, show_best_node, show_switches
from dashboard.view import View
from lcip_core.plots import plot_condensation, plot_network
from lcip_core.plots.layout import foremost
from lcip_core.plots.wording import amount
from lcip_core.problem.arrays import Flags
from lcip_core.problem.condensation import Condensation, component_name, condense
from lcip_core.problem.instance import Instance
from lcip_core.problem.network import Network
from lcip_core.problem.precision import counted
from lcip_core.problem.tables import component_table

# The condensed graph needs room for its captions, even if the page then has to scroll.
ROOMY = "clamp(480px, 100vh - 420px, 640px)"
MOST_NAMED = 12
COLUMNS = {
    "component": "Component",
    "size": "People",
    "threshold": "Smallest threshold",
    "incoming": "Incoming weight",
    "share": "Share of the bound",
}


def show(view: View) -> None:
    instance, key = view.question.instance, view.question.key
    switches = Switches.recalled(instance.network)
    whole = _condense(key, instance, Switches())
    condensation = _condense(key, instance, switches)
    opened = recall("component", 0, lambda number: 0 < number <= condensation.count)

    members = (condensation.component == opened - 1) if opened else None
    with st.container():
        say(_verdict(condensation, whole if switches != Switches() else None), "lead")
        if members is not None:
            say(_roll_call(instance.network, opened - 1, members), "note")
    left, right = st.columns([1, 1.3])
    with left:
        chart(
            "components",
            lambda dark: plot_network(condensation, dark=dark),
            "Within a component, influence can travel from anybody to anybody. "
            "Below, switch arcs off and watch components split.",
            subject=view.question.source.key,
            version=(key, switches),
            height=ROOMY,
            on_click=lambda vertex: _open(int(condensation.component[vertex])),
        )
    with right:
        chart(
            "condensation",
            lambda dark: plot_condensation(condensation, component=opened - 1 if opened else None, dark=dark),
            "The condensed graph: each component adds its smallest threshold, less what it receives. "
            "Click one to open it.",
            subject=(key, switches),
            version=opened,
            height=ROOMY,
            on_click=_open,
        )
    show_switches(instance.network, switches, members)
    if not view.is_outdated:
        show_best_node(instance.network, view.runs)
    left, right = st.columns([1.4, 1])
    with left:
        say("All components", "title")
        rows = component_table(condensation)
        st.dataframe(rows, hide_index=True, column_config=COLUMNS)
    with right:
        _members(condensation, opened)


def _open(position: int) -> None:
    st.session_state["component"] = position + 1


def _roll_call(network: Network, position: int, members: Flags) -> str:
    vertices = members.nonzero()[0]
    names = ", ".join(map(caller(network), vertices[:MOST_NAMED]))
    rest = f" and {len(vertices) - MOST_NAMED:,} more, listed below" if len(vertices) > MOST_NAMED else ""
    return f"{component_name(position)} has {counted(len(vertices), 'member')}: {names}{rest}."


def _verdict(condensation: Condensation, whole: Condensation | None) -> str:
    count = counted(condensation.count, "component")
    before = f" With everything on, the bound is {amount(whole.bound)}." if whole else ""
    if math.isinf(condensation.bound):
        too_few = condensation.sizes.sum() < condensation.instance.target
        cause = "Too few people are left to reach the target" if too_few else "No offer is large enough"
        return f"{cause}, so no plan exists here.{before}"
    verdict = f"With {count}, Algorithm 1 shows that no plan costs less than {amount(condensation.bound)}."
    if condensation.is_exact:
        verdict += " There is no cycle, so that is exactly the optimum."
    elif condensation.is_smallest_threshold:
        cause = "there is one component" if condensation.count == 1 else "not everybody has to adopt"
        verdict += f" That is only the price of the smallest threshold, because {cause}."
    return verdict + before


def _members(condensation: Condensation, opened: int) -> None:
    offered = sorted({0, opened, *(foremost(condensation.sizes, MOST_OPTIONS) + 1).tolist()})
    st.selectbox(
        "Open a component",
        offered,
        format_func=lambda number: component_name(number - 1) if number else "None",
        **kept("component", 0),
    )
    if opened:
        instance = condensation.instance
        members = (condensation.component == opened - 1).nonzero()[0]
        rows = {
            "Member": list(map(caller(instance.network), members)),
            "Threshold": instance.thresholds[members],
        }
        st.dataframe(pd.DataFrame(rows), hide_index=True)


@st.cache_resource(max_entries=16, show_spinner="Finding the components…")
def _condense(key: tuple[str, str], _instance: Instance, switches: Switches) -> Condensation:
    network = _instance.network
    arcs = [(network.names[network.tails[arc]], network.names[network.heads[arc]]) for arc in switches.arcs]
    return condense(_instance, [network.names[vertex] for vertex in switches.people], arcs)
