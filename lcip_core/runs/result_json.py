"""The result's part of a run file: everything but the instance."""

from typing import Any, cast, get_args

from lcip_core.problem.errors import InputError
from lcip_core.problem.instance import Instance
from lcip_core.problem.result import BoundStats, BranchNode, Result, Status, TracePoint
from lcip_core.runs.fields import Fields


def encode_result(result: Result) -> dict[str, Any]:
    limit = None if result.time_limit in (None, float("inf")) else result.time_limit
    return {"time_limit": limit, "seed": result.seed, "phase": result.phase} | result.to_dict()


def decode_result(fields: Fields, instance: Instance) -> Result:
    return Result(
        instance,
        method=fields.text("method"),
        status=decode_status(fields),
        cost=fields.optional_number("cost"),
        dual_bound=fields.optional_number("dual_bound"),
        incentives={name: amount for name, amount in fields.amounts("incentives").items() if amount},
        seconds=fields.number("seconds"),
        nodes=fields.count("nodes"),
        trace=tuple(map(_decode_point, fields.parts("trace"))),
        phase=fields.text("phase"),
        message=fields.text("message"),
        bound_stats=_decode_stats(fields.part("bound_stats")) if fields.has("bound_stats") else None,
        time_limit=fields.optional_number("time_limit"),
        seed=fields.seed("seed"),
    )


def decode_status(fields: Fields) -> Status:
    status = fields.text("status")
    if status not in get_args(Status):
        raise InputError(f"its status is {status!r}; expected one of {', '.join(get_args(Status))}.")
    return cast(Status, status)


def _decode_point(fields: Fields) -> TracePoint:
    bounds = fields.optional_number("dual_bound"), fields.optional_number("cost")
    return TracePoint(fields.number("seconds"), *bounds, fields.count("nodes"))


def _decode_stats(fields: Fields) -> BoundStats:
    node = _decode_node(fields.part("best_node")) if fields.has("best_node") else None
    return BoundStats(fields.count("calls"), fields.count("wins"), fields.count("cutoffs"), node)


def _decode_node(fields: Fields) -> BranchNode:
    arcs = [Fields({"without_arcs": arc}).texts("without_arcs") for arc in fields.items("without_arcs")]
    if any(len(arc) != 2 for arc in arcs):
        raise InputError("each entry of 'without_arcs' needs a tail and a head.")
    return BranchNode(
        fields.count("number"),
        fields.count("depth"),
        fields.number("lp_bound"),
        fields.number("component_bound"),
        fields.texts("without_vertices"),
        tuple((tail, head) for tail, head in arcs),
    )
