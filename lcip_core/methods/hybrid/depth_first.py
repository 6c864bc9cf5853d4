"""Depth-first search of the closed sets within a budget.

The invariant: once a payment's subtree is exhausted, no optimal plan within the budget makes that payment
on top of those before it. So later siblings cap the vertex below that price, and each plan is met once.
The vertices that the payment's cascade reached are capped too: paying one of them as much achieves no more.
"""

from typing import NamedTuple

import numpy as np

from lcip_core.methods.closed_sets import pay, take_back
from lcip_core.methods.hybrid.lookahead import Lookahead, is_hopeless
from lcip_core.problem.arrays import Ints
from lcip_core.problem.compiled import inner, kernel
from lcip_core.problem.incentives import UNAFFORDABLE, amount_for, price
from lcip_core.problem.scaled import Scaled

PAUSED, FOUND, EXHAUSTED, OUT_OF_ROOM = range(4)
# A frame's columns. It owns `moves` up to END and `trail` from TRAIL on.
COUNT, SPENT, NEXT, END, TRAIL = range(5)
UNOPENED = -1
MAX_STACK = 2_000_000


class Tree(NamedTuple):
    """The path from the root to where the search stands, so that it can pause anywhere."""

    shortfall: Ints
    order: Ints  # the active vertices
    cap: Ints  # the largest amount that each vertex may still get
    frames: Ints
    moves: Ints
    trail: Ints  # rows of a vertex and its cap before it was lowered
    cursor: Ints  # the depth, the length of the trail, and the number of sets opened
    cheapest: int  # no payment costs less


def new_tree(problem: Scaled) -> Tree:
    size = len(problem.threshold)
    room = min(size * size + 2 * size, MAX_STACK + size)
    frames = np.zeros((size + 1, 5), np.int64)
    frames[0, NEXT] = UNOPENED
    return Tree(
        shortfall=problem.threshold.copy(),
        order=np.zeros(size, np.int64),
        cap=np.full(size, UNAFFORDABLE),
        frames=frames,
        moves=np.zeros(room, np.uint32),
        trail=np.zeros((min(size**3 + size, MAX_STACK + size), 2), np.int64),
        cursor=np.zeros(3, np.int64),
        cheapest=cheapest_payment(problem),
    )


def take_node_count(tree: Tree) -> int:
    """How many closed sets the search has opened since this was last asked."""
    count, tree.cursor[2] = tree.cursor[2], 0
    return int(count)


def cheapest_payment(problem: Scaled) -> int:
    prices = problem.prices
    return 1 if prices.step else int(min(prices.costs if len(prices.costs) else prices.flat_cost))


@kernel
def explore(problem: Scaled, tree: Tree, look: Lookahead, budget: int, effort: int) -> tuple[int, int]:
    """Search for about `effort` steps. Returns what happened, and the effort used or a found plan's reach.

    The budget may fall between calls. After FOUND it must, and `tree.order` begins with the plan's adopters.
    """
    return _explore(problem, tree, look, budget, effort)


@inner
def _explore(problem: Scaled, tree: Tree, look: Lookahead, budget: int, effort: int) -> tuple[int, int]:
    frames, shortfall, order = tree.frames, tree.shortfall, tree.order
    size, used = len(shortfall), 0
    while used < effort:
        depth = tree.cursor[0]
        count, left = frames[depth, COUNT], budget - frames[depth, SPENT]
        if frames[depth, NEXT] == UNOPENED:
            if (frames[depth - 1, END] if depth else 0) + size >= len(tree.moves):
                return OUT_OF_ROOM, used
            _open(problem, tree, look, depth, left)
            used += size
            tree.cursor[2] += 1
        if frames[depth, NEXT] == frames[depth, END]:
            if depth == 0:
                return EXHAUSTED, used
            _close(problem, tree, depth)
            continue

        vertex = tree.moves[frames[depth, NEXT]]
        frames[depth, NEXT] += 1
        cost = price(problem.prices, vertex, shortfall[vertex])
        if cost > left or shortfall[vertex] > tree.cap[vertex]:
            continue
        used += 8
        if (
            left < 2 * tree.cheapest
            and count + 1 < problem.target
            and not _tips_anybody(problem, tree, vertex)
        ):
            continue
        reached = pay(problem, shortfall, order, count, vertex)
        used += 16 * (reached - count)
        if reached >= problem.target:
            take_back(problem, shortfall, order, count, reached)
            return FOUND, reached
        if left >= 2 * tree.cheapest:
            if tree.cursor[1] + size > len(tree.trail):
                return OUT_OF_ROOM, used
            _cap_newcomers(problem, tree, count, reached, cost)
            if left - cost >= tree.cheapest:
                _descend(tree, depth + 1, reached, frames[depth, SPENT] + cost)
                continue
        take_back(problem, shortfall, order, count, reached)
    return PAUSED, used


@inner
def _open(problem: Scaled, tree: Tree, look: Lookahead, depth: int, left: int) -> None:
    """List the payments that budget and caps allow."""
    end = tree.frames[depth - 1, END] if depth else 0
    tree.frames[depth, NEXT] = end
    if not is_hopeless(problem, look, tree.shortfall, tree.frames[depth, COUNT], left // tree.cheapest):
        affordable = UNAFFORDABLE if len(problem.prices.flat_cost) else amount_for(problem.prices, 0, left)
        for vertex in range(len(tree.shortfall)):
            tree.moves[np.uint32(end)] = vertex
            end += (tree.shortfall[vertex] > 0) & (
                tree.shortfall[vertex] <= min(affordable, tree.cap[vertex])
            )
    tree.frames[depth, END] = end


@inner
def _tips_anybody(problem: Scaled, tree: Tree, vertex: int) -> bool:
    """Most last payments set nothing off, which shows without making and undoing them."""
    tips = False
    for arc in range(problem.out_start[vertex], problem.out_start[vertex + 1]):
        shortfall = tree.shortfall[problem.out_head[arc]]
        tips |= (shortfall > 0) & (shortfall <= problem.out_weight[arc])
    return tips


@inner
def _cap_newcomers(problem: Scaled, tree: Tree, count: int, reached: int, cost: int) -> None:
    """Cap those whom a payment has activated below its cost, for its later siblings."""
    for position in range(count, reached):
        vertex = tree.order[position]
        cap = amount_for(problem.prices, vertex, cost - 1)
        if cap < tree.cap[vertex]:
            tree.trail[tree.cursor[1], 0], tree.trail[tree.cursor[1], 1] = vertex, tree.cap[vertex]
            tree.cursor[1] += 1
            tree.cap[vertex] = cap


@inner
def _descend(tree: Tree, depth: int, count: int, spent: int) -> None:
    tree.cursor[0] = depth
    tree.frames[depth, COUNT], tree.frames[depth, SPENT] = count, spent
    tree.frames[depth, NEXT], tree.frames[depth, TRAIL] = UNOPENED, tree.cursor[1]


@inner
def _close(problem: Scaled, tree: Tree, depth: int) -> None:
    for entry in range(tree.cursor[1] - 1, tree.frames[depth, TRAIL] - 1, -1):
        tree.cap[tree.trail[entry, 0]] = tree.trail[entry, 1]
    tree.cursor[0], tree.cursor[1] = depth - 1, tree.frames[depth, TRAIL]
    take_back(problem, tree.shortfall, tree.order, tree.frames[depth - 1, COUNT], tree.frames[depth, COUNT])
