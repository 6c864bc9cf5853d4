"""The constraint handler that keeps the vertices' choices of influencers free of cycles."""

from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Variable

from lcip_core.methods.cycles import UNLIMITED, violated_cycles
from lcip_core.methods.hybrid.clusters import TINY, Support, violated_clusters
from lcip_core.methods.hybrid.influencers import Choices
from lcip_core.methods.hybrid.part import Part
from lcip_core.methods.lazy_rows import LazyRows
from lcip_core.methods.scip import Reply, Scip, guarded
from lcip_core.problem.arrays import Floats, Ints

DISORDER = 0.3


class ClusterRows(LazyRows):
    """It has a variable for each choice."""

    def __init__(self, scip: Scip, part: Part, choices: Choices, picks: list[Variable]) -> None:
        super().__init__(scip, picks, [False] * len(picks))
        self._part, self._choices = part, choices
        self._random = part.random.spawn(1)[0]
        problem = part.problem
        first_arc = np.repeat(problem.in_start[:-1], np.diff(problem.in_start))
        self._bit = np.empty(len(first_arc), np.int64)
        self._bit[problem.in_arc] = 1 << np.arange(len(first_arc)) - first_arc
        self._owner = np.repeat(np.arange(part.size), np.diff(choices.start))
        # Compiles now, while the clock can still be paused for it.
        self._clusters(np.zeros(len(picks)))

    def shortfalls(self, values: Floats) -> Ints:
        """What an integer point's choices leave each vertex short."""
        problem = self._part.problem
        shortfall = problem.threshold.copy()
        used = self._support(values.round()).usage > 0.5
        np.subtract.at(shortfall, problem.out_head[used], problem.out_weight[used])
        return np.maximum(shortfall, 0)

    @guarded
    def conscheck(self, constraints: Any, solution: Any, *_: Any) -> Reply:
        cycles = self._cycles(self._support(self.values_in(solution).round()))
        return {"result": SCIP_RESULT.INFEASIBLE if cycles else SCIP_RESULT.FEASIBLE}

    @guarded
    def conssepalp(self, *_: Any) -> Reply:
        self.scip.beat(self._part.goal)
        return {"result": self._add(self._clusters(self.lp_values()), force=False) or SCIP_RESULT.DIDNOTFIND}

    @guarded
    def consenfolp(self, *_: Any) -> Reply:
        cycles = self._cycles(self._support(self.lp_values().round()))
        return {"result": self._add(cycles, force=True) or SCIP_RESULT.FEASIBLE}

    @guarded
    def consenfops(self, *_: Any) -> Reply:
        for cycle in self._cycles(self._support(self.values_in(None).round())):
            branched = self.branch_on_any(self._relying_within(cycle))
            return {"result": SCIP_RESULT.BRANCHED if branched else SCIP_RESULT.CUTOFF}
        return {"result": SCIP_RESULT.FEASIBLE}

    def _support(self, values: Floats) -> Support:
        problem, used = self._part.problem, np.flatnonzero(values > TINY)
        members, share = self._choices.members[used], values[used]
        choice, rank = np.nonzero(members[:, None] >> np.arange(int(self._bit.max()).bit_length()) & 1)
        arcs = problem.in_arc[problem.in_start[self._owner[used[choice]]] + rank]
        usage = np.zeros(len(self._bit))
        np.add.at(usage, arcs, share[choice])
        return Support(np.searchsorted(used, self._choices.start), members, share, self._bit, usage)

    def _cycles(self, support: Support) -> list[Ints]:
        """On an integer point this finds a cycle if there is any."""
        problem, size = self._part.problem, self._part.size
        first = int(self._random.integers(size))
        arcs, ends = violated_cycles(problem, np.ones(size), support.usage, first, size, UNLIMITED)
        return [np.sort(problem.out_head[cycle]).astype(np.int64) for cycle in np.split(arcs, ends)[:-1]]

    def _clusters(self, values: Floats) -> list[Ints]:
        support = self._support(values)
        found = self._cycles(support)
        for disorder in (0, DISORDER):
            noise = disorder * self._random.random(len(self._bit))
            found += np.split(*violated_clusters(self._part.problem, support, noise))[:-1]
        return list({cluster.tobytes(): cluster for cluster in found}.values())

    def _relying_within(self, cluster: Ints) -> Ints:
        """The choices in which a member of the cluster relies on another."""
        problem, start, inside = self._part.problem, self._choices.start, set(cluster.tolist())
        relying = []
        for vertex in inside:
            tails = problem.in_tail[problem.in_start[vertex] : problem.in_start[vertex + 1]].tolist()
            barred = sum(1 << rank for rank, tail in enumerate(tails) if tail in inside)
            own = self._choices.members[start[vertex] : start[vertex + 1]]
            relying.append(start[vertex] + np.flatnonzero(own & barred))
        return np.concatenate(relying)

    def _add(self, clusters: list[Ints], force: bool) -> int | None:
        for cluster in clusters:
            self.scip.pause_if_due()
            relying = self._relying_within(cluster)
            if self.add_row(relying, -np.ones(len(relying)), 1 - len(cluster), force):
                return SCIP_RESULT.CUTOFF
        return SCIP_RESULT.SEPARATED if clusters else None
