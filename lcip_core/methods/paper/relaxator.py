"""All that sets BC+ apart: Algorithm 1 at every node, on the subgraph that its fixings leave."""

import numpy as np
from pyscipopt import SCIP_LPSOLSTAT, SCIP_RESULT, Variable
from pyscipopt.scip import Relax

from lcip_core.methods.paper.formulation import Formulation
from lcip_core.methods.scip import Reply, Scip, guarded
from lcip_core.methods.tracker import Tracker
from lcip_core.problem.arrays import Flags
from lcip_core.problem.condensation import component_bound
from lcip_core.problem.incentives import UNAFFORDABLE
from lcip_core.problem.result import BoundStats, BranchNode

TOLERANCE = 1e-6


class ComponentBound(Relax):
    """Runs after a node's LP, so that the two bounds can be compared; SCIP keeps the larger."""

    result_on_fault = SCIP_RESULT.DIDNOTRUN

    def __init__(self, scip: Scip, formulation: Formulation, tracker: Tracker) -> None:
        self.scip = scip
        self._formulation, self._tracker = formulation, tracker
        self._binaries: list[Variable] = []
        self._last_node = self._last_win = 0
        self._best_gain = 0.0

    def install(self) -> None:
        self.scip.model.includeRelax(self, "components", "Algorithm 1", priority=-1, freq=1)

    def relaxinitsol(self) -> None:
        self._binaries = [self.model.getTransformedVar(v) for v in self._formulation.x + self._formulation.z]

    @guarded
    def relaxexec(self) -> Reply:
        upper_bounds = np.fromiter(map(Variable.getUbLocal, self._binaries), np.float64, len(self._binaries))
        vertex_on, arc_on = np.split(upper_bounds > 0.5, [len(self._formulation.x)])
        bound = component_bound(self._formulation.problem, vertex_on, arc_on)
        closes = bound >= self.model.getPrimalbound() - 0.5
        self._count(bound, closes, vertex_on, arc_on)
        if closes:
            return {"result": SCIP_RESULT.CUTOFF}
        # SCIP reads the value in its transformed objective, from which presolve has taken what it fixed.
        offset = self.model.getObjoffset(True) + self.model.getObjoffset(False)
        return {"result": SCIP_RESULT.SUCCESS, "lowerbound": bound - offset}

    def _count(self, bound: int, closes: bool, vertex_on: Flags, arc_on: Flags) -> None:
        """SCIP may come back to a node after new fixings; each node counts once."""
        stats = self._tracker.bound_stats or BoundStats()
        node = self.model.getNTotalNodes()
        solved = self.model.getLPSolstat() == SCIP_LPSOLSTAT.OPTIMAL
        lp_bound = self.model.getSolObjVal(None) if solved else np.inf
        wins = bound > lp_bound + TOLERANCE * max(1, lp_bound)
        if wins and bound < UNAFFORDABLE and bound - lp_bound > self._best_gain:
            self._best_gain = bound - lp_bound
            stats = stats._replace(best_node=self._describe(node, lp_bound, bound, vertex_on, arc_on))
        self._tracker.bound_stats = stats._replace(
            calls=stats.calls + (node != self._last_node),
            wins=stats.wins + int(wins and node != self._last_win),
            cutoffs=stats.cutoffs + int(wins and closes),
        )
        self._last_node = node
        self._last_win = node if wins else self._last_win

    def _describe(
        self, node: int, lp_bound: float, bound: int, vertex_on: Flags, arc_on: Flags
    ) -> BranchNode:
        scaling = self._tracker.scaling
        network, names = scaling.network, scaling.network.names
        removed = zip(network.tails[~arc_on], network.heads[~arc_on], strict=True)
        return BranchNode(
            number=node,
            depth=self.model.getDepth(),
            lp_bound=max(lp_bound, 0.0) * float(scaling.cost_unit),
            component_bound=scaling.to_cost(bound),
            without_vertices=tuple(names[vertex] for vertex in np.flatnonzero(~vertex_on)),
            without_arcs=tuple((names[tail], names[head]) for tail, head in removed),
        )
