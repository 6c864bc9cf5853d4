import math

import networkx as nx
import pytest

from lcip_core import Instance, Network, condense
from tests.exhaustive import MODELS, optimum, random_instance

TWO_PAIRS = Network.from_arcs(
    [("a", "b", 1), ("b", "a", 1), ("c", "d", 1), ("d", "c", 1), ("a", "c", 1), ("b", "d", 2)],
    thresholds={"a": 2, "b": 3, "c": 7, "d": 5},
)


def test_definition_1():
    graph = condense(Instance(TWO_PAIRS))
    assert graph.component.tolist() == [0, 0, 1, 1]
    assert (graph.thresholds.tolist(), graph.incoming.tolist()) == ([2, 5], [0, 3])
    assert (graph.tails.tolist(), graph.heads.tolist(), graph.weights.tolist()) == ([0], [1], [3])
    assert (graph.shares.tolist(), graph.bound) == ([2, 2], 4)
    assert not graph.is_smallest_threshold


def test_switching_off_splits_the_graph_and_raises_the_bound():
    graph = condense(Instance(TWO_PAIRS), without_arcs=[("c", "d")])
    assert (graph.count, graph.bound) == (3, 2 + 3 + 5)
    assert condense(Instance(TWO_PAIRS), without_vertices=["a"]).bound == math.inf


def test_below_alpha_1_the_bound_is_the_smallest_threshold():
    graph = condense(Instance(TWO_PAIRS, 0.5), without_vertices=["a"])
    assert (graph.bound, graph.is_smallest_threshold) == (3, True)
    assert condense(Instance(TWO_PAIRS, 0)).bound == 0


def test_components_match_networkx():
    for seed in range(40):
        instance = random_instance(seed, "integer", size=25)
        graph = condense(instance)
        members = {
            frozenset(n for n, c in zip(instance.network.names, graph.component, strict=True) if c == number)
            for number in range(graph.count)
        }
        assert members == set(
            map(frozenset, nx.strongly_connected_components(instance.network.to_networkx()))
        )
        assert (graph.tails < graph.heads).all()


@pytest.mark.parametrize("incentives", MODELS)
def test_bound_is_valid_and_exact_on_dags(incentives):
    for seed in range(30):
        instance = random_instance(seed, incentives, size=7)
        assert condense(instance).bound <= (optimum(instance) or math.inf)

        network = instance.network
        forward = network.tails < network.heads
        arcs = network.tails[forward], network.heads[forward], network.weights[forward]
        dag = Instance(Network(network.names, *arcs, network.thresholds), incentives=incentives)
        assert condense(dag).is_exact
        assert condense(dag).bound == (optimum(dag) or math.inf)
