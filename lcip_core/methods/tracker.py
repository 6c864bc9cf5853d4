"""The clock, the best plan and the best bound of one solve."""

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lcip_core.problem.arrays import Ints
from lcip_core.problem.cascade import cost_of, spread
from lcip_core.problem.incentives import UNAFFORDABLE, amount_each, price_each
from lcip_core.problem.instance import scaling_of
from lcip_core.problem.result import BoundStats, Result, Status, TracePoint

NEWS_INTERVAL = 0.05
QUIET_INTERVAL = 0.5
COMPILING = "compiling (first run only)"


class Tracker:
    """Methods hand it plans and bounds in scaled costs, and ask it whether to go on."""

    def __init__(
        self, blank: Result, on_progress: Callable[[Result], object] | None, should_stop: Callable[[], bool]
    ) -> None:
        self.scaling = scaling_of(blank.instance)
        self.problem = self.scaling.problem
        self.seed = blank.seed
        self.lower = 0
        self.upper = UNAFFORDABLE
        self.amounts: Ints = np.zeros_like(self.problem.threshold)
        self.nodes = 0
        self.phase = "starting"
        self.bound_stats: BoundStats | None = None
        self.stopped = False
        self.callers_error: Exception | None = None
        self._blank = blank
        self._on_progress = on_progress
        self._should_stop = should_stop
        self._incentives: dict[str, float] | None = {}
        self._trace: list[TracePoint] = []
        self._started = time.perf_counter()
        self._paused_at: float | None = None
        self._next_report = 0.0
        self._last_report = -NEWS_INTERVAL

    @property
    def seconds(self) -> float:
        return (self._paused_at or time.perf_counter()) - self._started

    @property
    def seconds_left(self) -> float:
        return (self._blank.time_limit or float("inf")) - self.seconds

    @property
    def proven(self) -> bool:
        return self.lower >= self.upper

    def offer(self, amounts: Ints) -> None:
        """Keep a plan if it is the cheapest so far. It is believed only after a replay."""
        cost = cost_of(self.problem, amounts)
        if cost >= self.upper:
            return
        prices = self.problem.prices
        offers = amount_each(prices, price_each(prices, amounts))
        if len(spread(self.problem, offers)[0]) < self.problem.target:
            raise RuntimeError("A plan missed its target in the replay.")
        self.upper, self.amounts, self._incentives = cost, offers, None
        self._record()

    def raise_bound(self, bound: int) -> None:
        if bound > self.lower:
            self.lower = int(bound)
            self._record()

    def keep_going(self) -> bool:
        """Report progress if it is due, and say whether there is still reason and time to work."""
        if self.seconds >= self._next_report:
            self._report(self.phase)
        self.stopped = self.stopped or self._should_stop()
        return not (self.stopped or self.proven or self.seconds_left <= 0)

    def pause(self) -> None:
        self._paused_at = time.perf_counter()

    def announce_compiling(self) -> None:
        self._report(COMPILING)

    def resume(self) -> None:
        if self._paused_at is not None:
            self._started += time.perf_counter() - self._paused_at
            self._paused_at = None

    def result(self, status: Status, message: str = "", phase: str = "") -> Result:
        if self._incentives is None:
            self._incentives = self.scaling.to_incentives(self.amounts)
        now = self._point()
        if status == "infeasible":
            now = now._replace(dual_bound=None)
        return replace(
            self._blank,
            status=status,
            cost=now.cost,
            dual_bound=now.dual_bound,
            incentives=self._incentives or {},
            seconds=now.seconds,
            nodes=self.nodes,
            trace=(*(self._trace or [TracePoint(0.0, 0.0, None)]), now),
            phase=phase,
            message=message,
            bound_stats=self.bound_stats,
        )

    def _point(self) -> TracePoint:
        cost = None if self.upper == UNAFFORDABLE else self.scaling.to_cost(self.upper)
        return TracePoint(round(self.seconds, 6), self.scaling.to_cost(self.lower), cost, self.nodes)

    def _record(self) -> None:
        if self.lower > self.upper:
            # One of the bounds so far is wrong, and nothing tells which.
            self.lower = 0
            self._trace = [point._replace(dual_bound=0.0) for point in self._trace]
            raise RuntimeError("A lower bound exceeded the cost of a replayed plan.")
        if not self._trace:
            self._trace.append(TracePoint(0.0, 0.0, None))
        self._trace.append(self._point())
        self._next_report = self._last_report + NEWS_INTERVAL

    def _report(self, phase: str) -> None:
        self._last_report = self.seconds
        self._next_report = self._last_report + QUIET_INTERVAL
        if self._on_progress:
            try:
                self._on_progress(self.result("running", phase=phase))
            except Exception as error:
                # The caller's own error is theirs to see, and no failure of the method.
                self.callers_error = error
                raise
