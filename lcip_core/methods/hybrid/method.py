"""The hybrid method: split the problem, improve the parts in turn, and report their sum."""

from collections import deque
from dataclasses import dataclass

import numpy as np
import psutil

from lcip_core.methods.hybrid.islands import islands_of, share_out
from lcip_core.methods.hybrid.part import Part, Steps
from lcip_core.methods.hybrid.portfolio import Tactic, improve
from lcip_core.methods.hybrid.split import split
from lcip_core.methods.tracker import Tracker
from lcip_core.problem.arrays import Ints
from lcip_core.problem.cascade import cost_of
from lcip_core.problem.scaled import restrict

# Three tactics hold much memory, and the rest is a margin for what they do not count.
MEMORY_SHARES = 4
# A replay of the whole plan may take this share of the time.
REPORTING_SHARE = 0.05
MAX_OPEN_PARTS = 32
FIRST_LEASE_SECONDS = 0.02


def run_hybrid(tracker: Tracker, memory_limit_mb: int) -> None:
    """Improve on the tracker's plan until it is proven or the tracker says to stop."""
    problem = tracker.problem
    random = np.random.default_rng(tracker.seed)
    in_use = min(psutil.Process().memory_info().rss, memory_limit_mb * 2**19)
    memory = (memory_limit_mb * 2**20 - in_use) // MEMORY_SHARES
    whole = Part(problem, tracker, random, memory)
    total = _Total(tracker, np.zeros_like(problem.threshold))
    if whole.needs_everybody:
        tracker.offer(whole.amounts)
        tracker.phase = "splitting into components"
        settled, shortfall, components = split(problem, tracker.keep_going)
        total = _Total(tracker, settled)
        unsettled = sum(map(len, components))
        for vertices in components:
            if not tracker.keep_going():
                return
            piece = restrict(problem, vertices, shortfall[vertices], len(vertices))
            total.add(vertices, whole.piece(piece, min(unsettled / len(vertices), MAX_OPEN_PARTS)))
    else:
        total.add(np.arange(whole.size), whole)
    total.report()
    _take_turns(total, tracker)
    total.report()


class _Total:
    """The parts' plans and bounds, added to what the split has settled."""

    def __init__(self, tracker: Tracker, settled: Ints) -> None:
        self.parts: list[tuple[Ints, Part]] = []
        self._tracker, self._amounts = tracker, settled
        self._settled_cost = cost_of(tracker.problem, settled)
        self._next_report = 0.0

    def add(self, vertices: Ints, part: Part) -> None:
        self.parts.append((vertices, part))

    def report_if_due(self) -> None:
        if self._tracker.seconds >= self._next_report:
            self.report()

    def report(self) -> None:
        tracker = self._tracker
        started = tracker.seconds
        if self._settled_cost + sum(part.upper for _, part in self.parts) < tracker.upper:
            for vertices, part in self.parts:
                self._amounts[vertices] = part.amounts
            tracker.offer(self._amounts)
        tracker.raise_bound(self._settled_cost + sum(part.lower for _, part in self.parts))
        self._next_report = started + (tracker.seconds - started) / REPORTING_SHARE


@dataclass
class _Turn:
    """An open part."""

    steps: Steps
    due: float  # the time that it has used, each slice divided by its gap then
    lease: float  # how long it may stay open while others wait
    seconds: float = 0.0


def _take_turns(total: _Total, tracker: Tracker) -> None:
    """Give each open part time in proportion to its gap. Only so many are open at once, for ever longer."""
    by_gap = sorted((part for _, part in total.parts), key=lambda part: part.lower - part.upper)
    waiting = deque((part, FIRST_LEASE_SECONDS) for part in by_gap)
    turns: dict[Part, _Turn] = {}
    try:
        while (waiting or turns) and tracker.keep_going():
            if waiting and len(turns) < MAX_OPEN_PARTS:
                part, lease = waiting.popleft()
                turns[part] = _Turn(
                    _steps_for(part), min((turn.due for turn in turns.values()), default=0), lease
                )
            part, turn = min(turns.items(), key=lambda item: item[1].due)
            started = tracker.seconds
            next(turn.steps, None)
            seconds = tracker.seconds - started
            turn.seconds += seconds
            turn.due += seconds / max(part.upper - part.lower, 1)
            if part.solved or (turn.seconds > turn.lease and waiting and len(turns) == MAX_OPEN_PARTS):
                turns.pop(part).steps.close()
                if not part.solved:
                    waiting.append((part, 3 * turn.lease))
            total.report_if_due()
    finally:
        for turn in turns.values():
            turn.steps.close()


def _steps_for(part: Part) -> Steps:
    if not part.needs_everybody and islands_of(part.problem):
        return improve(part, [Tactic("sharing the target among islands", share_out, proves=True)])
    return improve(part)
