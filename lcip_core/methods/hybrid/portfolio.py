"""Shares one core among the tactics of a part, by the progress that each makes."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing
from dataclasses import dataclass, field

import numpy as np

from lcip_core.methods.hybrid.anneal import anneal
from lcip_core.methods.hybrid.beam import widening_beam
from lcip_core.methods.hybrid.choosing import MAX_ENTERING_ARCS, choose
from lcip_core.methods.hybrid.cutting import cut
from lcip_core.methods.hybrid.cycle_prices import price_cycles
from lcip_core.methods.hybrid.deepening import deepen
from lcip_core.methods.hybrid.influencers import MAX_LISTED_ARCS
from lcip_core.methods.hybrid.part import Part, Step, Steps
from lcip_core.methods.hybrid.rebuild import rebuild
from lcip_core.problem.scaled import arc_tails

# Every tactic has an equal share until it has had this long to show what it can do.
TRIAL_SECONDS = 0.15
TRIAL_SECONDS_AN_ARC = 5e-6
MOST_SHARE = 3.0
LEAST_SHARE_FOR_PLANS = 0.12
LEAST_SHARE_FOR_BOUNDS = 0.04
MAX_ARCS_FOR_SLOW_TACTICS = 50_000
MAX_BEAM_EFFORT = 3_000_000
BYTES_A_CHOICE = 40
MAX_SETS_FOR_CLUSTERS = 50_000


@dataclass
class Tactic:
    phase: str
    run: Callable[[Part], Steps]
    proves: bool
    due: float = 0.0  # the time that it has used, each slice divided by its share then
    seconds: float = 0.0
    succeeded_at: float = 0.0  # its own time when it last found a better plan
    last: Step = field(default_factory=Step)


def tactics_for(part: Part) -> list[Tactic]:
    """Those that suit the part's size. The search comes first because it finishes tiny parts at once."""
    arcs = len(part.problem.out_head)
    tactics = [
        Tactic("searching closed sets", deepen, proves=True),
        Tactic("annealing the order", anneal, proves=False),
    ]
    if arcs <= MAX_ARCS_FOR_SLOW_TACTICS:
        tactics.append(Tactic("rebuilding the plan", rebuild, proves=False))
        tactics.append(Tactic("cutting blocking sets", cut, proves=True))
    if arcs * np.count_nonzero(part.amounts) <= MAX_BEAM_EFFORT:
        tactics.append(Tactic("beam search", widening_beam, proves=False))
    if part.needs_everybody and _suits_cycle_prices(part):
        tactics.append(Tactic("pricing cycles", price_cycles, proves=True))
    if part.needs_everybody and _suits_clusters(part):
        tactics.append(Tactic("cutting clusters", choose, proves=True))
    return tactics


def _suits_cycle_prices(part: Part) -> bool:
    """The bound is weak where degrees are high and cycles long."""
    choices = np.exp2(np.minimum(np.diff(part.problem.in_start), MAX_LISTED_ARCS)).sum()
    if choices * BYTES_A_CHOICE >= part.memory:
        return False
    return len(part.problem.out_head) <= 6 * part.size or _mostly_mutual(part)


def _suits_clusters(part: Part) -> bool:
    """Every set of influencers is a column of the LP, and only short cycles make small clusters."""
    degrees = np.diff(part.problem.in_start)
    few_sets = degrees.max() <= MAX_ENTERING_ARCS and np.exp2(degrees).sum() <= MAX_SETS_FOR_CLUSTERS
    return bool(few_sets) and _mostly_mutual(part)


def _mostly_mutual(part: Part) -> bool:
    tails, heads = arc_tails(part.problem), part.problem.out_head.astype(np.int64)
    forward, backward = tails * part.size + heads, heads * part.size + tails
    return 2 * int(np.isin(forward, backward).sum()) > len(heads)


def improve(part: Part, extra: Iterable[Tactic] = ()) -> Steps:
    """Work on a part, a slice at a time, until it is solved."""
    tactics = [*tactics_for(part), *extra]
    trial = TRIAL_SECONDS + TRIAL_SECONDS_AN_ARC * len(part.problem.out_head)
    clock = part.tracker
    with ExitStack() as stack:
        running = {tactic.phase: stack.enter_context(closing(tactic.run(part))) for tactic in tactics}
        while not part.solved:
            tactic = min(tactics, key=lambda tactic: tactic.due)
            clock.phase = tactic.phase
            started, upper = clock.seconds, part.upper
            step = next(running[tactic.phase], None)
            if step is None:
                tactics.remove(tactic)
                continue
            part.lower = max(part.lower, step.bound)
            seconds = clock.seconds - started
            tactic.last, tactic.seconds = step, tactic.seconds + seconds
            if part.upper < upper:
                tactic.succeeded_at = tactic.seconds
            tactic.due += seconds / _share(tactic, part, trial)
            yield Step(part.lower)


def _share(tactic: Tactic, part: Part, trial: float) -> float:
    """A bound earns time by being close to the best, and a plan search by having succeeded lately."""
    if tactic.seconds < trial:
        return 1.0
    if tactic.last.early:
        return MOST_SHARE
    if tactic.proves:
        standing = (tactic.last.bound / part.lower) ** 6
        # Good plans come early and bounds slowly, unless even the best bound is nowhere near the plan.
        worth = min(MOST_SHARE, 0.15 + 8 * part.lower / part.goal)
        return max(LEAST_SHARE_FOR_BOUNDS, standing * worth * tactic.last.promise)
    return min(1.0, max(LEAST_SHARE_FOR_PLANS, (2 * tactic.succeeded_at + trial) / tactic.seconds))
