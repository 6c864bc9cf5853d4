"""The hybrid method: split the problem, improve the parts in turn, and report their sum."""

from collections import deque
from dataclasses import dataclass

import numpy as np
import psutil

from lcip_core.methods.hybrid.islands import islands_of, share_out
from lcip_core.methods.hybrid.part import Part, Steps
from lcip_core.methods.hybrid.pieces import MAX_OPEN_PARTS, Pieces, in_components, in_one_piece
from lcip_core.methods.hybrid.portfolio import Tactic, improve
from lcip_core.methods.tracker import Tracker

# The beam, the two SCIP models and the cycle prices each hold much memory.
MEMORY_SHARES = 4
# A replay of the whole plan may take this share of the time.
REPORTING_SHARE = 0.05
FIRST_LEASE_SECONDS = 0.02


def run_hybrid(tracker: Tracker, memory_limit_mb: int) -> None:
    """Improve on the tracker's plan until it is proven or the tracker says to stop."""
    problem = tracker.problem
    random = np.random.default_rng(tracker.seed)
    in_use = min(psutil.Process().memory_info().rss, memory_limit_mb * 2**19)
    memory = (memory_limit_mb * 2**20 - in_use) // MEMORY_SHARES
    whole = Part(problem, tracker, random, memory)
    if whole.needs_everybody:
        tracker.offer(whole.amounts)
        tracker.phase = "splitting into components"
    if pieces := in_components(whole) if whole.needs_everybody else in_one_piece(whole):
        _take_turns(pieces, tracker)
        _report(pieces, tracker)


def _report(pieces: Pieces, tracker: Tracker) -> float:
    """Hand the sum to the tracker. Returns when the next report is due."""
    started = tracker.seconds
    if pieces.upper < tracker.upper:
        tracker.offer(pieces.amounts)
    tracker.raise_bound(pieces.lower)
    return started + (tracker.seconds - started) / REPORTING_SHARE


@dataclass
class _Turn:
    """An open part."""

    steps: Steps
    due: float  # the time that it has used, each slice divided by its gap then
    lease: float  # how long it may stay open while others wait
    seconds: float = 0.0


def _take_turns(pieces: Pieces, tracker: Tracker) -> None:
    """Give each open part time in proportion to its gap. Only so many are open at once, for ever longer."""
    by_gap = sorted(pieces.parts, key=lambda part: part.lower - part.upper)
    waiting = deque((part, FIRST_LEASE_SECONDS) for part in by_gap)
    turns: dict[Part, _Turn] = {}
    next_report = _report(pieces, tracker)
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
            if tracker.seconds >= next_report:
                next_report = _report(pieces, tracker)
    finally:
        for turn in turns.values():
            turn.steps.close()


def _steps_for(part: Part) -> Steps:
    if not part.needs_everybody and islands_of(part.problem):
        return improve(part, [Tactic("sharing the target among islands", share_out, proves=True)])
    return improve(part)
