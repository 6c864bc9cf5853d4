"""The server's one queue of jobs, and the runs that a visitor has open."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import streamlit as st

from dashboard.kit.address import recall
from lcip_core.problem.errors import InputError
from lcip_core.problem.result import Result, best_of
from lcip_core.runs.jobs import Jobs

POLL_SECONDS = 0.5


@st.cache_resource(show_spinner=False, on_release=Jobs.close)
def jobs() -> Jobs:
    return Jobs()


@dataclass(frozen=True)
class Runs:
    """Some runs as they stand at one moment."""

    results: dict[str, Result]  # by id
    errors: tuple[str, ...] = ()  # about those that could not be read

    @classmethod
    def load(cls, run_ids: Iterable[str]) -> "Runs":
        results, errors = {}, []
        for run_id in run_ids:
            try:
                results[run_id] = jobs().poll(run_id)
            except InputError as error:
                errors.append(str(error))
        return cls(results, tuple(errors))

    def again(self) -> "Runs":
        """The same runs now. Called from a fragment, it redraws the whole page once one has ended."""
        if not self.running:
            return self
        latest = Runs.load(self.results)
        if latest.running != self.running:
            st.rerun()
        return latest

    @property
    def running(self) -> list[str]:
        return [run_id for run_id, run in self.results.items() if run.status == "running"]

    @property
    def poll_every(self) -> float | None:
        return POLL_SECONDS if self.running else None

    @property
    def version(self) -> tuple[object, ...]:
        """Changes whenever a chart of the bounds would."""
        return tuple((key, run.status, run.seconds, run.phase) for key, run in self.results.items())

    @property
    def one_instance(self) -> bool:
        return len({run.instance.fingerprint for run in self.results.values()}) <= 1

    @cached_property
    def best_id(self) -> str | None:
        """The run with the cheapest plan. Among equals the last, so that a late tie changes no picture."""
        costs = {key: run.cost for key, run in reversed(self.results.items()) if run.cost is not None}
        return min(costs, key=costs.__getitem__, default=None)

    @cached_property
    def best(self) -> Result | None:
        """The cheapest plan, with the best bound that any of the runs has proven."""
        return best_of([self.results[self.best_id], *self.results.values()]) if self.best_id else None

    @property
    def plan_version(self) -> tuple[str | None, float | None]:
        return self.best_id, self.best.cost if self.best else None


def open_runs() -> Runs:
    """The runs of the Solve page. The address names them, so a reload finds them again."""
    runs = Runs.load(filter(None, recall("runs", "").split(",")))
    if not runs.one_instance:
        runs = Runs({}, ("The runs in this address are of different instances. Open them under Compare.",))
    set_open_runs(runs.results)
    return runs


def set_open_runs(run_ids: Iterable[str]) -> None:
    st.session_state["runs"] = ",".join(run_ids)
