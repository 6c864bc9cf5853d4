"""The hybrid method: split the problem, improve the parts in turn, and report their sum."""

from contextlib import ExitStack, closing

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


def _take_turns(total: _Total, tracker: Tracker) -> None:
    """Give each open part time in proportion to its gap. Only so many are open at once, largest gap first."""
    waiting = sorted((part for _, part in total.parts), key=lambda part: part.upper - part.lower)
    running: dict[Part, Steps] = {}
    due: dict[Part, float] = {}
    with ExitStack() as stack:
        while (waiting or running) and tracker.keep_going():
            if waiting and len(running) < MAX_OPEN_PARTS:
                part = waiting.pop()
                running[part] = stack.enter_context(closing(_steps_for(part)))
                due[part] = min(due.values(), default=0.0)
            part = min(due, key=due.__getitem__)
            started = tracker.seconds
            next(running[part], None)
            if part.solved:
                running.pop(part).close()
                del due[part]
            else:
                due[part] += (tracker.seconds - started) / (part.upper - part.lower)
            total.report_if_due()


def _steps_for(part: Part) -> Steps:
    if not part.needs_everybody and islands_of(part.problem):
        return improve(part, [Tactic("sharing the target among islands", share_out, proves=True)])
    return improve(part)
