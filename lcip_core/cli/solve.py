"""`lcip solve`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lcip_core.cli.arguments import (
    Alpha,
    Incentives,
    Json,
    Method,
    Source,
    TimeLimit,
    check_output,
    with_source,
)
from lcip_core.cli.terminal import NO_PLAN, say, say_json, say_plan, tell, tell_notes
from lcip_core.problem.method_names import METHOD_LABELS

if TYPE_CHECKING:
    from lcip_core.problem.result import Result

_ENDINGS = {
    "optimal": "proved the optimum",
    "time_limit": "reached the time limit",
    "stopped": "was stopped",
    "infeasible": "proved that no plan exists",
    "failed": "failed",
}


@with_source
def solve(
    source: Source,
    alpha: Alpha = 1.0,
    method: Method = "hybrid",
    incentives: Incentives = "integer",
    time_limit: TimeLimit = 60,
    memory_limit: Annotated[int, typer.Option(metavar="MB", help="The memory that hybrid may use.")] = 2048,
    out: Annotated[Path | None, typer.Option(metavar="RUN.json", help="Save the run to this file.")] = None,
    as_json: Json = False,
) -> None:
    """Find the cheapest plan that reaches a share of the people.

    Ctrl-C ends the search and keeps the best plan so far.
    """
    if out:
        check_output(out, source.files)
    from lcip_core.cli.progress import show_progress
    from lcip_core.methods import solve as solver
    from lcip_core.runs.run_file import save_run

    solver.check_options(method, time_limit, source.seed)
    instance = source.instance(alpha, incentives)
    tell_notes(instance.notes)
    with show_progress() as show:
        result = solver.solve(
            instance,
            method,
            time_limit=time_limit,
            seed=source.seed,
            on_progress=show,
            memory_limit_mb=memory_limit,
        )
    try:
        if out:
            save_run(result, out)
            tell(f"Saved the run as {out}.")
    finally:  # a full disk must not cost the answer too
        if as_json:
            say_json(result.to_dict() | {"target": instance.target, "notes": instance.notes})
        else:
            _describe(result)
    if result.status == "failed":
        tell(f"Error: the solver failed. {result.message}")
    if result.cost is None or result.status == "failed":
        raise typer.Exit(NO_PLAN)


def _describe(result: "Result") -> None:
    from lcip_core.cli.progress import describe_bounds

    say(result.summary())
    ending = f"{METHOD_LABELS[result.method]} {_ENDINGS[result.status]} after {result.seconds:.2f} s"
    say(f"{ending}." if result.cost is None else f"{ending}: {describe_bounds(result)}.")
    if (stats := result.bound_stats) and stats.calls:
        say(f"Algorithm 1: calls {stats.calls:,}, above the LP {stats.wins:,}, cut-offs {stats.cutoffs:,}.")
    say_plan(result.incentives, result.instance.network)
