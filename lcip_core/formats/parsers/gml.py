"""GML. networkx's reader refuses repeated edges and labels, and turns the id 007 into 7."""

import html
import re
import sys
from typing import NoReturn

from lcip_core.formats.parsers.records import Record, Records
from lcip_core.problem.building.limits import check_arcs, check_nesting
from lcip_core.problem.building.table import Listing, quoted
from lcip_core.problem.errors import InputError

# Most of a file is edges in just this shape, so each is taken in one step.
_PLAIN_EDGE = (
    r"edge\s*+\[\s*+source\s++(\d++)\s++target\s++(\d++)(?:\s++(weight|value)\s++([\d.]++))?\s*+(\])"
)
# One step: the end of a list, a key with its value or the start of its list, or else a fault.
_STEP = re.compile(
    rf"(?:\s++|#[^\n]*+)*+(?:(\])|{_PLAIN_EDGE}"
    r'|([A-Za-z_][\w.-]*+)\s*+(?:(\[)|"([^"]*+)"|(?<=\s)([^\s\[\]"]++))|(\S[^\n]*+)|\Z)'
)
_CLOSE, _EDGE, _KEY, _OPEN, _FAULT = 1, 6, 7, 8, 11


def parse_gml(text: str) -> Listing:
    check_arcs(min(map(text.count, ("edge", "source", "target"))))  # without the wait for parsing
    records = Records()
    graphs: list[Record] = []
    stack: list[Record] = []
    current: Record = {}
    line, counted_to = 1, 0
    for step in _STEP.finditer(text):
        kind = step.lastindex
        if kind == _EDGE:
            if len(stack) == 1:
                source, target, key, value = step.group(2, 3, 4, 5)
                line += text.count("\n", counted_to, counted_to := text.rindex("edge", 0, step.start(2)))
                edge = {"source": source, "target": target}
                if key:
                    edge[sys.intern(key)] = value
                records.add_edge(edge, line)
        elif kind == _OPEN:
            stack.append(current)
            current = {}
            name = step[_KEY].lower()
            if len(stack) == 2 and name in ("node", "edge"):
                line += text.count("\n", counted_to, counted_to := step.start(_KEY))
                (records.add_edge if name == "edge" else records.add_vertex)(current, line)
            elif len(stack) == 1 and name == "graph":
                graphs.append(current)
            else:
                check_nesting(len(stack))
        elif kind == _CLOSE and stack:
            current = stack.pop()
        elif kind in (_CLOSE, _FAULT):
            _refuse(step, "a key and its value")
        elif kind:
            key, value = sys.intern(step[_KEY].lower()), step[kind]
            if key in current and key in ("id", "source", "target", "weight", "value"):
                _refuse(step, f"one {key} in each node or edge")
            current[key] = html.unescape(value) if "&" in value and ";" in value else value
    if stack:
        raise InputError("The file ends before its last ']'. It may be cut short.")
    if len(graphs) != 1:
        raise InputError(f"The file holds {len(graphs)} graphs; expected one.")
    directed = graphs[0].get("directed", "0")
    if directed not in ("0", "1"):
        raise InputError(f"The graph's 'directed' is {quoted(directed)}; expected 0 or 1.")
    has_names = any("name" in vertex for vertex in records.vertices)
    return records.listing(
        directed == "0", "name" if has_names and "label" not in records.vertices[0] else "label"
    )


def _refuse(step: re.Match[str], expected: str) -> NoReturn:
    start = step.start(_KEY if step[_KEY] else step.lastindex or 0)
    line = step.string.count("\n", 0, start) + 1
    raise InputError(f"Found {quoted(step.string[start : step.end()])} at line {line}; expected {expected}.")
