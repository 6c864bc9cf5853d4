"""Plans that need no search: the trivial one, and the one that an order of payment implies."""

import numpy as np

from lcip_core.methods.closed_sets import pay
from lcip_core.problem.arrays import Ints
from lcip_core.problem.cascade import spread
from lcip_core.problem.compiled import kernel
from lcip_core.problem.incentives import UNAFFORDABLE, amount_each, amount_for, price
from lcip_core.problem.scaled import Scaled


def top_offers(problem: Scaled) -> Ints:
    """What paying each vertex in full comes to: its threshold, or the largest offer if that is less."""
    unlimited = np.full(len(problem.threshold), UNAFFORDABLE - 1)
    return np.minimum(problem.threshold, amount_each(problem.prices, unlimited))


def reach_with_top_offers(problem: Scaled) -> Ints:
    """Every vertex that any plan can activate, in an order that works."""
    return spread(problem, top_offers(problem))[0]


def trivial_plan(problem: Scaled, reachable: Ints) -> Ints:
    """Pay in full as many vertices as the target asks for."""
    amounts = np.zeros(len(problem.threshold), np.int64)
    chosen = reachable[: problem.target]
    amounts[chosen] = top_offers(problem)[chosen]
    return amounts


@kernel
def pay_in_order(problem: Scaled, queue: Ints, in_full: bool) -> tuple[Ints, int]:
    """Go down the queue, paying whoever is still inactive, until the target is met.

    Each gets the cheapest offer that covers their shortfall, or their threshold if `in_full`. One whom no
    offer moves is tried again on the next pass. Returns the amounts, and their cost or `UNAFFORDABLE`.
    """
    shortfall = problem.threshold.copy()
    order = np.empty(len(shortfall), np.int64)
    amounts = np.zeros(len(shortfall), np.int64)
    count, total, before = 0, 0, -1
    while before < count < problem.target:
        before = count
        for vertex in queue:
            cost = price(problem.prices, vertex, shortfall[vertex])
            if count < problem.target and 0 < cost < UNAFFORDABLE:
                wanted = price(problem.prices, vertex, problem.threshold[vertex]) if in_full else cost
                amounts[vertex] = amount_for(problem.prices, vertex, min(wanted, UNAFFORDABLE - 1))
                total += price(problem.prices, vertex, amounts[vertex])
                count = pay(problem, shortfall, order, count, vertex)
    return amounts, total if count >= problem.target else UNAFFORDABLE
