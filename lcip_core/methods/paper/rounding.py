"""Rounding that knows of cycles. SCIP's own cannot see rows (2), so most of what it proposes is refused."""

from typing import Any

import numpy as np
from pyscipopt import SCIP_HEURTIMING, SCIP_LPSOLSTAT, SCIP_RESULT, Heur, Variable

from lcip_core.methods.paper.formulation import Formulation
from lcip_core.methods.scip import Reply, Scip, guarded
from lcip_core.problem.cascade import cost_of, spread


class Rounding(Heur):
    """Rounds a node's y up, and takes x and z from the replay. It adds no payment and removes none."""

    result_on_fault = SCIP_RESULT.DIDNOTRUN

    def __init__(self, scip: Scip, formulation: Formulation) -> None:
        self.scip = scip
        self._formulation = formulation
        self._offers: list[Variable] = []

    def install(self) -> None:
        self.scip.model.includeHeur(
            self, "replay", "rounds y up", "y", timingmask=SCIP_HEURTIMING.AFTERLPNODE
        )

    def heurinitsol(self) -> None:
        self._offers = [self.model.getTransformedVar(offer.variable) for offer in self._formulation.offers]

    @guarded
    def heurexec(self, *_: Any) -> Reply:
        if self.model.getLPSolstat() != SCIP_LPSOLSTAT.OPTIMAL:
            return {"result": SCIP_RESULT.DIDNOTRUN}
        problem = self._formulation.problem
        counts = np.fromiter(map(Variable.getLPSol, self._offers), np.float64, len(self._offers))
        amounts = self._formulation.amounts_paid(np.ceil(counts - 1e-6))
        found = (
            cost_of(problem, amounts) < self.model.getPrimalbound() - 0.5
            and len(spread(problem, amounts)[0]) >= problem.target
            and self.model.trySol(self._formulation.solution_for(amounts), printreason=False)
        )
        return {"result": SCIP_RESULT.FOUNDSOL if found else SCIP_RESULT.DIDNOTFIND}
