"""What a table of vertices says: names, labels and thresholds."""

from dataclasses import dataclass, field

import numpy as np

from lcip_core.problem.building.columns import (
    IDENTITY,
    LABEL,
    SOURCE,
    THRESHOLD,
    find_column,
    names_both_ends,
)
from lcip_core.problem.building.limits import check_vertices
from lcip_core.problem.building.numbers import MISSING, parse_numbers
from lcip_core.problem.building.table import Table, clean_name, listed, quoted
from lcip_core.problem.errors import InputError


@dataclass
class Vertices:
    ids: list[str] = field(default_factory=list)
    labels: dict[str, str] = field(default_factory=dict)
    thresholds: dict[str, float] = field(default_factory=dict)
    hmax: float | None = None


def read_vertices(table: Table, identity: int, decimal: str | None, notes: list[str]) -> Vertices:
    """Read a table whose column `identity` tells the vertices apart."""
    check_vertices(len(table))
    ids = [clean_name(cell) for cell in table.column(identity)]
    _check_distinct(ids, table)
    label, threshold, hmax = (find_column(table.header, names) for names in (LABEL, THRESHOLD, ("hmax",)))
    vertices = Vertices(ids)
    if label is not None and label != identity:
        texts = (" ".join(cell.split()) for cell in table.column(label))
        vertices.labels = {key: text for key, text in zip(ids, texts, strict=True) if text}
    if threshold is not None:
        vertices.thresholds = _positive_numbers(table, threshold, ids, "threshold", decimal, notes)
    if hmax is not None:
        vertices.hmax = max(
            _positive_numbers(table, hmax, ids, "hmax", decimal, notes).values(), default=None
        )
    return vertices


def read_node_table(table: Table, decimal: str | None, notes: list[str]) -> Vertices:
    """Read a table that the user gives beside the edges."""
    if not table.has_header:
        raise InputError("The node table has no header; expected columns such as id, label and threshold.")
    if names_both_ends(table.header) and find_column(table.header, THRESHOLD) is None:
        raise InputError("The node table has a source and a target; expected a row for each vertex.")
    identity = find_column(table.header, IDENTITY + SOURCE)
    if identity is None:
        identity = 0
        notes.append(
            f"Took the node table's first column, {quoted(table.header[0])}, as the vertices' names."
        )
    used = {identity, *(find_column(table.header, names) for names in (LABEL, THRESHOLD, ("hmax",)))}
    if unused := [heading for at, heading in enumerate(table.header) if at not in used and heading]:
        notes.append(f"Ignored these columns of the node table: {listed(unused)}.")
    return read_vertices(table, identity, decimal, notes)


def _check_distinct(ids: list[str], table: Table) -> None:
    if all(ids) and len(set(ids)) == len(ids):
        return
    first_row: dict[str, int] = {}
    for row, key in enumerate(ids):
        if not key:
            raise InputError(f"There is no id at {table.where(row)}; expected a name for each vertex.")
        if first_row.setdefault(key, row) != row:
            raise InputError(
                f"The vertex {quoted(key)} is listed at {table.where(first_row[key])} and again at "
                f"{table.where(row)}; expected each vertex once."
            )


def _positive_numbers(
    table: Table, position: int, ids: list[str], what: str, decimal: str | None, notes: list[str]
) -> dict[str, float]:
    cells = table.column(position)
    rows = np.flatnonzero([cell.strip() not in MISSING for cell in cells])

    def where(index: int) -> str:
        return f"{table.where(rows[index])} (vertex {quoted(ids[rows[index]])})"

    numbers = parse_numbers(cells[rows], what, where, decimal, notes)
    for index in np.flatnonzero(numbers <= 0)[:1].tolist():
        shown = quoted(cells[rows[index]].strip())
        raise InputError(f"The {what} at {where(index)} is {shown}; expected a positive number.")
    return dict(zip((ids[row] for row in rows.tolist()), numbers.tolist(), strict=True))
