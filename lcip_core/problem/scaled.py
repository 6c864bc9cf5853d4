"""An instance in whole numbers and flat arrays: the form that simulator, bounds and solvers share."""

from typing import NamedTuple

import numpy as np

from lcip_core.problem.arrays import Ints
from lcip_core.problem.incentives import Prices


class Scaled(NamedTuple):
    """The arcs leaving `v` are `out_start[v]:out_start[v + 1]`, and likewise those entering it."""

    out_start: Ints
    out_head: Ints
    out_weight: Ints
    in_start: Ints
    in_tail: Ints
    in_weight: Ints
    in_arc: Ints  # each entering arc's position among the leaving ones
    threshold: Ints
    prices: Prices
    target: int


def build_scaled(
    tails: Ints, heads: Ints, weights: Ints, thresholds: Ints, prices: Prices, target: int
) -> Scaled:
    """Index arcs that are sorted by tail. Indices are unsigned, which spares compiled code a sign test."""
    vertices = np.arange(len(thresholds) + 1)
    by_head = np.argsort(heads, kind="stable")
    return Scaled(
        out_start=np.searchsorted(tails, vertices).astype(np.uint32),
        out_head=heads.astype(np.uint32),
        out_weight=weights,
        in_start=np.searchsorted(heads[by_head], vertices).astype(np.uint32),
        in_tail=tails[by_head].astype(np.uint32),
        in_weight=weights[by_head],
        in_arc=by_head.astype(np.uint32),
        threshold=thresholds,
        prices=prices,
        target=target,
    )


def arc_tails(problem: Scaled) -> Ints:
    """The tail of each arc, to go with `out_head`."""
    return np.repeat(np.arange(len(problem.threshold)), np.diff(problem.out_start))


def restrict(problem: Scaled, vertices: Ints, thresholds: Ints, target: int) -> Scaled:
    """The problem on `vertices` alone (given in rising order), with new thresholds and the same prices."""
    starts = problem.out_start[vertices].astype(np.int64)
    degrees = problem.out_start[vertices + 1] - starts
    tails = np.repeat(np.arange(len(vertices)), degrees)
    arcs = np.arange(len(tails)) + np.repeat(starts - (np.cumsum(degrees) - degrees), degrees)
    heads = np.searchsorted(vertices, problem.out_head[arcs]) % len(vertices)
    inside = vertices[heads] == problem.out_head[arcs]
    weights = problem.out_weight[arcs[inside]]
    return build_scaled(
        tails[inside], heads[inside], weights, thresholds, _prices_of(problem, vertices), target
    )


def renumber(problem: Scaled, vertices: Ints) -> Scaled:
    """The same problem with its vertices in this order."""
    number = np.argsort(vertices)
    tails, heads = number[arc_tails(problem)], number[problem.out_head]
    arcs = np.argsort(tails, kind="stable")
    thresholds, prices = problem.threshold[vertices], _prices_of(problem, vertices)
    return build_scaled(
        tails[arcs], heads[arcs], problem.out_weight[arcs], thresholds, prices, problem.target
    )


def _prices_of(problem: Scaled, vertices: Ints) -> Prices:
    prices = problem.prices
    if not len(prices.flat_cost):
        return prices
    return prices._replace(flat_amount=prices.flat_amount[vertices], flat_cost=prices.flat_cost[vertices])
