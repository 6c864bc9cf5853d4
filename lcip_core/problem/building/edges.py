"""What a table of edges says: the two ends, the weight and the direction of each."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from lcip_core.problem.arrays import Flags, Floats, Ints
from lcip_core.problem.building.columns import THRESHOLD, EdgeColumns, edge_columns, find_column, plain
from lcip_core.problem.building.limits import check_arcs, check_vertices
from lcip_core.problem.building.numbers import parse_numbers
from lcip_core.problem.building.options import ReadOptions, option
from lcip_core.problem.building.table import Listing, Table, clean_name, listed, quoted
from lcip_core.problem.building.vertices import Vertices, read_vertices
from lcip_core.problem.errors import InputError
from lcip_core.problem.precision import counted

# Seconds since 1970, for the years 1990 to 2040.
_TIMESTAMPS = (6.3e8, 2.2e9)


class Edges(NamedTuple):
    table: Table  # the rows that are edges
    names: list[str]  # of the vertices that occur in them
    ends: Ints  # the tails and the heads, as two rows of positions among the names
    weights: Floats
    undirected: Flags
    vertices: Vertices  # from rows that describe a vertex


def read_edges(listing: Listing, options: ReadOptions, notes: list[str]) -> Edges:
    table = listing.edges
    columns = edge_columns(table, options.chosen_columns, notes)
    used = set(columns)
    vertices = Vertices()
    if listing.vertices is None and (alone := _vertex_rows(table, columns)).any():
        vertices = read_vertices(table.select(alone), columns.source, options.decimal, notes)
        table = table.select(~alone)
        used |= {at for at in range(len(table.header)) if not "".join(table.column(at)).strip()}
    check_arcs(len(table))
    names, ends = _ends(table, columns, notes)
    weights = _weights(table, columns.weight, listing.default_weight, options, notes)

    stated = listing.undirected
    if stated is None and (typed := _type_column(table, used)):
        used.add(typed[0])
        stated = typed[1]
    unused = [heading for at, heading in enumerate(table.header) if at not in used and heading]
    if unused := [heading for heading in unused if listing.vertices is None or heading != "id"]:
        notes.append(f"Ignored these columns of the edges: {listed(unused)}.")
    if any(plain(heading) in THRESHOLD for heading in unused):
        notes.append(f"Thresholds belong to vertices: give them in a node table, with {option('nodes')}.")
    undirected = np.broadcast_to(_direction(stated, options.directed, notes), len(table))
    return Edges(table, names, ends, weights, undirected, vertices)


def _vertex_rows(table: Table, columns: EdgeColumns) -> Flags:
    """In a table with a threshold column, a row without target or weight describes its source."""
    alone = np.full(len(table), find_column(table.header, THRESHOLD) is not None)
    for position in columns[1:]:
        if position is not None and alone.any():
            alone &= np.array([not cell.strip() for cell in table.column(position)])
    return alone


def _ends(table: Table, columns: EdgeColumns, notes: list[str]) -> tuple[list[str], Ints]:
    codes, spellings = pd.factorize(np.concatenate([table.column(at) for at in columns[:2]]))
    cleaned, names = pd.factorize(np.array([clean_name(spelling) for spelling in spellings], object))
    check_vertices(len(names))
    ends = cleaned[codes].reshape(2, -1)
    for row, side in np.argwhere((names == "")[ends].T)[:1]:
        other = names[ends[1 - side, row]]
        advice = f" If {quoted(other)} has no edges, list it in a node table, with {option('nodes')}."
        raise InputError(
            f"There is no {('source', 'target')[side]} at {table.where(row)}; expected both ends of an edge."
            + advice * bool(other)
        )
    if len(names) < len(spellings):
        example = quoted(names[np.bincount(cleaned).argmax()])
        notes.append(f"Spellings that differ only invisibly, as in blanks around {example}, are one vertex.")
    return names.tolist(), ends


def _weights(
    table: Table, position: int | None, default: str, options: ReadOptions, notes: list[str]
) -> Floats:
    if position is None:
        if len(table):
            notes.append("No weights are given, so each is 1.")
        return np.ones(len(table))
    cells = table.column(position)
    if default and (blank := cells == "").any():
        cells = np.where(blank, default, cells)
        notes.append(f"Gave the weight {default} to {counted(blank.sum(), 'edge')} without one.")
    if table.has_header or options.columns:
        weights = parse_numbers(cells, "weight", table.where, options.decimal, notes)
    else:
        weights = _unnamed_weights(table, position, options.decimal, notes)
    negative = np.flatnonzero(weights < 0)
    if len(negative) and not options.drop_negative:
        first = f"{quoted(cells[negative[0]])} at {table.where(negative[0])}"
        raise InputError(
            f"Found {counted(len(negative), 'negative weight')}, starting with {first}; influence must be "
            f"positive. Leave such edges out with {option('drop negative')}."
        )
    heading = table.header[position]
    if table.has_header and not options.columns and plain(heading) not in ("weight", "influence"):
        notes.append(f"The weights come from {quoted(heading)}.")
    return weights


def _unnamed_weights(table: Table, position: int, decimal: str | None, notes: list[str]) -> Floats:
    """Without a header, the third column may be something other than a weight."""
    cells = table.column(position)
    advice = f"If column {position + 1} is no weight, choose columns 1,2 with {option('columns')}."
    try:
        weights = parse_numbers(cells, "weight", table.where, decimal, notes)
    except InputError as error:
        raise InputError(f"{error} {advice}") from None
    if len(weights) and _TIMESTAMPS[0] < weights.min() <= weights.max() < _TIMESTAMPS[1]:
        raise InputError(
            f"Column {position + 1} looks like timestamps: {quoted(cells[0])} at {table.where(0)}. {advice} "
            "If it is, choose 1,2,3."
        )
    return weights


def _type_column(table: Table, used: set[int | None]) -> tuple[int, Flags] | None:
    """Gephi's column that calls each edge directed or undirected, and which edges are undirected."""
    for position, heading in enumerate(table.header):
        if position not in used and plain(heading) in ("type", "edgetype", "direction"):
            codes, cells = pd.factorize(table.column(position))
            words = np.array([cell.strip().casefold() for cell in cells], object)
            known = np.isin(words, ["directed", "undirected", "mutual"])
            if not known.any():
                continue
            for code in np.flatnonzero(~known & (words != ""))[:1]:
                raise InputError(
                    f"The type at {table.where(int(np.argmax(codes == code)))} is {quoted(cells[code])}; "
                    "expected Directed or Undirected."
                )
            return position, (known & (words != "directed"))[codes]
    return None


def _direction(stated: bool | Flags | None, directed: bool | None, notes: list[str]) -> bool | Flags:
    """Which edges are undirected."""
    if directed is not None:
        notes.append(f"Read every edge as {'directed' if directed else 'undirected'}, as asked.")
        return not directed
    if stated is None:
        notes.append(
            "No direction is stated, so each source influences its target. "
            f"For mutual ties, use {option('undirected')}."
        )
        return False
    return stated
