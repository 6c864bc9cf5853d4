"""Any saved runs, side by side."""

from collections.abc import Collection

import streamlit as st

from dashboard.comparison import show_comparison
from dashboard.exports import report_button
from dashboard.kit.address import kept, recall
from dashboard.kit.text import say
from dashboard.runs import Runs, jobs
from lcip_core.runs.entries import RunEntry


def show() -> None:
    say("Compare runs", "answer")
    entries = {entry.id: entry for entry in jobs().store.entries() if entry.status != "damaged"}
    if not entries:
        say("There are no saved runs yet. Solve something, or upload a run file under History.", "note")
        return
    titles = _titles(list(entries.values()))
    _preselect(entries.keys())
    chosen = st.multiselect(
        "Runs to compare",
        titles,
        format_func=titles.__getitem__,
        placeholder="Choose saved runs",
        select_all=False,
        **kept("compare", []),
    )
    runs = Runs.load(chosen)
    for message in runs.errors:
        say(message, "error")
    if runs.results:
        show_comparison(runs, _labels([titles[run_id] for run_id in runs.results]))
        report_button(lambda: list(Runs.load(chosen).results.values()), "comparison")


def _preselect(saved: Collection[str]) -> None:
    """Start from the Solve page's runs, else from the latest two, and leave out what has been deleted."""
    state = st.session_state
    chosen = recall("compare", [], lambda ids: all(isinstance(run_id, str) for run_id in ids))
    wanted, solved = chosen, recall("runs", "")
    # Only once for each solve, so that a choice made by hand lasts.
    if state.get("_compared", solved if chosen else None) != solved:
        wanted = solved.split(",") if solved else list(saved)[:2]
    state["_compared"] = solved
    if (wanted := [run_id for run_id in wanted if run_id in saved]) != chosen:
        state["compare"] = wanted


def _titles(entries: list[RunEntry]) -> dict[str, str]:
    """Numbered from the oldest, because names may repeat."""
    return {entry.id: f"#{len(entries) - place} {entry.name}" for place, entry in enumerate(entries)}


def _labels(titles: list[str]) -> list[str]:
    """The titles without the parts that all of them share, such as the network."""
    numbers, names = zip(*(title.split(" ", 1) for title in titles), strict=True)
    parts = [name.split(", ") for name in names]
    shared = set.intersection(*(set(own[:-1]) for own in parts))
    short = (", ".join(part for part in own if part not in shared) or own[-1] for own in parts)
    return [f"{number} {name}" for number, name in zip(numbers, short, strict=True)]
