"""Put edges, declared vertices and a node table together as a network."""

import numpy as np

from lcip_core.problem.building.arcs import Arcs, clean_arcs
from lcip_core.problem.building.edges import Edges, read_edges
from lcip_core.problem.building.limits import check_vertices
from lcip_core.problem.building.options import ReadOptions
from lcip_core.problem.building.table import Listing, Table, clean_name, listed, quoted
from lcip_core.problem.building.vertices import Vertices, read_node_table, read_vertices
from lcip_core.problem.errors import InputError
from lcip_core.problem.network import Network
from lcip_core.problem.precision import counted


def assemble(listing: Listing, nodes: Table | None, options: ReadOptions, title: str) -> Network:
    notes = list(listing.notes)
    edges = read_edges(listing, options, notes)
    if listing.vertices is None:
        vertices = edges.vertices
        vertices.ids = list(dict.fromkeys(vertices.ids + natural_order(edges.names)))
    else:
        vertices = read_vertices(listing.vertices, 0, options.decimal, notes)
        _check_declared(edges, vertices)
    name_of = _names_for_ids(listing, vertices, notes)
    if nodes is not None:
        vertices = _joined(vertices, read_node_table(nodes, options.decimal, notes), name_of, notes)
    ids = vertices.ids
    if not ids:
        raise InputError("There are no edges and no vertices; expected at least one row below the header.")
    check_vertices(len(ids))

    position = {key: vertex for vertex, key in enumerate(ids)}
    tails, heads = np.array([position[name] for name in edges.names], np.int64)[edges.ends]
    arcs = clean_arcs(Arcs(tails, heads, edges.weights), edges.undirected, listing.is_multigraph, notes)
    if options.reverse:
        arcs = arcs.reversed()
        notes.append("Reversed every arc, as asked: each target influences its source.")
    names = tuple(name_of.get(key, key) for key in ids) if name_of else tuple(ids)
    labels = tuple(map(vertices.labels.get, ids, names)) if vertices.labels else names
    given = vertices.thresholds
    notes += _lookalikes(names)
    return Network(
        names,
        *arcs,
        thresholds=np.array([given.get(key, np.nan) for key in ids]) if given else None,
        labels=None if labels == names else labels,
        hmax=vertices.hmax or listing.hmax,
        title=title,
        notes=tuple(dict.fromkeys(notes)),
    )


def natural_order(names: list[str]) -> list[str]:
    """Sorted, with 9 before 10. Random thresholds then do not depend on the order of rows."""
    return sorted(names, key=lambda name: name.rjust(20) if name.isdecimal() else name)


def _check_declared(edges: Edges, vertices: Vertices) -> None:
    declared = set(vertices.ids)
    unknown = np.array([name not in declared for name in edges.names], np.bool_)
    for row, side in np.argwhere(unknown[edges.ends].T)[:1]:
        name = edges.names[edges.ends[side, row]]
        raise InputError(
            f"The vertex {quoted(name)} at {edges.table.where(row)} is unknown; "
            f"expected one of the {len(declared):,} that are declared."
        )


def _names_for_ids(listing: Listing, vertices: Vertices, notes: list[str]) -> dict[str, str]:
    """Each vertex's name, where the format keeps names apart from ids and they tell all vertices apart."""
    if listing.vertices is None or listing.name_column not in listing.vertices.header:
        return {}
    cells = listing.vertices.column(listing.vertices.header.index(listing.name_column))
    names = [clean_name(" ".join(cell.split())) or key for cell, key in zip(cells, vertices.ids, strict=True)]
    if names == vertices.ids:
        return {}
    if len(set(names)) < len(names):
        notes.append(f"Some vertices share a {listing.name_column}, so all go by their ids.")
        return {}
    notes.append(f"Vertices go by their {listing.name_column}, not their id.")
    return dict(zip(vertices.ids, names, strict=True))


def _joined(own: Vertices, table: Vertices, name_of: dict[str, str], notes: list[str]) -> Vertices:
    """The vertices of both, in the node table's order. It may call them by name or by id."""
    known = set(own.ids)
    id_of = {name: key for key, name in name_of.items()}
    if sum(key in id_of for key in table.ids) < sum(key in known for key in table.ids):
        id_of = {}
    ids = [id_of.get(key, key) for key in table.ids]
    added = [key for key in ids if key not in known]
    if known and ids and len(added) == len(ids):
        notes.append(f"No vertex of the node table occurs in the edges, which name {listed(own.ids, 3)}.")
    if added:
        how_many = counted(len(added), "isolated vertex", "isolated vertices")
        notes.append(f"The node table adds {how_many}: {listed(added, 3)}.")
    if absent := natural_order(list(known.difference(ids))):
        notes.append(
            f"The node table lacks {counted(len(absent), 'vertex', 'vertices')}: {listed(absent, 3)}."
        )
    return Vertices(
        list(dict.fromkeys(ids + own.ids)),
        own.labels | {id_of.get(key, key): label for key, label in table.labels.items()},
        own.thresholds | {id_of.get(key, key): value for key, value in table.thresholds.items()},
        table.hmax or own.hmax,
    )


def _lookalikes(names: tuple[str, ...]) -> list[str]:
    """A note on names that differ only in letter case, which is often a slip."""
    if len(set(map(str.casefold, names))) == len(names):
        return []
    first: dict[str, str] = {}
    twin = next(name for name in names if first.setdefault(name.casefold(), name) != name)
    return [
        f"Names that differ in case, like {listed([first[twin.casefold()], twin])}, are different vertices."
    ]
