import pandas as pd

from lcip_core.plots import plot_cost_curve, plot_savings, plot_solved, plot_thresholds
from lcip_core.problem.cascade import simulate
from lcip_core.problem.instance import Instance
from lcip_core.problem.network import Network
from tests.plots.examples import friends, legend, small_print, trace_named

SWEEP = pd.DataFrame(
    {
        "alpha": [1, 0.25, 0.5, 0.75],
        "target": [8, 2, 4, 6],
        "cost": [20, 3, 9, None],
        "dual_bound": [20, 3, 7, None],
    }
)


def loners(thresholds):
    return Instance(Network.from_arcs([], {str(vertex): value for vertex, value in enumerate(thresholds)}))


def test_the_histogram_sets_apart_those_who_must_be_paid():
    figure = plot_thresholds(friends().instance)
    persuadable = trace_named(figure, "Neighbours can persuade them")
    assert (persuadable.x, persuadable.y) == ((1, 2, 3, 4), (1, 1, 0, 1))
    assert trace_named(figure, "Adopt only if paid").y == (0, 1, 1, 0)


def test_evenly_spread_fractions_give_level_bars():
    assert plot_thresholds(loners([step / 100 for step in range(1, 121)])).data[0].y == (3,) * 40


def test_an_outlier_is_named_and_does_not_squeeze_the_histogram():
    figure = plot_thresholds(loners([1, 2] * 100 + [5_000_000]))
    assert figure.data[0].y == (100, 100)
    assert "1 person with higher thresholds, up to 5,000,000" in small_print(figure)


def test_the_cost_curve_has_a_band_and_skips_unsolved_rows():
    figure = plot_cost_curve(SWEEP)
    assert trace_named(figure, "Best plan found").x == (0.25, 0.5, 1)
    assert trace_named(figure, "The cheapest lies between").y == (3, 9, 20, 20, 7, 3)


def test_a_budget_reaches_only_as_far_as_a_plan_that_was_found():
    assert "Enough for 2 people" in legend(plot_cost_curve(SWEEP, budget=8))
    assert "Enough for 4 people" in legend(plot_cost_curve(SWEEP, budget=9))
    assert legend(plot_cost_curve(SWEEP, budget=1))[-1] == "Budget 1"


def test_savings_count_only_strategies_that_reach_the_target():
    result = friends()
    plans = {"Lavish": {"a": 2, "c": 4, "e": 3}, "Stingy": {"e": 3}, "Lucky": {"a": 2, "d": 1}}
    figure = plot_savings(result, {name: simulate(result.instance, plan) for name, plan in plans.items()})
    assert figure.data[-1].text == (
        "<b>This plan: 3</b>",
        "Lucky: <b>3</b> (the same)",
        "Lavish: <b>9</b> (plan saves 66%)",
    )
    assert small_print(figure) == "Cannot reach the target: Stingy."


def test_only_proofs_count_as_solved():
    rows = [("bc", "optimal", 5), ("bc", "time_limit", 9), ("bc", "optimal", 2), ("cp-sat", "failed", None)]
    figure = plot_solved(pd.DataFrame(rows, columns=["method", "status", "seconds"]))
    assert legend(figure) == ["BC: 2 of 3", "CP-SAT: 0 of 1"]
    assert (figure.data[0].x[1:3], figure.data[0].y) == ((2, 5), (0, 1, 2, 2))


def test_empty_frames_get_a_message():
    assert "No plan" in small_print(plot_cost_curve(pd.DataFrame()))
    assert "no run" in small_print(plot_solved(pd.DataFrame()))
