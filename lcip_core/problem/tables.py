"""Results as tidy pandas frames. Unknown or infinite bounds are NaN."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from lcip_core.problem.condensation import Condensation, component_name
from lcip_core.problem.errors import expect
from lcip_core.problem.incentives import price_each
from lcip_core.problem.instance import scaling_of
from lcip_core.problem.method_names import method_label
from lcip_core.problem.result import Result, TracePoint, as_results, relative_gap

COMPARISON_TYPES = {
    "method": str,
    "status": str,
    "seconds": float,
    "nodes": int,
    "dual_bound": float,
    "cost": float,
    "gap": float,
    "first_plan_seconds": float,
    "proof_seconds": float,
    "primal_dual_integral": float,
}


def plan_table(result: Result) -> pd.DataFrame:
    """Whom to pay, the dearest first.

    Columns: `person`, `label` (only if the network has labels), `incentive`, its `cost`, `threshold`,
    `influence` (what neighbours had added when the person adopted) and `round` (missing for never).
    """
    expect(result, Result)
    instance, cascade, scaling = result.instance, result.cascade, scaling_of(result.instance)
    network, problem = instance.network, scaling.problem
    amounts = scaling.to_amounts(result.incentives)
    paid = np.flatnonzero(amounts)
    arcs = cascade.dag_arcs
    influence = np.bincount(network.heads[arcs], problem.out_weight[arcs], network.vertex_count)
    table = pd.DataFrame(
        {
            "person": pd.Series([network.names[vertex] for vertex in paid], dtype=str),
            "incentive": cascade.amounts[paid],
            "cost": np.array([scaling.to_cost(units) for units in price_each(problem.prices, amounts)[paid]]),
            "threshold": instance.thresholds[paid],
            "influence": influence[paid] / scaling.scale,
            "round": pd.Series(cascade.rounds[paid], dtype="Int64").where(cascade.rounds[paid] >= 0),
        }
    )
    if network.labels:
        table.insert(1, "label", [network.labels[vertex] for vertex in paid])
    return table.sort_values(["cost", "round"], ascending=[False, True], ignore_index=True)


def trace_table(result: Result) -> pd.DataFrame:
    """A row for each change of a bound: `seconds`, `dual_bound`, `cost`, `nodes` and `gap`."""
    expect(result, Result)
    rows = [(*point, relative_gap(point.dual_bound, point.cost)) for point in result.trace]
    return pd.DataFrame(rows, columns=[*TracePoint._fields, "gap"], dtype=float).astype({"nodes": int})


def comparison_table(results: Result | Sequence[Result]) -> pd.DataFrame:
    """A row for each run, in the order given.

    Columns: `method` (as BC, BC+ or Hybrid), `status`, `seconds`, `nodes`, `dual_bound`, `cost`, `gap` (a
    fraction), `first_plan_seconds`, `proof_seconds` and `primal_dual_integral`. The integral is that of
    (cost − bound) / cost over the run, counted as 1 while there is no plan: in seconds, and less is better.
    """
    rows = [
        (
            method_label(run.method),
            run.status,
            run.seconds,
            run.nodes,
            run.dual_bound,
            run.cost,
            run.gap,
            first_plan_seconds(run),
            _proof_seconds(run),
            _primal_dual_integral(run),
        )
        for run in as_results(results)
    ]
    return pd.DataFrame(rows, columns=list(COMPARISON_TYPES)).astype(COMPARISON_TYPES)


def component_table(condensation: Condensation) -> pd.DataFrame:
    """A row for each component, indexed by its position in the condensation.

    Columns: `component` (C1, C2, … as the figures have it), `size`, `threshold` (the smallest among its
    members), `incoming` weight, and its `share` of the bound (infinite if no offer suffices).
    """
    return pd.DataFrame(
        {
            "component": list(map(component_name, range(condensation.count))),
            "size": condensation.sizes,
            "threshold": condensation.thresholds,
            "incoming": condensation.incoming,
            "share": condensation.shares,
        }
    )


def first_plan_seconds(run: Result) -> float | None:
    return next((point.seconds for point in run.trace if point.cost is not None), None)


def _proof_seconds(run: Result) -> float | None:
    if run.status != "optimal":
        return None
    closed = (point.seconds for point in run.trace if relative_gap(point.dual_bound, point.cost) == 0)
    return next(closed, run.seconds)


def _primal_dual_integral(run: Result) -> float | None:
    if not run.trace:
        return None
    points = [TracePoint(0.0, None, None), *run.trace, run.trace[-1]._replace(seconds=run.seconds)]
    return sum(
        _open_share(point) * max(later.seconds - point.seconds, 0) for point, later in pairwise(points)
    )


def _open_share(point: TracePoint) -> float:
    if point.cost is None:
        return 1.0
    return 1 - (point.dual_bound or 0) / point.cost if point.cost else 0.0
