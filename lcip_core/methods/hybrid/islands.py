"""Exact splitting for α < 1, when the network falls into islands with no arc between them.

The target is then shared out among the islands, as in a knapsack. All but the largest are solved for every
reach. Each way to use them leaves the largest a target of its own, and a cost that it would have to beat.
"""

from collections.abc import Generator
from contextlib import ExitStack, closing
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from lcip_core.methods.hybrid.part import Part, Step, Steps
from lcip_core.methods.hybrid.portfolio import improve
from lcip_core.methods.plans import reach_with_top_offers
from lcip_core.problem.arrays import Ints
from lcip_core.problem.cascade import spread
from lcip_core.problem.scaled import Scaled, restrict

# With one island nearly as large as the whole, the split would only multiply the work.
MAX_LARGEST_SHARE = 0.9
MAX_VERTICES = 5_000
PROMISE = 8


class Option(NamedTuple):
    """A plan for some islands."""

    cost: int
    reach: int
    adopters: tuple[Ints, ...]  # in order, for each island used


def islands_of(problem: Scaled) -> list[Ints]:
    """The weakly connected components, smallest first; empty if they are not worth solving apart."""
    size = len(problem.threshold)
    if size > MAX_VERTICES:
        return []
    graph = csr_array((problem.out_weight, problem.out_head, problem.out_start), shape=(size, size))
    count, island = connected_components(graph, connection="weak")
    islands: list[Ints] = sorted((np.flatnonzero(island == number) for number in range(count)), key=len)
    return islands if len(islands[-1]) <= MAX_LARGEST_SHARE * size else []


def share_out(part: Part) -> Steps:
    *smaller, largest = islands_of(part.problem)
    options = [Option(0, 0, ())]
    for island in smaller:
        own = yield from _every_reach(part, island)
        options = _combine(part, options, own)
        yield Step(part.lower)

    most = len(reach_with_top_offers(_island(part, largest, 0)))
    for option in options:
        if option.reach >= part.problem.target:
            part.offer_order(np.concatenate(option.adopters))
    options = [option for option in options if 0 < part.problem.target - option.reach <= most]
    rests: dict[int, tuple[Part, Steps]] = {}
    lower = np.array([option.cost for option in options], np.int64)
    with ExitStack() as stack:
        while len(options) and lower.min() < part.goal:
            weakest = int(lower.argmin())
            option = options[weakest]
            if weakest not in rests:
                rest = part.piece(_island(part, largest, part.problem.target - option.reach), len(options))
                rests[weakest] = rest, stack.enter_context(closing(improve(rest)))
            rest, steps = rests[weakest]
            rest.ceiling, rest.lower = part.goal - option.cost, max(rest.lower, lower[weakest] - option.cost)
            next(steps, None)
            if option.cost + rest.upper < part.upper:
                part.offer_order(
                    np.concatenate([*option.adopters, largest[spread(rest.problem, rest.amounts)[0]]])
                )
            # Cheaper options leave the largest island more to do, so its bound holds for them too.
            for index in range(weakest + 1):
                lower[index] = max(lower[index], options[index].cost + rest.lower)
            yield Step(min(int(lower.min()), part.goal), PROMISE)
    yield Step(part.goal)


def _island(part: Part, vertices: Ints, target: int) -> Scaled:
    return restrict(part.problem, vertices, part.problem.threshold[vertices], target)


def _every_reach(part: Part, island: Ints) -> Generator[Step, None, list[Option]]:
    """An optimal plan for each reach of an island that costs less than the part's best plan."""
    options = [Option(0, 0, ())]
    most = min(part.problem.target, len(reach_with_top_offers(_island(part, island, 0))))
    while options[-1].reach < most:
        piece = part.piece(_island(part, island, options[-1].reach + 1), 2)
        piece.ceiling, piece.lower = part.goal, max(piece.lower, options[-1].cost)
        with closing(improve(piece)) as steps:
            for _ in steps:
                yield Step(part.lower)
        if piece.upper >= piece.ceiling:
            break
        adopters = spread(piece.problem, piece.amounts)[0]
        options.append(Option(piece.upper, len(adopters), (island[adopters],)))
    return options


def _combine(part: Part, first: list[Option], second: list[Option]) -> list[Option]:
    """The pairs that no other pair beats in cost and reach, by rising cost."""
    costs = np.add.outer([option.cost for option in first], [option.cost for option in second]).ravel()
    reaches = np.add.outer([option.reach for option in first], [option.reach for option in second]).ravel()
    reaches = np.minimum(reaches, part.problem.target)
    pairs = np.lexsort((-reaches, costs))
    further = np.diff(np.maximum.accumulate(reaches[pairs]), prepend=-1) > 0
    return [
        Option(
            int(costs[pair]),
            int(reaches[pair]),
            first[pair // len(second)].adopters + second[pair % len(second)].adopters,
        )
        for pair in pairs[further & (costs[pairs] < part.goal)]
    ]
