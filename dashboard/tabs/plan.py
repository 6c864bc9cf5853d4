"""Whom to pay, and what that saves over rules of thumb."""

import streamlit as st

from dashboard.exports import download
from dashboard.kit.chart import chart
from dashboard.kit.text import say
from dashboard.view import View
from lcip_core.methods.baselines import simple_strategies
from lcip_core.plots import plot_savings
from lcip_core.plots.report import PLAN_COLUMNS
from lcip_core.problem.result import Result
from lcip_core.problem.tables import plan_table
from lcip_core.runs.exports import plan_csv

COLUMNS = {column: heading for column, (heading, _) in PLAN_COLUMNS.items()}


def show(view: View) -> None:
    if not (plan := view.plan_or_hint("whom to pay and how much")):
        return
    payments, savings = st.columns([1.2, 1], gap="large")
    with payments:
        say("Whom to pay", "title")
        show_payments(plan)
    with savings:
        say("What it saves", "title")
        chart(
            "savings",
            lambda dark: plot_savings(plan, simple_strategies(plan.instance), dark=dark),
            "Each bar is the cost of reaching the same target on the same network. Shorter is cheaper.",
            subject=view.runs.plan_version,
            height=None,
        )


def show_payments(plan: Result) -> None:
    rows = plan_table(plan)
    st.dataframe(rows, hide_index=True, column_config=COLUMNS)
    say("Click a heading to sort. Incentive and influence from others together reach the threshold.", "quiet")
    download("Download the table (CSV)", lambda: plan_csv(plan), plan.instance.network.title, "plan.csv")
