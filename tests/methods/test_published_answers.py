"""Known optima of the published instances."""

import pytest

from lcip_core import Instance, read_network, solve

ALL = ("bc", "bc+", "hybrid")
ANSWERS = [
    ("melo/highschool.lcip", "quarters", 1, 18, ALL),
    ("melo/highschool.lcip", "quarters", 0.1, 3, ALL),
    ("melo/wiki-vote.lcip", "quarters", 1, 3692, ALL),
    ("melo/innovation.lcip", "quarters", 1, 148.5, ["hybrid"]),
    ("melo/innovation.lcip", "quarters", 0.1, 13.5, ["hybrid"]),
    ("melo/adolescent_health.lcip", "integer", 1, 140, ["hybrid"]),
    ("melo/cora.lcip", "integer", 1, 9477, ["hybrid"]),
    ("fischetti/SW-n50-k4-b0.3-d1-10-g0.7-i5", "fischetti", 0.5, 52, ["hybrid"]),
    ("fischetti/SW-n75-k4-b0.3-d1-10-g0.7-i3", "fischetti", 1, 75, ["hybrid"]),
]


@pytest.mark.parametrize(
    ("file", "incentives", "alpha", "cost", "method"),
    [(*case, m) for *case, methods in ANSWERS for m in methods],
)
def test_proves_the_known_optimum(data, file, incentives, alpha, cost, method):
    result = solve(Instance(read_network(data / file), alpha, incentives=incentives), method, time_limit=None)
    assert (result.status, result.cost, result.dual_bound) == ("optimal", cost, cost)


def test_algorithm_1_is_not_inflated_by_scips_scaling(data):
    """Read in a scaled objective, the bound here comes out as 840, above a real plan's 728."""
    network = read_network(data / "melo/SW-n100-k16-b0.3-d1-10-g0.7-i1.lcip")
    assert 56 <= solve(Instance(network, incentives="quarters"), "bc+", time_limit=2).dual_bound <= 728
