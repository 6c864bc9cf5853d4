"""Each tactic of the hybrid method alone, so that no other can hide its fault."""

from contextlib import closing
from itertools import islice

import numpy as np
import pytest

from lcip_core.methods.hybrid import ladder
from lcip_core.methods.hybrid.anneal import anneal
from lcip_core.methods.hybrid.beam import widening_beam
from lcip_core.methods.hybrid.choosing import choose
from lcip_core.methods.hybrid.cutting import cut
from lcip_core.methods.hybrid.cycle_prices import price_cycles
from lcip_core.methods.hybrid.deepening import deepen
from lcip_core.methods.hybrid.islands import islands_of, share_out
from lcip_core.methods.hybrid.part import Part
from lcip_core.methods.hybrid.rebuild import rebuild
from lcip_core.methods.hybrid.split import split
from lcip_core.methods.plans import reach_with_top_offers, trivial_plan
from lcip_core.methods.tracker import Tracker
from lcip_core.problem.cascade import cost_of, spread
from lcip_core.problem.instance import scaling_of
from lcip_core.problem.result import Result
from lcip_core.problem.scaled import restrict
from tests.exhaustive import MODELS, optimum, random_instance

pytestmark = pytest.mark.parametrize("incentives", MODELS)


def poor_part(instance, problem=None):
    """A part that starts from the trivial plan, so that a bound that is too high has room to show."""
    problem = problem or scaling_of(instance).problem
    tracker = Tracker(Result(instance, "hybrid", "running"), None, lambda: False)
    part = Part(problem, tracker, np.random.default_rng(0), memory=2**28)
    part.amounts = trivial_plan(problem, reach_with_top_offers(problem))
    part.upper = cost_of(problem, part.amounts)
    return part


def feasible_cases(incentives, count, **options):
    for seed in range(count):
        instance = random_instance(seed, incentives, **options)
        if (best := optimum(instance)) is not None:
            yield instance, round(best / scaling_of(instance).cost_unit)


def prove(tactic, part):
    with closing(tactic(part)) as steps:
        return next(step.bound for step in steps if step.bound >= part.upper)


@pytest.mark.parametrize("tactic", [deepen, cut])
def test_exact_tactic_finds_and_proves_the_optimum(tactic, incentives):
    for instance, best in feasible_cases(incentives, 60):
        part = poor_part(instance)
        assert (prove(tactic, part), part.upper) == (best, best)


@pytest.mark.parametrize("ties", [None, "mutual"])
def test_cluster_cuts_find_and_prove_the_optimum(ties, incentives):
    for instance, best in feasible_cases(incentives, 30, alpha=1, ties=ties):
        part = poor_part(instance)
        assert (prove(choose, part), part.upper) == (best, best)


def test_cluster_cuts_agree_with_the_search_beyond_exhaustive_sizes(incentives):
    for seed in range(8):
        instance = random_instance(seed, incentives, alpha=1, size=15, ties="mutual")
        if len(reach_with_top_offers(scaling_of(instance).problem)) >= instance.target:
            assert prove(choose, poor_part(instance)) == prove(deepen, poor_part(instance))


def test_search_and_cuts_agree_beyond_exhaustive_sizes(incentives):
    for seed in range(12):
        instance = random_instance(seed, incentives, size=18)
        if len(reach_with_top_offers(scaling_of(instance).problem)) >= instance.target:
            assert prove(deepen, poor_part(instance)) == prove(cut, poor_part(instance))


def test_cuts_refine_a_ladder_that_is_too_coarse(incentives, monkeypatch):
    monkeypatch.setattr(ladder, "MAX_LEVELS", 2)
    for instance, best in feasible_cases(incentives, 8, size=6):
        assert prove(cut, poor_part(instance)) == best


def test_islands_share_the_target_exactly(incentives):
    cases = [
        case
        for case in feasible_cases(incentives, 30, size=9, islands=3)
        if islands_of(scaling_of(case[0]).problem)
    ]
    assert len(cases) > 10
    for instance, best in cases:
        part = poor_part(instance)
        assert (prove(share_out, part), part.upper) == (best, best)


def test_cycle_prices_stay_below_the_optimum_and_often_reach_it(incentives):
    bounds = [
        (max(step.bound for step in price_cycles(poor_part(instance))), best)
        for instance, best in feasible_cases(incentives, 16, alpha=1)
    ]
    assert all(bound <= best for bound, best in bounds)
    assert sum(bound == best for bound, best in bounds) > len(bounds) / 4


def test_split_adds_up_to_the_optimum(incentives):
    for instance, best in feasible_cases(incentives, 40, alpha=1):
        problem = scaling_of(instance).problem
        amounts, shortfall, components = split(problem, lambda: True)
        for vertices in components:
            part = poor_part(instance, restrict(problem, vertices, shortfall[vertices], len(vertices)))
            prove(deepen, part)
            amounts[vertices] = part.amounts
        assert (cost_of(problem, amounts), len(spread(problem, amounts)[0])) == (best, instance.target)


@pytest.mark.parametrize("tactic", [anneal, widening_beam, rebuild])
def test_plan_search_gives_valid_plans_and_mostly_the_best(tactic, incentives):
    hits = []
    for instance, best in feasible_cases(incentives, 16):
        part = poor_part(instance)
        for _ in islice(tactic(part), 8):
            assert len(spread(part.problem, part.amounts)[0]) >= instance.target
            assert cost_of(part.problem, part.amounts) == part.upper >= best
        hits.append(part.upper == best)
    assert np.mean(hits) > 0.6
