"""From edges as listed to arcs: drop, mirror and merge them, and say so."""

from typing import NamedTuple

import numpy as np

from lcip_core.problem.arrays import Flags, Floats, Ints
from lcip_core.problem.building.limits import MAX_VERTICES, check_arcs
from lcip_core.problem.building.table import counted
from lcip_core.problem.precision import decimals_for, is_exact


class Arcs(NamedTuple):
    tails: Ints
    heads: Ints
    weights: Floats

    def select(self, chosen: Flags) -> "Arcs":
        return Arcs(self.tails[chosen], self.heads[chosen], self.weights[chosen])

    def reversed(self) -> "Arcs":
        return Arcs(self.heads, self.tails, self.weights)


def clean_arcs(edges: Arcs, undirected: Flags, notes: list[str]) -> Arcs:
    """Arcs with positive weights, none a loop or a duplicate."""
    loops = edges.tails == edges.heads
    dropped = {
        ("self-loop", "self-loops"): loops,
        ("edge of weight zero", "edges of weight zero"): ~loops & (edges.weights == 0),
        ("edge of negative weight", "edges of negative weight"): ~loops & (edges.weights < 0),
    }
    for nouns, found in dropped.items():
        if found.any():
            notes.append(f"Dropped {counted(found.sum(), *nouns)}; the vertices stay.")
    kept = ~loops & (edges.weights > 0)
    two_way = _each_once(edges.select(kept & undirected), notes)
    one_way = edges.select(kept & ~undirected)
    arcs = _summed(Arcs(*map(np.concatenate, zip(one_way, two_way, two_way.reversed(), strict=True))))
    check_arcs(len(arcs.tails))

    distinct_two_way = len(_summed(Arcs(*np.sort(two_way[:2], axis=0), two_way.weights)).tails)
    if distinct_two_way:
        notes.append(f"Turned {counted(distinct_two_way, 'undirected edge')} into two arcs each.")
    if repeats := len(one_way.tails) + len(two_way.tails) + distinct_two_way - len(arcs.tails):
        notes.append(f"Merged {counted(repeats, 'duplicate edge')} by summing the weights of parallel arcs.")
    return arcs


def _each_once(edges: Arcs, notes: list[str]) -> Arcs:
    """Undirected edges, less their mirror images if every one has its own."""
    forward = edges.tails < edges.heads
    if forward.all() or not forward.any():
        return edges
    there, back = _summed(edges.select(forward)), _summed(edges.select(~forward).reversed())
    if not (np.array_equal(there.tails, back.tails) and np.array_equal(there.heads, back.heads)):
        return edges
    if not np.allclose(there.weights, back.weights, rtol=1e-12, atol=0):
        notes.append("Every undirected edge is listed both ways, but the weights differ, so both count.")
        return edges
    notes.append("Every undirected edge is listed both ways, and counts once.")
    return edges.select(forward)


def _summed(arcs: Arcs) -> Arcs:
    pairs, pair_of_arc = np.unique(arcs.tails * MAX_VERTICES + arcs.heads, return_inverse=True)
    weights = np.bincount(pair_of_arc, arcs.weights, len(pairs)).astype(np.float64)
    if len(pairs) < len(arcs.tails) and is_exact(arcs.weights, decimals := decimals_for(arcs.weights)):
        weights = weights.round(decimals)  # ten times 0.1 is 1
    return Arcs(pairs // MAX_VERTICES, pairs % MAX_VERTICES, weights)
