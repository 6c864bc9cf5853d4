"""What every SCIP model here shares: safe settings, lazy rows, and a solve that can be watched and stopped."""

import contextlib
import functools
import math
import queue
import threading
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from pyscipopt import SCIP_EVENTTYPE, SCIP_RESULT, Conshdlr, Eventhdlr, Model, Variable

from lcip_core.methods.tracker import Tracker
from lcip_core.problem.arrays import Floats, Ints

Reply = dict[str, Any]
POLL_SECONDS = 0.02
NO_LIMIT = 1e20


class Scip:
    """A model whose objective is a scaled cost. Plans and bounds reach the caller in the caller's own thread."""

    def __init__(
        self, tracker: Tracker, on_plan: Callable[[Ints], None], on_bound: Callable[[int], None]
    ) -> None:
        self.model = Model()
        self.model.hideOutput()
        self.model.setParams(
            {
                "misc/usesymmetry": 0,  # symmetry cannot see lazy rows, and would prove false optima
                "misc/scaleobj": False,  # a relaxator's bound is read in the scaled objective
                "misc/catchctrlc": False,
                "presolving/donotmultaggr": True,  # callbacks read bounds and branch on every variable
                "constraints/components/maxprerounds": 0,  # nor can this see lazy rows
                "constraints/components/propfreq": -1,
                "randomization/randomseedshift": tracker.seed % 2**30,
            }
        )
        self.fault: BaseException | None = None
        self._tracker = tracker
        self._on_plan, self._on_bound = on_plan, on_bound
        self._news: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        self._nodes_counted = 0

    def watch(self, read_plan: Callable[[Any], Ints]) -> None:
        """Pass on each better solution, as `read_plan` turns it into amounts, and each better bound."""
        self.model.includeEventhdlr(_Watcher(self, read_plan), "watcher", "reports plans and bounds")

    def post_plan(self, amounts: Ints) -> None:
        self._news.put(lambda: self._on_plan(amounts))

    def post_bound(self, bound: float) -> None:
        if 0 < bound < NO_LIMIT:
            # Costs are whole, so the bound rounds up, once what may be floating-point error is taken off.
            whole = math.ceil(bound * (1 - 1e-6) - 1e-4)
            self._news.put(lambda: self._on_bound(whole))

    def post_nodes(self) -> None:
        nodes = self.model.getNTotalNodes()
        self._tracker.nodes += nodes - self._nodes_counted
        self._nodes_counted = nodes

    def optimize(self, seconds: float) -> str:
        """Solve, or go on solving, for at most `seconds`. Returns SCIP's status."""
        self.model.setParam("limits/time", min(self.model.getSolvingTime() + max(seconds, 0), NO_LIMIT))
        solver = threading.Thread(target=self._optimize, daemon=True)
        solver.start()
        try:
            while self._relay_news():
                if self.fault or not self._tracker.keep_going():
                    self._interrupt()
        finally:
            while solver.is_alive():
                self._interrupt()
                solver.join(POLL_SECONDS)
        if self.fault:
            raise self.fault
        return self.model.getStatus()

    def _optimize(self) -> None:
        try:
            self.model.optimizeNogil()
            if not self.fault:
                self.post_nodes()
                self.post_bound(self.model.getDualbound())
        except Exception as fault:
            self.fault = self.fault or fault
        self._news.put(None)

    def _relay_news(self) -> bool:
        """Wait briefly for one piece of news and pass it on. False once the solve has ended."""
        try:
            deliver = self._news.get(timeout=POLL_SECONDS)
        except queue.Empty:
            return True
        if deliver:
            deliver()
        return deliver is not None

    def _interrupt(self) -> None:
        # SCIP refuses an interrupt while it sets up its search, and loses one sent earlier; we ask again.
        if self.model.getStageName() in ("PRESOLVING", "SOLVING"):
            with contextlib.suppress(Exception):
                self.model.interruptSolve()


def guarded(callback: Callable[..., Reply]) -> Callable[..., Reply]:
    """Keep the exception of a callback, which PySCIPOpt would swallow, and end the solve."""

    @functools.wraps(callback)
    def call(plugin: Any, *arguments: Any) -> Reply:
        try:
            return callback(plugin, *arguments)
        except Exception as fault:
            plugin.scip.fault = plugin.scip.fault or fault
            plugin.model.interruptSolve()
            return {"result": plugin.result_on_fault}

    return call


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

    def add_row(self, plus: Iterable[int], minus: Iterable[int], at_least: float, force: bool) -> bool:
        """Add sum(plus) − sum(minus) ≥ at_least, by variable position. True if that empties the node."""
        model = self.model
        row = model.createEmptyRowUnspec("lazy", lhs=at_least, rhs=None, local=False, removable=True)
        model.cacheRowExtensions(row)
        for positions, sign in ((plus, 1.0), (minus, -1.0)):
            for position in positions:
                model.addVarToRow(row, self.transformed[position], sign)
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


class _Watcher(Eventhdlr):
    result_on_fault = None
    EVENTS = (SCIP_EVENTTYPE.BESTSOLFOUND, SCIP_EVENTTYPE.DUALBOUNDIMPROVED, SCIP_EVENTTYPE.NODEFOCUSED)

    def __init__(self, scip: Scip, read_plan: Callable[[Any], Ints]) -> None:
        self.scip = scip
        self._read_plan = read_plan

    def eventinit(self) -> None:
        for kind in self.EVENTS:
            self.model.catchEvent(kind, self)

    @guarded
    def eventexec(self, event: Any) -> Reply:
        kind = event.getType()
        if kind == SCIP_EVENTTYPE.BESTSOLFOUND:
            self.scip.post_plan(self._read_plan(self.model.getBestSol()))
        elif kind == SCIP_EVENTTYPE.NODEFOCUSED:
            self.scip.post_nodes()
        elif not self.scip.fault:
            self.scip.post_bound(self.model.getDualbound())
        return {}
