"""Where the network comes from: a sample, an upload, a generator or a saved run."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import streamlit as st

from dashboard.controls.upload import has_upload, uploaded_network
from dashboard.kit.address import forget, kept, recall
from dashboard.kit.text import say
from dashboard.runs import jobs
from lcip_core.formats.catalogue import DEFAULT_SAMPLE, PUBLISHED, SAMPLES, Sample, find_sample
from lcip_core.formats.downloads import DOWNLOADS, Download
from lcip_core.formats.generators import GENERATORS, Parameter, generate
from lcip_core.formats.reader import read_network
from lcip_core.problem.errors import InputError
from lcip_core.problem.network import Network

SOURCES = ("Sample", "Upload", "Generate")
SAVED = "run:"
ANY_FILE = "published"
MAX_SEED = 2**53 - 1  # the largest whole number that a browser holds exactly
# What was chosen for one network, and would be wrong for the next.
PER_NETWORK = ("alpha", "incentives", "step", "menu", "thresholds", "overrides", "person", "budget")
PER_GRAPH = ("component", "off", "cut")


@dataclass(frozen=True)
class Source:
    key: str  # tells this network from all others, for the caches
    network: Network
    sample: Sample | None = None


def choose_network(stage: Any) -> Source | None:
    """Draw the controls. While there is no network, `stage` (the main area) says what is missing."""
    kind = st.segmented_control(
        "Network",
        SOURCES,
        required=True,
        width="stretch",
        on_change=_start_afresh,
        **kept("source", SOURCES[0], SOURCES.__contains__),
    )
    if kind == "Generate":
        return _generated()
    if kind == "Sample":
        return _named(stage)
    if upload := uploaded_network(_start_afresh):
        return Source(*upload)
    with stage:
        say("The file could not be read yet." if has_upload() else "Bring your own network.", "answer")
        say(
            "The message under the upload box says why, and the options there can settle it."
            if has_upload()
            else "Drop a file in the box on the left. The simplest is a table with a row for each tie: "
            "who influences, who is influenced and, if you like, how strongly.",
            "lead",
        )
        st.code("source,target,weight\nAda,Ben,3\nBen,Cleo,2\nCleo,Ada,1", language=None, width=360)
    return None


def use_saved_network(run_id: str) -> None:
    """Point the controls at the network inside a run file, or at the sample that it came from."""
    _start_afresh()
    network = jobs().poll(run_id).instance.network
    samples = (sample for sample in (SAMPLES | PUBLISHED).values() if sample.title == network.title)
    same = (sample.name for sample in samples if sample.at_hand and _is_same(_sample(sample.name), network))
    st.session_state.update(source="Sample", network=next(same, SAVED + run_id))


def _start_afresh() -> None:
    forget(*PER_NETWORK, *PER_GRAPH)


def _named(stage: Any) -> Source | None:
    titles = _sample_titles()
    wanted = recall("network", DEFAULT_SAMPLE)
    if wanted.startswith(SAVED):
        with suppress(InputError):
            titles = {wanted: f"{jobs().store.entry(wanted.removeprefix(SAVED)).network} (saved)"} | titles
    name = st.selectbox(
        "Sample",
        titles,
        format_func=titles.__getitem__,
        label_visibility="collapsed",
        on_change=_start_afresh,
        **kept("network", DEFAULT_SAMPLE, titles.__contains__),
    )
    if name == ANY_FILE:
        first = next(iter(DOWNLOADS))
        name = st.selectbox(
            "Published file",
            DOWNLOADS,
            on_change=_start_afresh,
            **kept("file", first, DOWNLOADS.__contains__),
        )
    sample = find_sample(name)
    if sample is None:
        say("The network of a saved run.", "quiet")
        return Source(name, jobs().poll(name.removeprefix(SAVED)).instance.network)
    say(sample.description, "quiet")
    if isinstance(sample.source, Download) and not sample.at_hand:
        with stage:
            _offer_download(sample.title, sample.source)
        return None
    return Source(name, _sample(name), sample)


def _sample_titles() -> dict[str, str]:
    titles = {name: sample.title for name, sample in SAMPLES.items()}
    titles |= {name: f"{sample.title} (published)" for name, sample in PUBLISHED.items()}
    return titles | {ANY_FILE: "Another published file…"}


def _offer_download(title: str, download: Download) -> None:
    say(f"{title} is not on this machine yet.", "answer")
    say(f"It is fetched once, checked against its published SHA-256 and kept. Source: {download.url}")
    if st.button("Download it", type="primary", icon=":material/download:"):
        try:
            with st.spinner("Downloading…", show_time=True):
                download.fetch()
        except InputError as error:
            say(str(error), "error")
        else:
            st.rerun()


def _generated() -> Source:
    name = st.selectbox(
        "Kind of network",
        GENERATORS,
        format_func=lambda name: GENERATORS[name].title,
        label_visibility="collapsed",
        on_change=_start_afresh,
        **kept("generator", next(iter(GENERATORS)), GENERATORS.__contains__),
    )
    say(GENERATORS[name].description, "quiet")
    seed = Parameter("seed", "Network seed", 0, 0, MAX_SEED, "The same seed gives the same network.")
    columns = st.columns(2)
    settings = {
        parameter.name: _number(columns[place % 2].number_input, parameter)
        for place, parameter in enumerate([*GENERATORS[name].parameters, seed])
    }
    return Source(f"{name}:{settings}", _generate(name, settings))


def _number(number_input: Callable[..., Any], parameter: Parameter) -> Any:
    low, high = parameter.minimum, parameter.maximum
    return number_input(
        parameter.label,
        low,
        high,
        step=1 if isinstance(parameter.default, int) else 0.05,
        help=parameter.help,
        on_change=forget,
        args=("overrides", *PER_GRAPH),
        **kept(f"g_{parameter.name}", parameter.default, lambda value: low <= value <= high),
    )


def _is_same(one: Network, other: Network) -> bool:
    arrays = ("tails", "heads", "weights", "thresholds")
    return (one.names, one.labels, one.hmax) == (other.names, other.labels, other.hmax) and all(
        np.array_equal(getattr(one, name), getattr(other, name)) for name in arrays
    )


@st.cache_resource(max_entries=16, show_spinner="Reading the network…")
def _sample(name: str) -> Network:
    return read_network(name)


@st.cache_resource(max_entries=8, show_spinner="Generating the network…")
def _generate(name: str, settings: dict[str, Any]) -> Network:
    return generate(name, **settings)
