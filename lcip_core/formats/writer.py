"""Write a network so that reading it gives the same instance."""

import math
import os
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

import numpy as np
import pandas as pd

from lcip_core.formats.home import atomic_write
from lcip_core.formats.spreadsheet import to_csv
from lcip_core.problem.building.assembly import natural_order
from lcip_core.problem.building.table import Listing, Table, clean_name, quoted
from lcip_core.problem.errors import InputError, expect
from lcip_core.problem.instance import Instance
from lcip_core.problem.network import Network


def write_network(network: Network | Instance, path: str | os.PathLike[str]) -> None:
    """Write CSV, GraphML or `.lcip`, by the path's ending. An instance brings its thresholds along."""
    expect(network, Network | Instance, hint="See Network.from_networkx.")
    render = renderer_for(path)
    if isinstance(network, Instance):
        network = replace(network.network, thresholds=network.thresholds)
    atomic_write(path, render(network))


def renderer_for(path: str | os.PathLike[str]) -> Callable[[Network], str]:
    renderers = {".csv": network_csv, ".graphml": network_graphml, ".lcip": network_lcip}
    if Path(path).suffix.lower() not in renderers:
        raise InputError(
            f"Cannot tell the format of {str(path)!r}; expected the ending {', '.join(renderers)}."
        )
    return renderers[Path(path).suffix.lower()]


def network_csv(network: Network) -> str:
    """The arcs, after a row for each vertex where the arcs alone would lose something."""
    _check_texts(network, r"[\x00\r\ufeff]", "CSV")
    edges, nodes = network.to_pandas()
    connected = len(np.union1d(network.tails, network.heads)) == network.vertex_count
    if len(nodes.columns) > 1 or not connected or list(network.names) != natural_order(list(network.names)):
        columns = list(dict.fromkeys([*edges.columns, "threshold", *nodes.columns[1:]]))
        edges = pd.concat([nodes.rename(columns={"id": "source"}), edges]).reindex(columns=columns)
    return to_csv(edges)


def network_lcip(network: Network) -> str:
    """The paper's authors' format. It wants positions, so the vertices stand on a circle."""
    _check_texts(network, r"[\x00\r\n\ufeff]", ".lcip")
    names = [_word(name) for name in network.names]
    angles = np.linspace(0, 2 * np.pi, len(names), endpoint=False)
    columns = {
        "nodename": names,
        "posx": _numbers(np.cos(angles).round(6)),
        "posy": _numbers(np.sin(angles).round(6)),
    }
    if network.thresholds is not None:
        columns["threshold"] = _numbers(network.thresholds)
    if network.labels:
        columns["label"] = [_word(label) for label in network.labels]
    facts = {"nnodes": len(names), "narcs": network.arc_count, "type": "digraph"}
    facts |= {"hmax": _numbers([network.hmax])[0]} if network.hmax else {}
    rows = [facts, map(str, facts.values()), columns, *zip(*columns.values(), strict=True)]
    rows += [("tail", "head", "influence"), *_arcs(network, names)]
    return "".join(" ".join(row) + "\n" for row in rows)


def network_graphml(network: Network) -> str:
    _check_texts(network, r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufeff\ufffe\uffff]", "GraphML")
    names = [quoteattr(name) for name in network.names]
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
    ]
    for key, domain in {"weight": "edge", "threshold": "node", "label": "node", "hmax": "graph"}.items():
        kind = "string" if key == "label" else "double"
        lines.append(f'<key id="{key}" for="{domain}" attr.name="{key}" attr.type="{kind}"/>')
    lines.append('<graph edgedefault="directed">')
    if network.hmax:
        lines.append(_data("hmax", _numbers([network.hmax])[0]))
    thresholds = ["NA"] * len(names) if network.thresholds is None else _numbers(network.thresholds)
    for vertex, (name, threshold) in enumerate(zip(names, thresholds, strict=True)):
        label = _data("label", escape(network.labels[vertex])) if network.labels else ""
        lines.append(f"<node id={name}>{label}{_data('threshold', threshold) * (threshold != 'NA')}</node>")
    for tail, head, weight in _arcs(network, names):
        lines.append(f"<edge source={tail} target={head}>{_data('weight', weight)}</edge>")
    return "\n".join([*lines, "</graph>", "</graphml>", ""])


def as_listing(network: Network) -> Listing:
    """A network as if it had just been parsed, so that the reader's options apply to samples too."""
    edges, nodes = (
        Table.of(frame.astype(str).where(frame.notna(), "").to_dict("list"), frame.index, "row")
        for frame in network.to_pandas()
    )
    return Listing(edges, nodes, undirected=False, notes=list(network.notes))


def _check_texts(network: Network, forbidden: str, format_name: str) -> None:
    pattern = re.compile(rf"{forbidden}|[\ud800-\udfff]")
    padded = (name for name in network.names if not name or name != clean_name(name))
    for text in (*padded, *filter(pattern.search, network.names + (network.labels or ()))):
        raise InputError(
            f"{format_name} cannot hold the name {quoted(text)}, which is empty, has blanks around it or "
            "has a control character."
        )


def _arcs(network: Network, names: list[str]) -> Iterator[tuple[str, str, str]]:
    spelled = np.array(names, object)
    return zip(spelled[network.tails], spelled[network.heads], _numbers(network.weights), strict=True)


def _numbers(values: Iterable[float]) -> list[str]:
    return ["NA" if math.isnan(value) else repr(float(value)).removesuffix(".0") for value in values]


def _word(text: str) -> str:
    return text if re.fullmatch(r'[^\s"]+', text) else '"' + text.replace('"', '""') + '"'


def _data(key: str, value: str) -> str:
    return f'<data key="{key}">{value}</data>'
