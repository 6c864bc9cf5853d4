"""Slow, obvious twins of the compiled code, in exact fractions, and random instances to compare them on."""

import math
from fractions import Fraction
from itertools import combinations

import numpy as np

from lcip_core.problem.instance import Instance
from lcip_core.problem.network import Network

MODELS = ["integer", "step:0.25", "quarters", "fischetti", "full", "menu:1=2,2.5=3,6=4.5,4=9"]


def exact(number):
    return Fraction(str(float(number)))


def cheapest_offer(instance, vertex, shortfall):
    """The cost of covering a shortfall, straight from the manual's table."""
    if shortfall <= 0:
        return 0
    kind, _, value = instance.incentives.partition(":")
    largest = exact(max(instance.thresholds))
    if kind in ("integer", "step"):
        step = Fraction(value or 1)
        return math.ceil(shortfall / step) * step
    if kind == "full":
        return exact(instance.thresholds[vertex])
    if kind == "quarters":
        offers = [(largest * q / 4, largest * q / 4) for q in range(1, 5)]
    elif kind == "fischetti":
        offers = [
            (amount, math.floor(amount**0.9)) for amount in (math.ceil(largest * q / 4) for q in range(1, 5))
        ]
    else:
        offers = [tuple(map(Fraction, offer.split("="))) for offer in value.split(",")]
    return min((cost for amount, cost in offers if amount >= shortfall), default=math.inf)


def entering_arcs(instance):
    network = instance.network
    arcs = [[] for _ in network.names]
    for tail, head, weight in zip(network.tails, network.heads, network.weights, strict=True):
        arcs[head].append((tail, exact(weight)))
    return arcs


def optimum(instance):
    """The least cost over all orders of adoption, by the set of those who came first; None without a plan."""
    arcs = entering_arcs(instance)
    thresholds = [exact(threshold) for threshold in instance.thresholds]

    def joining(vertex, earlier):
        received = sum(weight for tail, weight in arcs[vertex] if tail in earlier)
        return cheapest_offer(instance, vertex, thresholds[vertex] - received)

    costs = {frozenset(): 0}
    for size in range(1, instance.target + 1):
        groups = map(frozenset, combinations(range(len(arcs)), size))
        costs = {group: min(costs[group - {v}] + joining(v, group - {v}) for v in group) for group in groups}
    best = min(costs.values())
    return None if best == math.inf else float(best)


def naive_rounds(instance, incentives):
    arcs = entering_arcs(instance)
    names = instance.network.names
    rounds = {}
    for round_ in range(len(names)):
        earlier = set(rounds)
        for vertex, name in enumerate(names):
            received = exact(incentives.get(name, 0)) + sum(w for tail, w in arcs[vertex] if tail in earlier)
            if vertex not in rounds and received >= exact(instance.thresholds[vertex]):
                rounds[vertex] = round_
    return [rounds.get(vertex, -1) for vertex in range(len(names))]


def random_instance(seed, incentives, alpha=None, size=None, islands=1, ties=None):
    """Whole, fractional or huge weights, by turns, with thresholds high enough to need several payments.

    With `ties`, every arc has a reverse: of any weight if "mutual", and of the same if "symmetric".
    """
    random = np.random.default_rng(seed)
    size = size or int(random.integers(4, 10))
    island = random.integers(islands, size=size)
    present = random.random((size, size)) < random.uniform(1.2, 5) * islands / size
    if ties:
        present = np.triu(present) | np.triu(present).T
    tails, heads = np.nonzero(present & (island[:, None] == island) & ~np.eye(size, dtype=bool))
    top, divisor = [(4, 1), (30, 10), (3, 1), (3_000_000, 10**6 if "menu" in incentives else 1)][seed % 4]
    weights = random.integers(1, top + 1, len(tails))
    if ties == "symmetric":
        weights = np.where(tails < heads, weights, weights[np.lexsort((tails, heads))])
    incoming = np.bincount(heads, weights, size)
    thresholds = np.ceil(np.maximum(incoming, top / 2) * random.uniform(0.4, 1.1, size))
    network = Network(
        tuple(f"v{v}" for v in range(size)), tails, heads, weights / divisor, thresholds / divisor
    )
    return Instance(
        network, random.choice([0.3, 0.6, 0.85, 1, 1]) if alpha is None else alpha, incentives=incentives
    )


def assert_sound(result, best):
    """The plan works and costs what it says, and no bound along the way contradicts the optimum."""
    instance = result.instance
    assert sum(round_ >= 0 for round_ in naive_rounds(instance, result.incentives)) >= instance.target
    prices = (
        cheapest_offer(instance, instance.network.vertex(n), exact(a)) for n, a in result.incentives.items()
    )
    assert float(sum(prices)) == result.cost
    assert result.trace[0].seconds == 0
    assert result.trace[-1][1:3] == (result.dual_bound, result.cost)
    assert all(
        point.dual_bound <= best <= (point.cost if point.cost is not None else best) for point in result.trace
    )
