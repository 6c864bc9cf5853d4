"""The upload box, with what the reader made of the file and the options that overrule it."""

import hashlib
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard.kit.address import forget
from dashboard.kit.text import say
from lcip_core.formats.reader import Reading, Upload, read_upload
from lcip_core.problem.building.options import ReadOptions
from lcip_core.problem.network import Network
from lcip_core.problem.precision import counted

DIRECTIONS = {"As the file says": None, "Directed: one arc a row": True, "Undirected: both ways": False}
DECIMAL_MARKS = {"Work it out": None, "Point: 1.5": ".", "Comma: 1,5": ","}
ROLES = {
    "Source column": "Work it out",
    "Target column": "Work it out",
    "Weight column": "None, if the others are chosen",
}
OPTIONS = ("direction", "reverse", "drop_negative", "decimal", "encoding", "sheet", *ROLES)
FORMATS = (
    "An edge list (CSV, Excel, KONECT, SNAP), an adjacency matrix, Matrix Market, Pajek, GML, GraphML, "
    "GEXF, node-link JSON or .lcip; plain, .gz or .zip."
)


def has_upload() -> bool:
    return bool(st.session_state.get("_edges"))


def uploaded_network(on_new_file: Callable[[], None]) -> tuple[str, Network] | None:
    """The network and a key for it, if a file has been uploaded and could be read."""

    def start_afresh() -> None:
        forget(*(f"read {option}" for option in OPTIONS))
        on_new_file()

    edges = _upload_box("Network file", "_edges", FORMATS, start_afresh)
    if not edges:
        return None
    findings = st.container()
    with st.expander("Add a node table"):
        nodes = _upload_box("Node table", "_nodes", "Labels, thresholds and isolated people.", on_new_file)
    digests = (edges[0], nodes and nodes[0])

    def read(options: ReadOptions) -> Reading:
        return _read(repr((digests, options)), edges[1], nodes and nodes[1], options)

    with st.expander("Change how it is read"):
        options = _options()
        options = replace(options, columns=_columns(read(options).columns))
    reading = read(options)
    with findings:
        _report(reading)
    return (repr((digests, options)), reading.network) if reading.network else None


def _upload_box(label: str, key: str, hint: str, on_change: Callable[[], None]) -> tuple[str, Upload] | None:
    """A file with its digest. It is kept apart from the widget, which forgets it on another page."""

    def keep(file: Upload | None) -> None:
        st.session_state[key] = file and (file.name + hashlib.sha256(file.data).hexdigest(), file)
        on_change()

    def receive() -> None:
        file = st.session_state[f"{key}_box"]
        keep(file and Upload(file.name, file.getvalue()))

    in_box = st.file_uploader(label, key=f"{key}_box", help=hint, on_change=receive)
    held = st.session_state.get(key)
    if held and not in_box:
        say(f"Still using {held[1].name}.", "quiet")
        st.button("Remove it", key=f"{key}_remove", on_click=keep, args=(None,))
    return held


def _options() -> ReadOptions:
    direction = st.selectbox("Direction", DIRECTIONS, **_held("direction", next(iter(DIRECTIONS))))
    reverse = st.checkbox(
        "Reverse the arcs", help='For rows that mean "a follows b".', **_held("reverse", False)
    )
    drop_negative = st.checkbox("Drop negative weights", **_held("drop_negative", False))
    decimal = st.selectbox("Decimal mark", DECIMAL_MARKS, **_held("decimal", next(iter(DECIMAL_MARKS))))
    encoding = st.text_input("Encoding", placeholder="such as cp1252", **_held("encoding", ""))
    sheet = st.text_input("Sheet, or file in the archive", **_held("sheet", ""))
    return ReadOptions(
        directed=DIRECTIONS[direction],
        reverse=reverse,
        drop_negative=drop_negative,
        decimal=DECIMAL_MARKS[decimal],
        encoding=encoding.strip() or None,
        sheet=sheet.strip() or None,
    )


def _columns(headings: list[str]) -> tuple[str, ...] | None:
    if not headings:
        return None
    source, target, weight = (
        st.selectbox(role, headings, index=None, placeholder=unset, **_held(role, None))
        for role, unset in ROLES.items()
    )
    if source and target:
        return (source, target, weight) if weight else (source, target)
    if source or target or weight:
        say("Choose both a source and a target column; until then the reader's own choice holds.", "warning")
    return None


def _held(option: str, default: object) -> dict[str, Any]:
    st.session_state.setdefault(f"read {option}", default)
    return {"key": f"read {option}", "persist_state": "session"}


def _report(reading: Reading) -> None:
    if network := reading.network:
        say(f"Read {counted(network.vertex_count)} and {counted(network.arc_count, 'arc')}.", "note")
        for note in network.notes:
            say(note, "quiet")
    else:
        say(reading.error or "", "error")
    if not reading.preview.empty:
        st.dataframe(reading.preview, hide_index=True, row_height=26, alt="The file's first rows")


@st.cache_resource(max_entries=8, show_spinner="Reading the file…")
def _read(key: str, _edges: Upload, _nodes: Upload | None, _options: ReadOptions) -> Reading:
    return read_upload(_edges, _nodes, _options)
