"""A lower bound for α = 1 from putting a price on cycles. It suits low degrees and mutual arcs, at any size.

No plan uses every arc of a cycle. Charge a price for each use of a cycle's arcs and refund it for all but
one: no plan gets dearer. Each vertex then picks its cheapest set of influencers by itself, and the total is
a lower bound for any prices. The volume algorithm (Barahona and Anbil, 2000) tunes them.
"""

from typing import NamedTuple

import numpy as np

from lcip_core.methods.cycles import violated_cycles
from lcip_core.methods.hybrid.part import SLICE, Part, Step, Steps
from lcip_core.problem.arrays import Floats, Ints
from lcip_core.problem.compiled import kernel
from lcip_core.problem.incentives import UNAFFORDABLE, price
from lcip_core.problem.precision import whole_bound
from lcip_core.problem.scaled import Scaled

# A vertex chooses among its heaviest arcs. It gets any others for nothing, which can only lower the bound.
CHOSEN_ARCS = 8
STEPS_A_ROUND = 40
IDLE_ROUNDS = 25
MEMORY = 0.92  # of the running average of the choices


class Choices(NamedTuple):
    """Each vertex's sets of influencers from which no arc can be spared. Those of `v` start at `start[v]`."""

    arcs: Ints  # [v, i]: v's i-th heaviest entering arc, or -1
    start: Ints
    members: Ints  # bit i stands for arc i
    cost: Ints


class Cycles(NamedTuple):
    arcs: Ints
    cycle_of: Ints  # for each entry of `arcs`
    price: Floats


def price_cycles(part: Part) -> Steps:
    problem = part.problem
    choices = _list_choices(problem)
    arc_key = part.random.integers(2**50, size=len(problem.out_head))
    cycles = Cycles(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))
    best, usage = _choose(choices, cycles, len(arc_key))
    pace, idle, effort = 0.1, 0, 0
    while idle < IDLE_ROUNDS:
        before = best
        yield Step(whole_bound(best))
        cycles = _renew(part, cycles, usage, arc_key)
        for _ in range(STEPS_A_ROUND):
            excess = np.bincount(cycles.cycle_of, usage[cycles.arcs] - 1, len(cycles.price)) + 1
            excess[(cycles.price == 0) & (excess < 0)] = 0
            step = pace * (part.upper - best) / max(np.square(excess).sum(), 1e-9)
            trial = cycles._replace(price=np.clip(cycles.price + step * excess, 0, part.upper))
            value, used = _choose(choices, trial, len(arc_key))
            usage = MEMORY * usage + (1 - MEMORY) * used
            pace = min(pace * 1.2, 2) if value > best else max(pace * 0.97, 1e-4)
            if value > best:
                best, cycles = value, trial
            if (effort := effort + 4 * len(choices.cost)) > SLICE:
                effort = 0
                yield Step(whole_bound(best))
        idle = idle + 1 if best <= before * (1 + 1e-4) else 0
    yield Step(whole_bound(best))


def _renew(part: Part, cycles: Cycles, usage: Floats, arc_key: Ints) -> Cycles:
    """Keep the cycles that have a price, and add those that the average choice overuses."""
    arcs, ends = violated_cycles(
        part.problem, np.ones(part.size), usage, int(part.random.integers(part.size)), part.size
    )
    found = np.repeat(np.arange(len(ends)), np.diff(ends, prepend=0)) + len(cycles.price)
    arcs, cycle_of = np.concatenate([cycles.arcs, arcs]), np.concatenate([cycles.cycle_of, found])
    prices = np.concatenate([cycles.price, np.zeros(len(ends))])
    keys = np.zeros(len(prices), np.int64)
    np.add.at(keys, cycle_of, arc_key[arcs])
    nearly_tight = np.bincount(cycle_of, 1 - usage[arcs], len(prices)) < 1.3
    keep = np.zeros(len(prices), np.bool_)
    keep[np.unique(keys, return_index=True)[1]] = True
    keep = (keep & nearly_tight) | (prices > 0)
    entries = keep[cycle_of]
    return Cycles(arcs[entries], (np.cumsum(keep) - 1)[cycle_of[entries]], prices[keep])


@kernel
def _list_choices(problem: Scaled) -> Choices:
    size = len(problem.threshold)
    arcs = np.full((size, CHOSEN_ARCS), -1)
    start = np.zeros(size + 1, np.int64)
    members, costs = [0][:0], [0][:0]
    cost_with = np.empty(1 << CHOSEN_ARCS, np.int64)
    for vertex in range(size):
        entering = problem.in_arc[problem.in_start[vertex] : problem.in_start[vertex + 1]]
        entering = entering[np.argsort(-problem.out_weight[entering])]
        chosen = min(len(entering), CHOSEN_ARCS)
        unhelped = problem.threshold[vertex]
        for rank, arc in enumerate(entering):
            if rank < chosen:
                arcs[vertex, rank] = arc
            else:
                unhelped -= problem.out_weight[arc]
        for subset in range(1 << chosen):
            shortfall, spared = unhelped, UNAFFORDABLE
            for rank in range(chosen):
                if subset >> rank & 1:
                    shortfall -= problem.out_weight[entering[rank]]
                    spared = min(spared, cost_with[subset ^ 1 << rank])
            cost_with[subset] = price(problem.prices, vertex, shortfall)
            if cost_with[subset] < spared:
                members.append(subset)
                costs.append(cost_with[subset])
        start[vertex + 1] = len(costs)
    return Choices(arcs, start, np.array(members), np.array(costs))


@kernel
def _choose(choices: Choices, cycles: Cycles, arc_count: int) -> tuple[float, Floats]:
    """The bound at these prices, and which arcs the vertices' choices use."""
    toll, used = np.zeros(arc_count), np.zeros(arc_count)
    total = cycles.price.sum()
    for entry, arc in enumerate(cycles.arcs):
        toll[arc] += cycles.price[cycles.cycle_of[entry]]
        total -= cycles.price[cycles.cycle_of[entry]]
    toll_of = np.zeros(1 << CHOSEN_ARCS)
    for vertex in range(len(choices.arcs)):
        chosen = 0
        while chosen < CHOSEN_ARCS and choices.arcs[vertex, chosen] >= 0:
            for subset in range(1 << chosen):
                toll_of[subset | 1 << chosen] = toll_of[subset] + toll[choices.arcs[vertex, chosen]]
            chosen += 1
        cheapest, best = np.inf, 0
        for choice in range(choices.start[vertex], choices.start[vertex + 1]):
            cost = choices.cost[choice] + toll_of[choices.members[choice]]
            if cost < cheapest:
                cheapest, best = cost, choices.members[choice]
        total += cheapest
        for rank in range(chosen):
            used[choices.arcs[vertex, rank]] = best >> rank & 1
    return total, used
