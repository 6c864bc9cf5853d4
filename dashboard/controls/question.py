"""The sidebar as a whole: which instance to solve, and how."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from dashboard.controls.network import MAX_SEED, Source, choose_network, use_saved_network
from dashboard.controls.rules import INCENTIVES, THRESHOLDS, choose_rule, set_rule
from dashboard.kit.address import kept, recall
from dashboard.runs import jobs
from lcip_core.problem.errors import InputError
from lcip_core.problem.instance import Instance
from lcip_core.problem.method_names import METHOD_LABELS
from lcip_core.problem.precision import MAX_TOTAL, counted
from lcip_core.problem.thresholds import default_rule

MAX_SECONDS = 7 * 24 * 3600.0
METHOD_HINTS = (
    "**BC** is branch-and-cut on the paper's model. **BC+** adds the paper's lower bound at every node. "
    "**Hybrid** is LCIP's own method. All three are exact, and each runs on a core of its own."
)


@dataclass(frozen=True)
class Question:
    source: Source
    instance: Instance
    methods: list[str]
    time_limit: float

    @property
    def key(self) -> tuple[str, str]:
        """Tells this instance from all others. The fingerprint alone would overlook labels."""
        return self.source.key, self.instance.fingerprint


def ask(stage: Any) -> Question | None:
    """Draw the sidebar. Without a network, `stage` says what is missing and there is no question."""
    source = choose_network(stage)
    if source is None:
        return None
    alpha = st.slider(
        "Share of people to reach (α)",
        0.0,
        1.0,
        step=0.01,
        **kept("alpha", 1.0, lambda alpha: 0 <= alpha <= 1),
    )
    target = st.empty()
    methods = _methods()
    time_limit = st.number_input(
        "Time limit for each, in seconds",
        0.1,
        MAX_SECONDS,
        step=5.0,
        format="%g",
        **kept("seconds", 30.0, lambda seconds: 0.1 <= seconds <= MAX_SECONDS),
    )
    with st.expander("Incentives and thresholds"):
        settings = _settings(source)
    instance = _instance(source.key, source, alpha, settings)
    target.caption(f"{instance.target:,} of {counted(instance.network.vertex_count)}")
    return Question(source, instance, methods, time_limit)


def restore(run_id: str) -> None:
    """Set the controls to the instance of a saved run."""
    try:
        use_saved_network(run_id)
        instance = jobs().poll(run_id).instance
    except InputError:
        return  # the page says why when it reads the run itself
    set_rule("Incentives", INCENTIVES, instance.incentives)
    set_rule("Thresholds", THRESHOLDS, instance.threshold_rule)
    st.session_state.update(alpha=instance.alpha, seed=instance.seed, overrides=dict(instance.overrides))


def _methods() -> list[str]:
    st.markdown(":small[Methods]", help=METHOD_HINTS)
    with st.container(horizontal=True):
        return [
            method
            for method, label in METHOD_LABELS.items()
            if st.checkbox(label, **kept(method.replace("+", "_plus"), True))
        ]


def _settings(source: Source) -> dict[str, Any]:
    network, sample = source.network, source.sample
    rules = {
        kind: rule for kind, rule in THRESHOLDS.items() if kind != "file" or network.thresholds is not None
    }
    return {
        "incentives": choose_rule("Incentives", INCENTIVES, sample.incentives if sample else "integer"),
        "thresholds": choose_rule("Thresholds", rules, default_rule(network)),
        "seed": st.number_input(
            "Seed",
            0,
            MAX_SEED,
            help="Seeds the paper's threshold rule and the methods' random choices.",
            **kept("seed", 0, lambda seed: 0 <= seed <= MAX_SEED),
        ),
        "overrides": recall("overrides", {}, lambda overrides: _fit(overrides, source)),
    }


def _fit(overrides: dict[str, Any], source: Source) -> bool:
    return overrides.keys() <= set(source.network.names) and all(
        isinstance(value, int | float) and 0 < value <= MAX_TOTAL for value in overrides.values()
    )


@st.cache_resource(max_entries=16, show_spinner=False)
def _instance(key: str, _source: Source, alpha: float, settings: dict[str, Any]) -> Instance:
    return Instance(_source.network, alpha, **settings)
