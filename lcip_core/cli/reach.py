"""`lcip reach`: the problem read the other way round."""

import math
from typing import TYPE_CHECKING, Annotated

import typer

from lcip_core.cli.arguments import Incentives, Json, Method, Source, TimeLimit, with_source
from lcip_core.cli.terminal import NO_PLAN, say, say_json, say_plan, tell, tell_notes
from lcip_core.problem.errors import InputError

if TYPE_CHECKING:
    from lcip_core.problem.instance import Instance
    from lcip_core.problem.result import Result
    from lcip_core.runs.sweep import Reach


@with_source
def reach(
    source: Source,
    budget: Annotated[float, typer.Option(metavar="B", help="The most that the plan may cost.")],
    method: Method = "hybrid",
    incentives: Incentives = "integer",
    time_limit: TimeLimit = 60,
    as_json: Json = False,
) -> None:
    """Find how many people a budget reaches, and whom to pay.

    Ctrl-C ends the search and keeps the best plan so far.
    """
    from lcip_core.methods.solve import check_options
    from lcip_core.problem.precision import format_number

    check_options(method, time_limit, source.seed)
    if not 0 <= budget < math.inf:
        raise InputError(f"The budget is {budget:g}; expected a number of 0 or more.")
    instance = source.instance(incentives=incentives)
    tell_notes(instance.notes)
    answer, failure = _bisect(instance, budget, method, time_limit)
    if as_json:
        say_json(answer._asdict())
    else:
        say(answer.summary())
        say(f"The plan costs {format_number(answer.cost)}.")
        say_plan(
            answer.incentives, dict(zip(instance.network.names, instance.network.labels or (), strict=False))
        )
    if failure:
        tell(f"Error: the solver failed. {failure}")
        raise typer.Exit(NO_PLAN)


def _bisect(instance: "Instance", budget: float, method: str, seconds_left: float) -> tuple["Reach", str]:
    """Halve the range of targets in doubt. Also returns the cause, if a solve failed."""
    from lcip_core.runs.sweep import plan_sweep

    sweep = plan_sweep(instance, method, 1)
    everybody = instance.network.vertex_count
    missed: list[int] = []  # targets for which a solve found no plan within the budget
    while (found := sweep.reach(budget)).people < found.at_most and seconds_left > 0.01:
        ceiling = min([found.at_most, *(target - 1 for target in missed if target > found.people)])
        # Once nothing lies between, the time that is left goes to the first target in doubt.
        span = max(ceiling - found.people, 1)
        target, share = found.people + math.ceil(span / 2), seconds_left / span.bit_length()
        tell(f"Reached {found.people:,} people; trying {target:,}.")
        try:
            # Half a person short, so that rounding up gives this very target.
            result, interrupted = _decide(
                instance.with_alpha((target - 0.5) / everybody), budget, method, share
            )
        except KeyboardInterrupt:
            break
        sweep = sweep.with_result(result)
        if interrupted or result.status == "failed":
            return sweep.reach(budget), result.message
        seconds_left -= result.seconds
        if result.cost is None or result.cost > budget:
            missed.append(target)
    return found, ""


def _decide(instance: "Instance", budget: float, method: str, seconds: float) -> tuple["Result", bool]:
    """Solve only until it is clear whether the budget suffices. Also tells whether Ctrl-C came first."""
    from lcip_core.methods.solve import solve

    is_clear = False

    def watch(result: "Result") -> None:
        nonlocal is_clear
        is_clear = (result.cost is not None and result.cost <= budget) or (result.dual_bound or 0) > budget

    result = solve(
        instance,
        method,
        time_limit=seconds,
        seed=instance.seed,
        on_progress=watch,
        should_stop=lambda: is_clear,
    )
    return result, result.status == "stopped" and not is_clear
