"""Every method against exhaustive search."""

import pytest

from lcip_core.methods.solve import solve
from tests.exhaustive import MODELS, assert_sound, optimum, random_instance


@pytest.mark.parametrize("incentives", MODELS)
@pytest.mark.parametrize("method", ["bc", "bc+", "hybrid"])
def test_equals_exhaustive_search(method, incentives):
    for seed in range(32):
        instance = random_instance(seed, incentives, islands=1 + seed % 3 // 2)
        best = optimum(instance)
        result = solve(instance, method, seed=seed)
        if best is None:
            assert (result.status, result.cost, result.dual_bound) == ("infeasible", None, None), seed
        else:
            assert (result.status, result.cost, result.dual_bound) == ("optimal", best, best), (
                seed,
                result.message,
            )
            assert_sound(result, best)


@pytest.mark.parametrize("incentives", [*MODELS, "step:0.1", "step:2"])
def test_hybrid_equals_exhaustive_search_on_undirected_networks(incentives):
    for seed in range(32):
        instance = random_instance(seed, incentives, alpha=1, islands=1 + seed % 3 // 2, ties="symmetric")
        if (best := optimum(instance)) is not None:
            result = solve(instance, seed=seed)
            assert (result.status, result.cost) == ("optimal", best), (seed, result.message)
            assert_sound(result, best)


@pytest.mark.parametrize("incentives", ["integer", "quarters", "fischetti", "full"])
def test_hybrid_agrees_with_bc_on_mid_sized_instances(incentives):
    for seed in (0, 1, 2, 4):
        instance = random_instance(seed, incentives, size=20)
        hybrid, bc = solve(instance, "hybrid"), solve(instance, "bc", time_limit=None)
        assert (hybrid.status, bc.status) == ("optimal", "optimal")
        assert hybrid.cost == bc.cost, seed
