"""The top of the Solve page: the answer as a sentence, how each method is doing, and the buttons."""

from html import escape

import streamlit as st

from dashboard.controls.question import Question, restore
from dashboard.exports import export_menu
from dashboard.kit.address import is_dark
from dashboard.kit.text import say
from dashboard.runs import Runs, jobs, set_open_runs
from dashboard.view import View
from lcip_core.plots.theme import palette_for
from lcip_core.problem.errors import InputError
from lcip_core.problem.method_names import method_label
from lcip_core.problem.precision import counted
from lcip_core.problem.result import Result
from lcip_core.runs.worker import STOP_GRACE

ENDINGS = {
    "optimal": "proven in",
    "time_limit": "out of time after",
    "stopped": "stopped after",
    "infeasible": "ruled out any plan in",
    "failed": "failed after",
}
TABS_WITH_A_PLAN = ("Network", "Cascade", "Playback", "Whom to pay", "What if")


def show_answer(view: View) -> None:
    with st.container(horizontal=True, wrap=False, gap="medium"):
        with st.container(gap="xsmall"):
            st.fragment(_sentence, run_every=view.runs.poll_every)(view)
        with st.container(horizontal=True, width="content", wrap=False):
            _buttons(view)
    if refusal := st.session_state.pop("_refusal", None):
        say(refusal, "error")
    if view.is_outdated:
        _outdated(view.runs)
    for run in view.runs.results.values():
        if run.status == "failed":
            say(f"{method_label(run.method)} failed. {run.message}", "error")


def _sentence(view: View) -> None:
    runs = view.runs.again()
    if runs.best and not view.runs.best:
        st.rerun()  # the tabs have been waiting for a first plan
    if view.is_outdated or not runs.results:
        _pose(view.question)
        return
    claim, stop, proof = _summary(runs).partition(". ")
    st.html(f'<p class="lcip-answer">{escape(claim)}{stop}<span>{escape(proof)}</span></p>')
    with st.container(horizontal=True, vertical_alignment="center"):
        st.html(f'<div class="lcip-runs">{"".join(map(_status, runs.results.values()))}</div>')
        # Redrawing unasked would cut a playback or an edit short.
        behind = (
            runs.plan_version != view.runs.plan_version and st.session_state.get("tab") in TABS_WITH_A_PLAN
        )
        if behind and st.button("Draw this better plan", type="tertiary", icon=":material/refresh:"):
            st.rerun()


def _pose(question: Question) -> None:
    instance = question.instance
    everybody = instance.network.vertex_count
    whom = "all" if instance.target == everybody > 1 else f"{instance.target:,} of"
    say(f"What is the cheapest way to win over {whom} {counted(everybody)}?", "answer")
    say("Pay a few of them, and word of mouth does the rest. The hard part is to know whom to pay.")


def _summary(runs: Runs) -> str:
    if runs.best:
        return runs.best.summary()
    impossible = (run.summary() for run in runs.results.values() if run.status == "infeasible")
    return next(impossible, "Looking for a first plan…" if runs.running else "No plan was found.")


def _status(run: Result) -> str:
    seconds = f"{run.seconds:,.{2 if run.seconds < 1 else 1}f} s"
    if run.status != "running" and run.seconds < 0.01:
        seconds = "under 0.01 s"
    doing = f"{run.phase}, {seconds}" if run.status == "running" else f"{ENDINGS[run.status]} {seconds}"
    return (
        f'<span class="lcip-run" data-method="{escape(run.method)}" data-status="{run.status}" '
        f'style="--method: {palette_for(is_dark()).method(run.method)}">'
        f"<b>{escape(method_label(run.method))}</b> {escape(doing)}</span>"
    )


def _buttons(view: View) -> None:
    question, runs = view.question, view.runs
    unanswered = view.is_outdated or not runs.results
    if unanswered or not runs.running:
        st.button(
            "Find the cheapest plan" if unanswered else "Solve again",
            key="solve",
            type="primary" if unanswered else "secondary",
            icon=":material/play_arrow:",
            disabled=not question.methods,
            help=None if question.methods else "Tick at least one method.",
            on_click=_solve,
            args=(question,),
        )
    if runs.running:
        st.button("Stop", icon=":material/stop:", on_click=_stop, args=(runs.running,))
    if runs.results and not view.is_outdated:
        export_menu(runs)


def _solve(question: Question) -> None:
    state, instance = st.session_state, question.instance
    # Only what this tab started: the same runs may be open in somebody else's.
    jobs().stop(*state.get("_started", ()))
    try:
        started = jobs().start(instance, question.methods, time_limit=question.time_limit, seed=instance.seed)
    except InputError as error:
        state["_refusal"] = str(error)
        return
    state["_started"] = started
    set_open_runs(started)
    if state.get("tab") == "Network":
        state["tab"] = "Bounds"


def _stop(run_ids: list[str]) -> None:
    jobs().stop(*run_ids)
    jobs().wait(run_ids, STOP_GRACE + 0.2)  # so that this very redraw shows their end


def _outdated(runs: Runs) -> None:
    run_id, run = next(iter(runs.results.items()))
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        say(
            f"The results no longer match the controls. They are for {run.instance.network.title} "
            f"at α = {run.instance.alpha:g}, with the incentives and thresholds of that run.",
            "warning",
        )
        st.button("Go back to them", on_click=restore, args=(run_id,))
        st.button("Put away", on_click=set_open_runs, args=([],), help="They stay in History.")
