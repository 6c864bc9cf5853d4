"""The constraint handler that adds rows (2) at fractional and at integer points."""

from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT

from lcip_core.methods.cycles import UNLIMITED, violated_cycles
from lcip_core.methods.lazy_rows import LazyRows
from lcip_core.methods.paper.formulation import Formulation
from lcip_core.methods.scip import Reply, Scip, guarded
from lcip_core.problem.arrays import Floats, Ints
from lcip_core.problem.incentives import price_each

CYCLES_PER_ROUND = 200


class CycleRows(LazyRows):
    """Accepts a solution only if its arcs are acyclic and (1) holds exactly, not just within tolerance."""

    def __init__(self, scip: Scip, formulation: Formulation) -> None:
        may_rise = [False] * (len(formulation.x) + len(formulation.z)) + [True] * len(formulation.offers)
        super().__init__(scip, formulation.variables, may_rise)
        self._formulation = formulation
        self._random = np.random.default_rng(0)
        # Compiles now, while the clock can still be paused for it.
        self._cycles(np.zeros(len(self.variables)), 1, whole=True)

    @guarded
    def conscheck(self, constraints: Any, solution: Any, *_: Any) -> Reply:
        values = self.values_in(solution).round()
        sound = not self._cycles(values, 1, whole=True) and not self._lacking(values).any()
        return {"result": SCIP_RESULT.FEASIBLE if sound else SCIP_RESULT.INFEASIBLE}

    @guarded
    def conssepalp(self, *_: Any) -> Reply:
        return {"result": self._separate(self.lp_values(), whole=False) or SCIP_RESULT.DIDNOTFIND}

    @guarded
    def consenfolp(self, *_: Any) -> Reply:
        values = self.lp_values().round()
        return {"result": self._separate(values, whole=True) or self._enforce_thresholds(values)}

    @guarded
    def consenfops(self, *_: Any) -> Reply:
        values = self.values_in(None).round()
        for cycle in self._cycles(values, 1, whole=True):
            involved = [*(cycle + len(self._formulation.x)), *self._formulation.tails[cycle]]
            return {"result": SCIP_RESULT.BRANCHED if self.branch_on_any(involved) else SCIP_RESULT.CUTOFF}
        return {"result": self._enforce_thresholds(values)}

    def _cycles(self, values: Floats, most: int, whole: bool) -> list[Ints]:
        x, z, _ = self._formulation.split(values)
        if whole:
            x = np.ones_like(x)  # only a cycle of used arcs makes a plan false
        arcs, ends = violated_cycles(
            self._formulation.problem, x, z, int(self._random.integers(len(x))), most, UNLIMITED
        )
        return np.split(arcs, ends[:-1]) if len(ends) else []

    def _separate(self, values: Floats, whole: bool) -> int | None:
        cycles = self._cycles(values, CYCLES_PER_ROUND, whole)
        for cycle in cycles:
            all_but_k, arcs = self._formulation.tails[cycle[:-1]], cycle + len(self._formulation.x)
            factors = np.repeat([1.0, -1.0], [len(all_but_k), len(arcs)])
            if self.add_row(np.concatenate([all_but_k, arcs]), factors, 0, force=whole):
                return SCIP_RESULT.CUTOFF
        return SCIP_RESULT.SEPARATED if cycles else None

    def _lacking(self, values: Floats, count_offers: bool = True) -> Ints:
        """By how much each active vertex misses its threshold, counting only arcs from active vertices."""
        formulation, problem = self._formulation, self._formulation.problem
        x, z, counts = formulation.split(values)
        received = formulation.amounts_paid(counts * count_offers)
        np.add.at(received, problem.out_head, problem.out_weight * (z * x[formulation.tails] > 0.5))
        return np.maximum(problem.threshold - received, 0) * (x > 0.5)

    def _enforce_thresholds(self, values: Floats) -> int:
        """With large numbers, SCIP's tolerance can hide a shortfall. Branching settles it without any."""
        formulation = self._formulation
        for vertex in np.flatnonzero(self._lacking(values))[:1].tolist():
            arcs = formulation.arcs_into(vertex)
            first_offer = len(formulation.x) + len(formulation.z)
            offers = [
                first_offer + at for at, offer in enumerate(formulation.offers) if offer.vertex == vertex
            ]
            influence = [vertex, *(len(formulation.x) + arc for arc in arcs), *formulation.tails[arcs]]
            prices = formulation.problem.prices
            if self.branch_on_any(influence if prices.step else influence + offers):
                return SCIP_RESULT.BRANCHED
            if not prices.step:
                return SCIP_RESULT.CUTOFF
            steps = price_each(prices, self._lacking(values, count_offers=False))[vertex]
            emptied, raised = self.model.tightenVarLb(self.transformed[offers[0]], float(steps), force=True)
            if not (emptied or raised):
                raise ArithmeticError("The thresholds are too large for SCIP's precision. Use a larger step.")
            return SCIP_RESULT.CUTOFF if emptied else SCIP_RESULT.REDUCEDDOM
        return SCIP_RESULT.FEASIBLE
