"""What every SCIP model here shares: safe settings, and a solve that can be watched, paused and stopped."""

import contextlib
import functools
import math
import queue
import threading
import time
from collections.abc import Callable
from typing import Any

from pyscipopt import SCIP_EVENTTYPE, SCIP_STAGE, Eventhdlr, Model

from lcip_core.methods.tracker import Tracker
from lcip_core.problem.arrays import Ints
from lcip_core.problem.precision import whole_bound

Reply = dict[str, Any]
POLL_SECONDS = 0.02
NO_LIMIT = 1e20
PAUSED, ENDED = "paused", "ended"


class Scip:
    """A model whose objective is a scaled cost. Plans and bounds reach the caller in its own thread."""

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
        self.model.setObjIntegral()
        self.fault: BaseException | None = None
        self._tracker = tracker
        self._on_plan, self._on_bound = on_plan, on_bound
        self._news: queue.SimpleQueue[Callable[[], None] | str] = queue.SimpleQueue()
        self._solver = threading.Thread(target=self._optimize, daemon=True)
        self._resumed = threading.Semaphore(0)
        self._pause_at = math.inf
        self.nodes = 0
        self._cost_to_beat = math.inf

    def watch(self, read_plan: Callable[[Any], Ints]) -> None:
        """Pass on each better solution, as `read_plan` turns it into amounts, and each better bound."""
        self.model.includeEventhdlr(_Watcher(self, read_plan), "watcher", "reports plans and bounds")

    def beat(self, cost: int) -> None:
        """Look only for solutions that cost less than this."""
        if cost < self._cost_to_beat:
            self._cost_to_beat = cost
            self.model.setObjlimit(cost - 0.5)

    def proven_optimum(self) -> int:
        """Once the search is complete: the cost of its best solution, or the cost that it could not beat."""
        best = self.model.getSolObjVal(self.model.getBestSol()) if self.model.getNSols() else math.inf
        return round(min(best, self._cost_to_beat))

    def post_plan(self, amounts: Ints) -> None:
        self._news.put(lambda: self._on_plan(amounts))

    def post_bound(self, bound: float) -> None:
        if 0 < bound < NO_LIMIT:
            whole = whole_bound(min(bound, self._cost_to_beat))
            self._news.put(lambda: self._on_bound(whole))

    def post_nodes(self) -> None:
        nodes = self.model.getNTotalNodes()
        self._tracker.nodes += nodes - self.nodes
        self.nodes = nodes

    def run(self, seconds: float = math.inf) -> str | None:
        """Solve, or go on solving, for about `seconds`. Returns SCIP's final status, or None after a pause.

        SCIP has a thread of its own, which pauses by waiting in a callback. Its own time limit would serve
        too, but would cost it the node in hand, and with the root all further rounds of cuts.
        """
        self._pause_at = time.perf_counter() + seconds
        if self._solver.ident is None:
            self._allow_time_left()
            self._solver.start()
        else:
            self._resumed.release()
        while True:
            try:
                news = self._news.get(timeout=POLL_SECONDS)
            except queue.Empty:
                news = None
            if news == PAUSED:
                return None
            if news == ENDED:
                self._solver.join()
                if self.fault:
                    raise self.fault
                return self.model.getStatus()
            if callable(news):
                news()
            if not self._tracker.keep_going():
                self._interrupt()

    def pause_if_due(self) -> None:
        if time.perf_counter() >= self._pause_at:
            self._news.put(PAUSED)
            self._resumed.acquire()
            self._allow_time_left()

    def __enter__(self) -> "Scip":
        return self

    def __exit__(self, *_: object) -> None:
        self._pause_at = math.inf
        while self._solver.is_alive():
            self._interrupt()
            self._resumed.release()
            self._solver.join(POLL_SECONDS)
        self.model.freeProb()

    def _optimize(self) -> None:
        try:
            self.model.optimizeNogil()
            if not self.fault:
                self.post_nodes()
                self.post_bound(self.model.getDualbound())
        except Exception as fault:
            self.fault = self.fault or fault
        self._news.put(ENDED)

    def _allow_time_left(self) -> None:
        seconds = self.model.getSolvingTime() + max(self._tracker.seconds_left, 0)
        self.model.setParam("limits/time", min(seconds, NO_LIMIT))

    def _interrupt(self) -> None:
        # SCIP loses an interrupt sent before it starts and refuses one during set-up, so callers repeat it.
        if self.model.getStage() in (SCIP_STAGE.PRESOLVING, SCIP_STAGE.SOLVING):
            with contextlib.suppress(Exception):
                self.model.interruptSolve()


def guarded(callback: Callable[..., Reply]) -> Callable[..., Reply]:
    """Keep the exception of a callback, which PySCIPOpt would swallow, and end the solve."""

    @functools.wraps(callback)
    def call(plugin: Any, *arguments: Any) -> Reply:
        try:
            plugin.scip.pause_if_due()
            return callback(plugin, *arguments)
        except Exception as fault:
            plugin.scip.fault = plugin.scip.fault or fault
            plugin.model.interruptSolve()
            return {"result": plugin.result_on_fault}

    return call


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
