"""Separation of the cycle inequalities (2) by shortest paths, after Grötschel, Jünger and Reinelt (1985).

Give arc (i, j) the length x[i] − z[i, j], which (3) keeps from being negative. Then (2) says that no cycle
through k is shorter than x[k].
"""

import heapq

import numpy as np

from lcip_core.problem.arrays import Flags, Floats, Ints
from lcip_core.problem.compiled import kernel
from lcip_core.problem.scaled import Scaled

MIN_VIOLATION = 1e-3
# Among equally violated cycles, the one with fewer arcs gives the stronger and sparser row.
ARC_PENALTY = 1e-7


@kernel
def violated_cycles(problem: Scaled, x: Floats, z: Floats, first: int, most: int) -> tuple[Ints, Ints]:
    """Up to `most` violated cycles, as their arcs in one list and the end of each. A cycle's last arc leaves k.

    Vertices take the role of k by falling x, from `first` on among equals. A cycle is most violated at its
    largest x, so a vertex that has had its turn is left out of later searches.
    """
    size = len(x)
    waiting = _on_or_behind_a_cycle(problem, z)
    distance = np.full(size, np.inf)
    via_arc, via_tail = np.zeros(size, np.int64), np.zeros(size, np.int64)
    arcs, ends = [0][:0], [0][:0]
    turns = (np.arange(size) + first) % size
    for k in turns[np.argsort(-x[turns], kind="mergesort")]:
        if waiting[k] and len(ends) < most:
            if _shortest_cycle(problem, x, z, k, waiting, distance, via_arc, via_tail):
                vertex = k
                while True:
                    arcs.append(via_arc[vertex])
                    vertex = via_tail[vertex]
                    if vertex == k:
                        break
                ends.append(len(arcs))
            waiting[k] = False
    return np.array(arcs), np.array(ends)


@kernel
def _on_or_behind_a_cycle(problem: Scaled, z: Floats) -> Flags:
    """Peel off vertices that no used arc enters. An arc with z = 0 cannot lie on a violated cycle."""
    entering = np.zeros(len(problem.threshold), np.int64)
    for arc in range(len(z)):
        entering[problem.out_head[arc]] += z[arc] > MIN_VIOLATION
    peeled = [vertex for vertex in range(len(entering)) if entering[vertex] == 0]
    while peeled:
        tail = peeled.pop()
        for arc in range(problem.out_start[tail], problem.out_start[tail + 1]):
            if z[arc] > MIN_VIOLATION:
                entering[problem.out_head[arc]] -= 1
                if entering[problem.out_head[arc]] == 0:
                    peeled.append(np.int64(problem.out_head[arc]))
    return entering > 0


@kernel
def _shortest_cycle(
    problem: Scaled,
    x: Floats,
    z: Floats,
    k: int,
    allowed: Flags,
    distance: Floats,
    via_arc: Ints,
    via_tail: Ints,
) -> bool:
    """Dijkstra from k back to k, giving up at length x[k]. `distance` is infinite before and after."""
    shortest = x[k] - MIN_VIOLATION
    frontier = [(0.0, k)]
    reached = [k]
    while frontier and frontier[0][0] < shortest:
        so_far, tail = heapq.heappop(frontier)
        if so_far > distance[tail]:
            continue
        for arc in range(problem.out_start[tail], problem.out_start[tail + 1]):
            head = np.int64(problem.out_head[arc])
            length = so_far + max(x[tail] - z[arc], 0.0) + ARC_PENALTY
            if allowed[head] and z[arc] > MIN_VIOLATION and length < min(shortest, distance[head]):
                distance[head], via_arc[head], via_tail[head] = length, arc, tail
                reached.append(head)
                if head == k:
                    shortest = length
                else:
                    heapq.heappush(frontier, (length, head))
    found = distance[k] < np.inf
    for vertex in reached:
        distance[vertex] = np.inf
    return found
