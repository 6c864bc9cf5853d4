"""The base of the constraint handlers that make their rows on demand."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Conshdlr, Variable

from lcip_core.methods.scip import Scip
from lcip_core.problem.arrays import Floats, Ints


class LazyRows(Conshdlr):
    """Rows that are too many to write down. Subclasses check, separate and enforce them."""

    result_on_fault = SCIP_RESULT.INFEASIBLE

    def __init__(self, scip: Scip, variables: Sequence[Variable], may_rise: Sequence[bool]) -> None:
        self.scip = scip
        self.variables = variables
        self.transformed: list[Variable] = []
        self._may_rise = may_rise

    def install(self) -> None:
        model = self.scip.model
        model.includeConshdlr(
            self,
            "lazy",
            "rows made on demand",
            sepapriority=1,
            enfopriority=-10,
            chckpriority=-(10**7),
            sepafreq=1,
        )
        model.addPyCons(model.createCons(self, "lazy", initial=False, propagate=False))

    def conslock(self, constraint: Any, locktype: int, nlockspos: int, nlocksneg: int) -> None:
        # Without locks, presolve fixes variables as if the missing rows did not exist.
        for variable, may_rise in zip(self.variables, self._may_rise, strict=True):
            both = nlockspos + nlocksneg
            down, up = (nlockspos, nlocksneg) if may_rise else (both, both)
            self.model.addVarLocksType(variable, locktype, down, up)

    def consinitsol(self, constraints: Any) -> None:
        self.transformed = [self.model.getTransformedVar(variable) for variable in self.variables]

    def lp_values(self) -> Floats:
        return np.fromiter(map(Variable.getLPSol, self.transformed), np.float64, len(self.transformed))

    def values_in(self, solution: Any) -> Floats:
        """The variables' values in a solution, or with None in the node's present one."""
        return np.array([self.model.getSolVal(solution, variable) for variable in self.variables])

    def add_row(self, positions: Ints, factors: Floats, at_least: float, force: bool) -> bool:
        """Add the row Σ factor·variable ≥ `at_least`. True if that empties the node."""
        model = self.model
        row = model.createEmptyRowUnspec("lazy", lhs=at_least, rhs=None, local=False, removable=True)
        model.cacheRowExtensions(row)
        for position, factor in zip(positions.tolist(), factors.tolist(), strict=True):
            model.addVarToRow(row, self.transformed[position], factor)
        model.flushRowExtensions(row)
        emptied = model.addCut(row, forcecut=force)
        model.addPoolCut(row)
        model.releaseRow(row)
        return emptied

    def branch_on_any(self, positions: Iterable[int]) -> bool:
        """Branch on the first of these variables that is not fixed, if there is one."""
        for position in positions:
            variable = self.transformed[position]
            if variable.getLbLocal() < variable.getUbLocal():
                self.model.branchVar(variable)
                return True
        return False
