"""What a method has found: at its end, or so far."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

from lcip_core.problem.cascade import Cascade, simulate
from lcip_core.problem.errors import expect
from lcip_core.problem.instance import Instance
from lcip_core.problem.precision import format_number

Status = Literal["running", "optimal", "time_limit", "stopped", "infeasible", "failed"]


class TracePoint(NamedTuple):
    """Both bounds at one moment. None stands for unknown or infinite."""

    seconds: float
    dual_bound: float | None
    cost: float | None
    nodes: int = 0


class BranchNode(NamedTuple):
    """A node of BC+'s tree, with the fixings that `condense` needs to draw it again."""

    number: int
    depth: int
    lp_bound: float
    component_bound: float
    without_vertices: tuple[str, ...]
    without_arcs: tuple[tuple[str, str], ...]


class BoundStats(NamedTuple):
    """What Algorithm 1 did for BC+."""

    calls: int = 0
    wins: int = 0  # nodes at which it beat the LP
    cutoffs: int = 0  # nodes that it closed and the LP had not
    best_node: BranchNode | None = None  # where it beat the LP by most


def relative_gap(dual_bound: float | None, cost: float | None) -> float | None:
    """The paper's (cost − bound) / bound: 0 when they are equal, None when unknown or infinite."""
    if dual_bound is None or cost is None:
        return None
    if cost == dual_bound:
        return 0.0
    return (cost - dual_bound) / dual_bound if dual_bound > 0 else None


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A replayed plan, a proven lower bound, and the story of both.

    Attributes:
        status: `optimal`, `time_limit`, `stopped`, `infeasible` or `failed`; `running` in a progress report.
        cost: The plan's price; None if there is no plan.
        dual_bound: No plan costs less than this.
        incentives: The plan: amounts by vertex name, zeros left out.
        trace: A point with `seconds`, `dual_bound`, `cost` and `nodes` for each change of a bound.
        phase: What the method is doing, while it runs.
        message: The cause, when it failed or there is no plan.
        bound_stats: For BC+, the `calls`, `wins`, `cutoffs` and `best_node` of Algorithm 1.
    """

    instance: Instance
    method: str
    status: Status
    cost: float | None = None
    dual_bound: float | None = None
    incentives: Mapping[str, float] = field(default_factory=dict)
    seconds: float = 0.0
    nodes: int = 0
    trace: tuple[TracePoint, ...] = ()
    phase: str = ""
    message: str = ""
    bound_stats: BoundStats | None = None
    time_limit: float | None = None
    seed: int = 0

    @property
    def gap(self) -> float | None:
        """The paper's (cost − bound) / bound: 0 when they are equal, None when unknown or infinite."""
        return relative_gap(self.dual_bound, self.cost)

    @cached_property
    def cascade(self) -> Cascade:
        """The plan's replay: who adopts in which round, and through which arcs."""
        return simulate(self.instance, self.incentives)

    def summary(self) -> str:
        """The answer as a sentence, with what is proven about it."""
        if self.cost is None:
            return self.message or "No plan has been found yet."
        if not self.incentives:
            return "Nobody needs to be reached, so nobody is paid."
        paid, reached = len(self.incentives), self.cascade.active_count
        everybody = self.instance.network.vertex_count
        who = "1 person" if paid == 1 else f"{paid:,} people"
        reach = f"all {everybody:,}" if reached == everybody else f"{reached:,} of {everybody:,}"
        return f"Paying {who} {format_number(self.cost)} in total reaches {reach}. {self._guarantee()}"

    def to_dict(self) -> dict[str, Any]:
        """The result as plain JSON values, without the instance."""
        stats = None
        if self.bound_stats:
            node = self.bound_stats.best_node
            stats = self.bound_stats._asdict() | {"best_node": node._asdict() if node else None}
        return {
            "method": self.method,
            "status": self.status,
            "cost": self.cost,
            "dual_bound": self.dual_bound,
            "gap": self.gap,
            "seconds": self.seconds,
            "nodes": self.nodes,
            "message": self.message,
            "incentives": dict(self.incentives),
            "bound_stats": stats,
            "trace": [point._asdict() for point in self.trace],
        }

    def __repr__(self) -> str:
        cost, bound = ("none" if v is None else format_number(v) for v in (self.cost, self.dual_bound))
        state = self.phase if self.status == "running" and self.phase else self.status
        return f"<Result {self.method} at {self.seconds:.2f} s: cost {cost}, dual bound {bound}, {state}>"

    def _guarantee(self) -> str:
        if self.gap == 0:
            return "No cheaper plan exists."
        if self.gap is None or self.dual_bound is None:
            return "A cheaper plan may exist: no lower bound is proven yet."
        # Rounded up, so that the claim is never stronger than the proof.
        percent = -(-round(self.gap * 1000, 6) // 1) / 10
        return (
            f"No plan costs less than {format_number(self.dual_bound)}, "
            f"so this is at most {format_number(max(percent, 0.1))}% above the cheapest."
        )


def as_results(results: Result | Iterable[Result]) -> list[Result]:
    """One result or several, as a list."""
    listed = list(results) if isinstance(results, Iterable) else [results]
    for result in listed:
        expect(result, Result)
    return listed


def best_of(results: Sequence[Result]) -> Result:
    """The first of the cheapest runs on one instance, with the best bound of any that its plan bears out."""
    best = min(results, key=lambda run: (run.cost is None, run.cost or 0))
    if best.cost is None:
        return best
    bounds = [run.dual_bound for run in results if run.dual_bound is not None and run.dual_bound <= best.cost]
    return replace(best, dual_bound=max(bounds, default=best.dual_bound))
