"""Plans by annealing the order of adoption. It costs O(degree) a move, so it scales to large networks.

Each vertex has a time, and pays for what earlier vertices leave short. A move takes one vertex out and puts
it back somewhere among its neighbours, or, when not everybody is needed, leaves it out.
"""

import math
from typing import NamedTuple

import numpy as np

from lcip_core.methods.hybrid.part import SLICE, Part, Step, Steps
from lcip_core.problem.arrays import Floats, Ints
from lcip_core.problem.cascade import spread
from lcip_core.problem.compiled import inner, kernel
from lcip_core.problem.incentives import UNAFFORDABLE, amount_each, price, price_each
from lcip_core.problem.scaled import Scaled, arc_tails

LEFT_OUT = np.inf
FIRST_SWEEPS = 8
SLICE_MOVES = SLICE // 12
HOT, COLD = 0.25, 0.04  # in typical prices of losing one arc
BLEND = 0.6


class Climate(NamedTuple):
    temperature: float
    blend: float  # the weight of the raw shortfall beside the true price, which is flat between offers
    rate: float  # cost for each unit of shortfall
    penalty: float  # for a shortfall that no offer covers


class Order(NamedTuple):
    time: Floats
    shortfall: Ints  # after the influence of earlier vertices
    toll: Floats  # one number: the price of leaving a vertex out, steered so that enough stay in


def anneal(part: Part) -> Steps:
    """Cool again and again, each time more slowly."""
    problem = part.problem
    scale, rate = _scales(problem)
    _seed(int(part.random.integers(2**32)))
    sweeps = FIRST_SWEEPS
    moves_a_slice = max(1, SLICE_MOVES * part.size // (part.size + 2 * len(problem.out_head)))
    while True:
        order = _order_of(problem, part.amounts, scale)
        moves = sweeps * part.size
        hot = scale * HOT * part.random.uniform(0.7, 1.3)
        batch = min(moves_a_slice, max(part.size, moves // 30))
        for done in range(0, moves, batch):
            progress = done / moves
            temperature = hot * (scale * COLD / hot) ** progress
            climate = Climate(temperature, BLEND * min(1, 4 * (1 - progress)), rate, 10 * scale)
            _shuffle(problem, order, climate, done, batch)
            if (done + batch) // (4 * part.size) > done // (4 * part.size) or done + batch >= moves:
                part.offer_order(_renumber(order))
            if batch == moves_a_slice:
                yield Step()
        yield Step()
        sweeps += sweeps // 2


def _scales(problem: Scaled) -> tuple[float, float]:
    """The typical price of losing one arc, and the typical cost of a unit of shortfall."""
    useful = np.minimum(problem.out_weight, problem.threshold[problem.out_head])
    typical = np.full(len(problem.threshold), useful.mean() if len(useful) else 1, np.int64)
    top = amount_each(problem.prices, np.full(len(typical), UNAFFORDABLE - 1))
    costs = price_each(problem.prices, np.minimum(typical, top))
    rate = float(costs.mean() / amount_each(problem.prices, costs).mean())
    return float(np.sqrt(costs.mean() * rate * typical[0])), rate


def _order_of(problem: Scaled, amounts: Ints, toll: float) -> Order:
    adopters = spread(problem, amounts)[0][: problem.target]
    time = np.full(len(amounts), LEFT_OUT)
    time[adopters] = np.arange(len(adopters))
    earlier = time[arc_tails(problem)] < time[problem.out_head]
    received = np.bincount(problem.out_head, problem.out_weight * earlier, len(time))
    return Order(time, problem.threshold - received.astype(np.int64), np.array([toll / 10]))


def _renumber(order: Order) -> Ints:
    """Space the times evenly again, before floats run out of room between them. Returns the queue."""
    queue = np.argsort(order.time)[: np.isfinite(order.time).sum()]
    # Equal times stay equal, or the shortfalls would no longer match.
    order.time[queue] = np.cumsum(np.diff(order.time[queue], prepend=-np.inf) > 0)
    return queue


@kernel
def _seed(seed: int) -> None:
    np.random.seed(seed)


@kernel
def _shuffle(problem: Scaled, order: Order, climate: Climate, first: int, moves: int) -> None:
    size = len(order.time)
    most = (np.diff(problem.out_start) + np.diff(problem.in_start)).max() + 2
    times, gains, energies = np.empty(most), np.empty(most), np.empty(most)
    weights = np.empty(most, np.int64)
    missing = problem.target - (order.time < LEFT_OUT).sum()
    stiffness = climate.temperature / (1 + math.sqrt(size) / 10)
    for move in range(first, first + moves):
        vertex = move % size
        events = _list_neighbours(problem, order, climate, vertex, times, gains, weights)
        if events > 32:
            by_time = np.argsort(times[:events])
            times[:events], gains[:events], weights[:events] = (
                times[by_time],
                gains[by_time],
                weights[by_time],
            )
        else:
            _insertion_sort(events, times, gains, weights)
        missing += order.time[vertex] < LEFT_OUT
        toll = np.inf
        if problem.target < size:
            toll = order.toll[0] + stiffness * (missing - 0.5)
            order.toll[0] += (toll - order.toll[0]) / (10 * size)
        time = _draw_time(problem, climate, vertex, events, times, gains, weights, energies, toll)
        missing -= time < LEFT_OUT
        _place(problem, order, vertex, time)


@inner
def _energy(problem: Scaled, climate: Climate, vertex: int, shortfall: int) -> float:
    if shortfall <= 0:
        return 0.0
    cost, raw = price(problem.prices, vertex, shortfall), climate.rate * shortfall
    if cost == UNAFFORDABLE:
        return climate.penalty + 2 * raw
    return cost + climate.blend * (raw - cost)


@inner
def _list_neighbours(
    problem: Scaled, order: Order, climate: Climate, vertex: int, times: Floats, gains: Floats, weights: Ints
) -> int:
    """List what changes as `vertex` moves later: it gets an arc's weight, or a neighbour loses a gain."""
    events = 0
    for arc in range(problem.in_start[vertex], problem.in_start[vertex + 1]):
        times[events], gains[events] = order.time[problem.in_tail[arc]], 0.0
        weights[events] = problem.in_weight[arc]
        events += times[events] < LEFT_OUT
    for arc in range(problem.out_start[vertex], problem.out_start[vertex + 1]):
        head, weight = problem.out_head[arc], problem.out_weight[arc]
        unhelped = order.shortfall[head] + weight * (order.time[vertex] < order.time[head])
        if unhelped > 0 and order.time[head] < LEFT_OUT:
            helped = _energy(problem, climate, head, unhelped - weight)
            gains[events] = _energy(problem, climate, head, unhelped) - helped
            times[events], weights[events] = order.time[head], 0
            events += 1
    return events


@inner
def _insertion_sort(events: int, times: Floats, gains: Floats, weights: Ints) -> None:
    for event in range(1, events):
        time, gain, weight, slot = times[event], gains[event], weights[event], event
        while slot and times[slot - 1] > time:
            times[slot], gains[slot], weights[slot] = times[slot - 1], gains[slot - 1], weights[slot - 1]
            slot -= 1
        times[slot], gains[slot], weights[slot] = time, gain, weight


@inner
def _draw_time(
    problem: Scaled,
    climate: Climate,
    vertex: int,
    events: int,
    times: Floats,
    gains: Floats,
    weights: Ints,
    energies: Floats,
    toll: float,
) -> float:
    """Choose a gap between neighbours, or to stay out, by Boltzmann weight."""
    shortfall, lost, lowest = problem.threshold[vertex], 0.0, np.inf
    for slot in range(events + 1):
        no_room = 0 < slot < events and times[slot - 1] == times[slot]
        energies[slot] = np.inf if no_room else lost + _energy(problem, climate, vertex, shortfall)
        lowest = min(lowest, energies[slot])
        if slot < events:
            shortfall -= weights[slot]
            lost += gains[slot]
    energies[events + 1] = lost + toll
    lowest = min(lowest, lost + toll)

    total = 0.0
    for slot in range(events + 2):
        excess = (energies[slot] - lowest) / climate.temperature
        total += 1.0 if excess == 0 else math.exp(-excess) if excess < 12 else 0.0
        energies[slot] = total
    drawn, slot = np.random.random() * total, 0
    while slot <= events and energies[slot] <= drawn:
        slot += 1
    if slot > events:
        return LEFT_OUT
    start = times[slot - 1] if slot else min(times[0] if events else 0.0, 0.0) - 1
    end = times[slot] if slot < events else max(start, problem.target) + 1
    return start + (end - start) * np.random.random()


@inner
def _place(problem: Scaled, order: Order, vertex: int, time: float) -> None:
    before, order.time[vertex] = order.time[vertex], time
    shortfall = problem.threshold[vertex]
    for arc in range(problem.in_start[vertex], problem.in_start[vertex + 1]):
        shortfall -= problem.in_weight[arc] * (order.time[problem.in_tail[arc]] < time)
    order.shortfall[vertex] = shortfall
    for arc in range(problem.out_start[vertex], problem.out_start[vertex + 1]):
        head = problem.out_head[arc]
        helped, helps = before < order.time[head], time < order.time[head]
        order.shortfall[head] += problem.out_weight[arc] * (int(helped) - int(helps))
