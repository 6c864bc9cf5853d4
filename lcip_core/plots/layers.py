"""Layout of an acyclic graph in columns, from left to right."""

import numpy as np

from lcip_core.plots.places import GOLDEN_RATIO, Places
from lcip_core.problem.arrays import Floats, Ints

SINGLE_FILE = 24  # a column with more vertices spreads sideways
SWARM_WIDTH = 0.62
LIFTS = np.linspace(-0.3, 0.3, 21)
MAX_CLEARANCE_CHECKS = 4000  # pairs of an arc and an obstacle; a busier drawing has no clear way anyhow


def layered_places(layer: Ints, tails: Ints, heads: Ints) -> Places:
    """x is the layer and y runs from 0 to 1. Every arc must rise in layer; layer -1 is not laid out.

    Each column is sorted by the mean height of its neighbours, which removes most crossings.
    """
    sizes = np.bincount(layer[layer >= 0])
    columns = _grouped(layer, len(sizes))
    height = np.zeros(len(layer))
    rank = np.zeros(len(layer), np.int64)
    for members in columns:
        rank[members] = np.arange(len(members))
    slot = rank.copy()

    def stack(members: Ints, order: Ints) -> None:
        rank[members[order]] = np.arange(len(members))
        extent = (len(members) / sizes.max()) ** 0.5
        height[members] = 0.5 - extent * ((rank[members] + 0.5) / len(members) - 0.5)

    for members in columns:
        stack(members, np.arange(len(members)))
    forward = heads, tails, _grouped(layer[heads], len(sizes)), 1
    backward = tails, heads, _grouped(layer[tails], len(sizes)), -1
    for near, far, arcs_by_column, direction in (forward, backward, forward):
        for members, arcs in list(zip(columns, arcs_by_column, strict=True))[::direction]:
            if len(members) > 1:
                ends = slot[near[arcs]]
                total = np.bincount(ends, height[far[arcs]], len(members)) + 0.01 * height[members]
                mean = total / (np.bincount(ends, minlength=len(members)) + 0.01)
                stack(members, np.argsort(-mean, kind="stable"))

    return layer + _swarm_widths(sizes)[layer] * (rank * GOLDEN_RATIO % 1 - 0.5) + 1j * height


def longest_path_layers(count: int, tails: Ints, heads: Ints) -> Ints:
    """Each vertex's layer, given arcs that are sorted by tail and run from lower numbers to higher."""
    layer = [0] * count
    for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
        layer[head] = max(layer[head], layer[tail] + 1)
    return np.array(layer, np.int64)


def widen_crowded_columns(places: Places, layer: Ints) -> Places:
    """Give each column a width in proportion to its vertices, for when x needs no scale."""
    widths = np.maximum(np.bincount(layer) / SINGLE_FILE, 1)
    middles = np.cumsum(widths) - widths / 2 - widths[0] / 2
    sideways = (places.real - layer) / (_swarm_widths(np.bincount(layer))[layer] + 1e-9)
    return middles[layer] + sideways * (widths[layer] - 0.6) + 1j * places.imag


def layered_bends(places: Places, tails: Ints, heads: Ints, obstacles: Places) -> Places:
    """How far each arc's middle moves, so that one that skips columns clears the `obstacles` between."""
    start, along = places[tails], places[heads] - places[tails]
    skipped = np.clip(np.rint(along.real) - 1, 0, 4)
    outwards = np.where((2 * start + along).imag >= 1 - 1e-9, 1, -1)
    usual = np.where(np.abs(along.imag) < 0.25, 0.07, 0.04) * np.sqrt(skipped) * outwards
    roomy = 2 if np.ptp(obstacles.real) < 4 else 1  # few columns have large marks and flatten a bend
    usual *= roomy
    if len(tails) * len(obstacles) > MAX_CLEARANCE_CHECKS:
        return 1j * usual
    # Indexed by arc, lift and obstacle. Of the lifts that keep clear, the nearest to the usual one wins.
    lifts = usual[:, None] + LIFTS * outwards[:, None] * (skipped > 0)[:, None]
    share = ((obstacles.real - start.real[:, None]) / np.maximum(along.real, 1e-9)[:, None])[:, None]
    height = start.imag[:, None, None] + share * (
        along.imag[:, None, None] + 4 * lifts[..., None] * (1 - share)
    )
    clearance = np.abs(height - obstacles.imag).min(
        axis=2, where=np.abs(share - 0.5) < 0.4, initial=0.09 * roomy
    )
    inside = np.abs((start + along / 2).imag[:, None] + lifts - 0.5) < 0.53
    best = np.argmax(clearance * inside - 0.1 * np.abs(LIFTS), axis=1)
    return 1j * lifts[np.arange(len(lifts)), best]


def _swarm_widths(sizes: Ints) -> Floats:
    return SWARM_WIDTH * np.sqrt(sizes / sizes.max()) * (sizes > SINGLE_FILE)


def _grouped(keys: Ints, count: int) -> list[Ints]:
    """The positions that hold 0, those that hold 1, and so on."""
    order = np.argsort(keys, kind="stable")
    return [*np.split(order, np.searchsorted(keys[order], np.arange(count)))[1:]]
