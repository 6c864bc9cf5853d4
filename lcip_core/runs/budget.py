"""The problem read the other way round: what each share of the people costs, and how far a budget goes."""

import math
from collections.abc import Callable
from contextlib import suppress

import pandas as pd

from lcip_core.methods.solve import check_options, solve
from lcip_core.problem.errors import expect
from lcip_core.problem.instance import Instance
from lcip_core.problem.result import Result
from lcip_core.runs.sweep import Reach, plan_sweep
from lcip_core.runs.sweeping import Sweeper
from lcip_core.runs.worker import blank_result


def reach(
    instance: Instance,
    budget: float,
    method: str = "hybrid",
    *,
    time_limit: float | None = 60.0,
    seed: int = 0,
    on_progress: Callable[[Reach], object] | None = None,
) -> Reach:
    """Find how many people a budget reaches, and whom to pay. Ctrl-C returns the best plan so far.

    Args:
        instance: The network, thresholds and incentives. Its α plays no part.
        budget: The most that the plan may cost.
        method: `hybrid`, or the paper's `bc` or `bc+`.
        time_limit: In seconds, for all the solves together. None sets no limit.
        seed: Seeds the method's random choices.
        on_progress: Gets the answer so far after each solve.
    """
    sweeper = _sweeper(instance, method, 1, time_limit, seed)
    with suppress(KeyboardInterrupt):
        for sweep in sweeper.narrow_down(budget, time_limit or math.inf):
            if on_progress:
                on_progress(sweep.reach(budget))
    return sweeper.sweep.reach(budget)


def cost_curve(
    instance: Instance,
    method: str = "hybrid",
    *,
    steps: int = 20,
    time_limit: float | None = 2.0,
    seed: int = 0,
) -> pd.DataFrame:
    """Solve for α from 0 to 1. The columns are `alpha`, `target`, `cost`, `dual_bound` and `status`.

    After Ctrl-C or a failure, the targets that had no turn have the status `waiting`.

    Args:
        instance: The network, thresholds and incentives. Its α plays no part.
        method: `hybrid`, or the paper's `bc` or `bc+`.
        steps: How many equal steps α takes, at most one for each person.
        time_limit: In seconds, for each step. None sets no limit.
        seed: Seeds the method's random choices.
    """
    sweeper = _sweeper(instance, method, steps, time_limit, seed)
    with suppress(KeyboardInterrupt):
        list(sweeper.trace_curve())
    return sweeper.sweep.frame()


def _sweeper(instance: Instance, method: str, steps: int, time_limit: float | None, seed: int) -> Sweeper:
    expect(instance, Instance)
    check_options(method, time_limit, seed)
    blank = blank_result(instance, method, time_limit, seed)
    return Sweeper(plan_sweep(instance, method, steps), blank, solve_here)


def solve_here(
    blank: Result,
    on_progress: Callable[[Result], object],
    should_stop: Callable[[], bool],
    is_enough: Callable[[Result], bool],
) -> Result:
    """`Worker.solve`, in this process."""
    latest = blank

    def watch(result: Result) -> None:
        nonlocal latest
        on_progress(latest := result)

    return solve(
        blank.instance,
        blank.method,
        time_limit=blank.time_limit,
        seed=blank.seed,
        on_progress=watch,
        should_stop=lambda: should_stop() or is_enough(latest),
    )
