"""Plans by dropping a few payments of a good plan and completing it again."""

import numpy as np

from lcip_core.methods.hybrid.beam import beam_search
from lcip_core.methods.hybrid.part import Part, Step, Steps
from lcip_core.methods.plans import pay_in_order
from lcip_core.problem.arrays import Ints
from lcip_core.problem.cascade import NEVER, cost_of, spread
from lcip_core.problem.scaled import Scaled

MAX_DROPPED = 6
MAX_WIDTH = 8
PATIENCE = 5  # rebuilds without gain, for each payment of the plan
RETURN_CHANCE = 0.001


def rebuild(part: Part) -> Steps:
    """A narrow beam does the completing. Equal costs are accepted, so the plan drifts."""
    problem = part.problem
    amounts, best, stale = part.amounts, part.upper, 0
    while True:
        if part.upper < best or part.random.random() < RETURN_CHANCE:
            amounts, best = part.amounts, part.upper
        cost, paid = cost_of(problem, amounts), part.random.permutation(np.flatnonzero(amounts))
        dropped = int(part.random.integers(2, MAX_DROPPED + 1))
        width = int(part.random.integers(1, MAX_WIDTH + 1))
        if stale > PATIENCE * len(paid):
            # Stuck: rebuild half the plan greedily, and go on from there even if it is worse.
            dropped, width, cost, stale = max(dropped, len(paid) // 2), 1, 2 * cost, 0
        kept = amounts.copy()
        kept[paid[:dropped]] = 0
        active, rest = _remainder(problem, kept)
        budget = cost - cost_of(problem, kept)
        queue = yield from beam_search(part, rest, budget, width)
        stale += 1
        if len(queue) or rest.target <= 0:
            adopters = np.concatenate([active, queue])
            amounts, new_cost = pay_in_order(problem, adopters, False)
            stale *= new_cost == cost
            part.offer_order(adopters)
        yield Step()


def _remainder(problem: Scaled, amounts: Ints) -> tuple[Ints, Scaled]:
    """Who adopts for these amounts, and the problem of going on from there."""
    active, rounds = spread(problem, amounts)
    sent = problem.in_weight * (rounds[problem.in_tail] != NEVER)
    received = np.diff(np.concatenate([[0], np.cumsum(sent)])[problem.in_start])
    return active, problem._replace(
        threshold=problem.threshold - amounts - received, target=problem.target - len(active)
    )
