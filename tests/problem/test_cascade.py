import numpy as np
import pytest

from lcip_core import InputError, Instance, Network, simulate
from tests.exhaustive import naive_rounds, random_instance

CHAIN = Network.from_arcs(
    [("a", "c", 0.1), ("b", "c", 0.7), ("c", "d", 1), ("d", "a", 5), ("a", "b", 1)],
    thresholds={"a": 1, "b": 2, "c": 0.8, "d": 1, "alone": 3},
)


def test_matches_a_naive_cascade_round_by_round():
    for seed in range(100):
        instance = random_instance(seed, "step:0.25")
        shares = np.random.default_rng(seed).choice([0, 0, 0.5, 1], len(instance.thresholds))
        incentives = dict(zip(instance.network.names, np.ceil(shares * instance.thresholds), strict=True))
        assert simulate(instance, incentives).rounds.tolist() == naive_rounds(instance, incentives)


def test_decimals_add_up_exactly():
    cascade = simulate(Instance(CHAIN), {"a": 1, "b": 2})
    assert cascade.rounds.tolist() == [0, 0, 1, 2, -1]
    assert cascade.adoption.tolist() == [2, 3, 4]
    assert (cascade.cost, cascade.reaches_target) == (3, False)


def test_dag_holds_only_arcs_from_earlier_rounds():
    cascade = simulate(Instance(CHAIN), {"a": 1, "b": 2})
    arcs = {CHAIN.names[CHAIN.tails[arc]] + CHAIN.names[CHAIN.heads[arc]] for arc in cascade.dag_arcs}
    assert arcs == {"ac", "bc", "cd"}
    assert cascade.influences("c") == {"a": 0.1, "b": 0.7}
    assert cascade.influences("a") == {}


def test_an_amount_just_short_of_the_threshold_is_not_rounded_up():
    assert simulate(Instance(CHAIN), {"a": 0.99}).active_count == 0


def test_an_amount_beyond_the_menu_has_no_cost():
    assert simulate(Instance(CHAIN, incentives="menu:1=1"), {"b": 2}).cost is None


@pytest.mark.parametrize("incentives", [{"nobody": 1}, {"a": -1}, {"a": float("nan")}, {"a": "1"}])
def test_bad_incentives_name_the_vertex(incentives):
    with pytest.raises(InputError, match=repr(next(iter(incentives)))):
        simulate(Instance(CHAIN), incentives)
