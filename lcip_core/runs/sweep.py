"""Cost against α.

Each solve tells about other targets too: its bound holds for every larger target, and its plan serves
every target up to the number that it really reaches.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import pandas as pd

from lcip_core.problem.errors import InputError
from lcip_core.problem.instance import Instance
from lcip_core.problem.precision import format_number
from lcip_core.problem.result import Result, Status
from lcip_core.runs.worker import Worker


class Finding(NamedTuple):
    """What the solve for one target has found."""

    target: int
    status: str
    dual_bound: float
    cost: float | None
    reached: int
    incentives: Mapping[str, float]


class Reach(NamedTuple):
    """How far a budget goes: `incentives` cost `cost` and reach `people`; no plan reaches over `at_most`."""

    budget: float
    people: int
    at_most: int
    vertex_count: int
    cost: float
    incentives: Mapping[str, float]

    def summary(self) -> str:
        found = f"A budget of {format_number(self.budget)} reaches {self.people:,} of {self.vertex_count:,}"
        if self.people == self.vertex_count:
            return f"{found} people: everybody."
        if self.people == self.at_most:
            return f"{found} people. No plan within it reaches more."
        if self.at_most == self.vertex_count:
            return f"{found} people with the best plan found. A better plan may reach more."
        return (
            f"{found} people with the best plan found. No plan within it reaches more than {self.at_most:,}."
        )


@dataclass(frozen=True)
class Sweep:
    """A sweep so far. At its end the status is `optimal` if every point is settled, else `time_limit`."""

    fingerprint: str  # of the instance at α = 1
    method: str
    vertex_count: int
    targets: tuple[int, ...]
    findings: tuple[Finding, ...] = ()
    status: Status = "running"
    message: str = ""

    def frame(self) -> pd.DataFrame:
        """A row for each target. Unknown is NaN, and a target whose turn has not come is `waiting`."""
        rows = [(target / self.vertex_count, target, *self._point(target)) for target in self.targets]
        frame = pd.DataFrame(rows, columns=["alpha", "target", "cost", "dual_bound", "status"])
        return frame.astype({"cost": float, "dual_bound": float})

    @property
    def fraction_done(self) -> float:
        done = [self._point(target)[2] not in ("waiting", "running") for target in self.targets]
        return sum(done) / len(done)

    def reach(self, budget: float) -> Reach:
        if not budget >= 0:
            raise InputError(f"The budget is {budget!r}; expected a number of 0 or more.")
        plans = [found for found in self.findings if found.cost is not None and found.cost <= budget]
        best = max(plans, key=lambda found: (found.reached, -(found.cost or 0)), default=NOBODY)
        too_dear = [f.target for f in self.findings if f.dual_bound > budget or f.status == "infeasible"]
        at_most = min(too_dear, default=self.vertex_count + 1) - 1
        return Reach(budget, best.reached, at_most, self.vertex_count, best.cost or 0.0, best.incentives)

    def is_settled(self, target: int) -> bool:
        return self._point(target)[2] in ("optimal", "infeasible")

    def with_result(self, result: Result) -> "Sweep":
        reached = 0 if result.cost is None else result.cascade.active_count
        target = result.instance.target
        new = Finding(
            target, result.status, result.dual_bound or 0.0, result.cost, reached, result.incentives
        )
        return replace(self, findings=(*(old for old in self.findings if old.target != target), new))

    def _point(self, target: int) -> tuple[float | None, float | None, str]:
        findings = (NOBODY, *self.findings)
        smaller = [found for found in findings if found.target <= target]
        if any(found.status == "infeasible" for found in smaller):
            return None, None, "infeasible"
        bound = max(found.dual_bound for found in smaller)
        cost = min((f.cost for f in findings if f.cost is not None and f.reached >= target), default=None)
        own = next((found.status for found in smaller if found.target == target), "waiting")
        return cost, bound, "optimal" if cost == bound else own


NOBODY = Finding(0, "optimal", 0.0, 0.0, 0, {})


def plan_sweep(instance: Instance, method: str, steps: int) -> Sweep:
    if steps < 1:
        raise InputError(f"A sweep needs at least 1 step, not {steps}.")
    everybody = instance.network.vertex_count
    steps = min(steps, everybody)
    targets = tuple(math.ceil(step * everybody / steps) for step in range(steps + 1))
    return Sweep(instance.with_alpha(1).fingerprint, method, everybody, targets)


def run_sweep(
    sweep: Sweep,
    blank: Result,
    worker: Worker,
    on_progress: Callable[[Sweep], object],
    should_stop: Callable[[], bool],
) -> Iterator[Sweep]:
    """Solve each target with the options of `blank`. Yields the sweep after each solve, and at its end."""
    for target in _coarse_to_fine(sweep.targets):
        if sweep.is_settled(target):
            continue
        if should_stop():
            yield replace(sweep, status="stopped")
            return
        # Half a person short, so that rounding up gives this target whatever the size of the network.
        instance = blank.instance.with_alpha((target - 0.5) / sweep.vertex_count)

        def report(result: Result, before: Sweep = sweep) -> None:
            on_progress(before.with_result(result))

        result = worker.solve(replace(blank, instance=instance), report, should_stop)
        sweep = sweep.with_result(result)
        if result.status in ("stopped", "failed"):
            yield replace(sweep, status=result.status, message=result.message)
            return
        yield sweep
    yield replace(sweep, status="optimal" if all(map(sweep.is_settled, sweep.targets)) else "time_limit")


def _coarse_to_fine(targets: tuple[int, ...]) -> list[int]:
    """Both ends, then ever finer halves: the curve's outline comes first, and flat stretches come free."""
    order = [targets[-1], targets[1]]
    spans = [(1, len(targets) - 1)]
    for low, high in spans:
        if high - low > 1:
            middle = (low + high) // 2
            order.append(targets[middle])
            spans += [(low, middle), (middle, high)]
    return list(dict.fromkeys(order))
