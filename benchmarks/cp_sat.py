"""A peer: the model that a practitioner would write for OR-Tools CP-SAT, on one core.

Each vertex has a place in the order of adoption, and an arc counts only if its tail comes first. The peer
starts from the same trivial plan as our methods, and its plans go through the same replay.
"""

import math
import queue
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from lcip_core.methods.plans import reach_with_top_offers, trivial_plan
from lcip_core.methods.tracker import Tracker
from lcip_core.problem.arrays import Ints
from lcip_core.problem.instance import Instance, scaling_of
from lcip_core.problem.result import Result
from lcip_core.problem.scaled import Scaled, arc_tails
from lcip_core.runs.worker import blank_result

News = Callable[[], None]


def solve(
    instance: Instance,
    method: str,
    *,
    time_limit: float | None,
    seed: int = 0,
    on_progress: Callable[[Result], object] | None = None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Result:
    """Like our own `solve`. The time to build the model counts, as ours does."""
    tracker = Tracker(blank_result(instance, method, time_limit, seed), on_progress, should_stop)
    reachable = reach_with_top_offers(scaling_of(instance).problem)
    if len(reachable) < instance.target:
        return tracker.result("infeasible", "Even the largest offers do not reach the target.")
    tracker.offer(trivial_plan(scaling_of(instance).problem, reachable))
    if tracker.keep_going():
        _search(*_build_model(scaling_of(instance).problem), tracker)
    return tracker.result("optimal" if tracker.proven else "stopped" if tracker.stopped else "time_limit")


def _build_model(problem: Scaled) -> tuple[cp_model.CpModel, list[Any]]:
    """The model, and an expression for each vertex's incentive."""
    model, vertices = cp_model.CpModel(), range(len(problem.threshold))
    active = [model.new_bool_var("") for _ in vertices]
    place = [model.new_int_var(0, len(vertices) - 1, "") for _ in vertices]
    amounts, costs = zip(*(_incentive(model, problem, vertex) for vertex in vertices), strict=True)

    influence: list[list[Any]] = [[] for _ in vertices]
    used: dict[tuple[int, int], Any] = {}
    arcs = zip(
        arc_tails(problem).tolist(), problem.out_head.tolist(), problem.out_weight.tolist(), strict=True
    )
    for tail, head, weight in arcs:
        arc = used[tail, head] = model.new_bool_var("")
        influence[head].append(weight * arc)
        model.add_implication(arc, active[tail])
        model.add_implication(arc, active[head])
        model.add(place[tail] < place[head]).only_enforce_if(arc)
        if (head, tail) in used:
            model.add_at_most_one(arc, used[head, tail])

    for vertex, threshold in enumerate(problem.threshold.tolist()):
        model.add(amounts[vertex] + sum(influence[vertex]) >= threshold * active[vertex])
    model.add(sum(active) >= problem.target)
    model.minimize(sum(costs))
    return model, list(amounts)


def _incentive(model: cp_model.CpModel, problem: Scaled, vertex: int) -> tuple[Any, Any]:
    """Expressions for the amount that a vertex gets, and for its cost."""
    prices, threshold = problem.prices, int(problem.threshold[vertex])
    if prices.step:
        steps = model.new_int_var(0, -(-threshold // prices.step), "")
        return prices.step * steps, steps
    if len(prices.flat_cost):
        offers = [(int(prices.flat_amount[vertex]), int(prices.flat_cost[vertex]))]
    else:
        worthwhile = np.searchsorted(prices.amounts, threshold) + 1
        offers = list(zip(prices.amounts.tolist(), prices.costs.tolist(), strict=True))[:worthwhile]
    taken = [model.new_bool_var("") for _ in offers]
    model.add_at_most_one(taken)
    amounts, costs = zip(*offers, strict=True)
    return cp_model.LinearExpr.weighted_sum(taken, amounts), cp_model.LinearExpr.weighted_sum(taken, costs)


class _PlanListener(cp_model.CpSolverSolutionCallback):
    def __init__(self, amounts: list[Any], on_plan: Callable[[Ints], None]) -> None:
        super().__init__()
        self._amounts, self._on_plan = amounts, on_plan

    def on_solution_callback(self) -> None:
        self._on_plan(np.array([self.value(amount) for amount in self._amounts], np.int64))


def _search(model: cp_model.CpModel, amounts: list[Any], tracker: Tracker) -> None:
    """CP-SAT runs in a thread and posts its news, because a tracker belongs to one thread."""
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    # On one core CP-SAT would use a single strategy. Taking turns among all of them gives it smaller gaps.
    # It gets no time limit of its own, because it would then give up a turn early; the tracker stops it.
    solver.parameters.interleave_search = True
    solver.parameters.random_seed = tracker.seed % 2**31
    news: queue.SimpleQueue[News] = queue.SimpleQueue()

    def raise_bound(bound: float) -> None:
        tracker.raise_bound(math.ceil(bound - 1e-6))

    solver.best_bound_callback = lambda bound: news.put(lambda: raise_bound(bound))
    listener = _PlanListener(amounts, lambda plan: news.put(lambda: tracker.offer(plan)))
    with ThreadPoolExecutor(1) as thread:
        search = thread.submit(solver.solve, model, listener)
        search.add_done_callback(lambda _: news.put(lambda: None))
        while not (search.done() and news.empty()):
            with suppress(queue.Empty):
                news.get(timeout=0.02)()
            if not tracker.keep_going():
                solver.stop_search()
    status = search.result()
    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise RuntimeError(f"CP-SAT answered {solver.status_name(status)} although a plan exists.")
    tracker.nodes = solver.num_branches
    raise_bound(solver.best_objective_bound)
