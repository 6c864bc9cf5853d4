"""A lower bound from branch-and-cut on incentive levels alone, with blocking sets for rows."""

from collections import defaultdict
from collections.abc import Generator
from itertools import pairwise

from pyscipopt import SCIP_PARAMSETTING, Model, Variable, quicksum

from lcip_core.methods.hybrid.blocking_rows import BlockingRows
from lcip_core.methods.hybrid.ladder import Ladder, build_ladder, needless_from, rungs
from lcip_core.methods.hybrid.part import Part, Step, Steps
from lcip_core.methods.plans import pay_in_order
from lcip_core.methods.scip import Scip
from lcip_core.problem.arrays import Ints
from lcip_core.problem.cascade import spread
from lcip_core.problem.incentives import price_each

SLICE_SECONDS = 0.03
VERTICES_A_SLICE = 128


def cut(part: Part) -> Steps:
    """Solve the model. Where a level undercharged its best plan, refine the ladder there and solve again."""
    exact_at: dict[int, set[int]] = defaultdict(set)
    plan: Ints | None = part.amounts
    needless = needless_from(part.problem)
    bound = 0
    while plan is not None:
        for vertex, cost in enumerate(price_each(part.problem.prices, plan).tolist()):
            exact_at[vertex] |= {cost} - {0}
        levels = []
        for vertex in range(part.size):
            own = rungs(part.problem, vertex, exact_at[vertex])
            levels.append([(amount, cost) for amount, cost in own if cost < needless[vertex]])
            if vertex % VERTICES_A_SLICE == VERTICES_A_SLICE - 1:
                yield Step(bound)
        bound, plan = yield from _solve(part, build_ladder(levels), bound)
        yield Step(bound)


def _solve(part: Part, ladder: Ladder, bound: int) -> Generator[Step, None, tuple[int, Ints | None]]:
    """Returns the bound, and the model's optimal plan if that beat the part's own."""
    found: list[Ints] = []
    bounds = [bound]

    def take(amounts: Ints) -> None:
        found.append(pay_in_order(part.problem, spread(part.problem, amounts)[0], False)[0])
        part.offer_amounts(amounts)

    with Scip(part.tracker, take, bounds.append) as scip:
        model = scip.model
        configure(model, part)
        levels: list[Variable] = []
        adopts: list[Variable] = []
        for vertex in range(part.size):
            _add_vertex(model, part, ladder, vertex, levels, adopts)
            if vertex % VERTICES_A_SLICE == VERTICES_A_SLICE - 1:
                yield Step(bound)
        if adopts:
            model.addCons(quicksum(adopts) >= part.problem.target)
        rows = BlockingRows(scip, part, ladder, levels, adopts)
        rows.install()
        scip.watch(lambda solution: rows.amounts(rows.values_in(solution)))
        scip.beat(part.goal)
        while (status := scip.run(SLICE_SECONDS)) is None:
            yield Step(max(bounds))
        if status not in ("optimal", "infeasible"):
            return max(bounds), None
        return max(*bounds, scip.proven_optimum()), found[-1] if found else None


def configure(model: Model, part: Part) -> None:
    """Other tactics find the plans, and SCIP's general devices cost more here than they gain."""
    model.setHeuristics(SCIP_PARAMSETTING.OFF)
    model.setPresolve(SCIP_PARAMSETTING.OFF)
    model.setSeparating(SCIP_PARAMSETTING.OFF)
    model.setParams(
        {
            "limits/memory": part.memory / 2**20,
            "conflict/enable": False,
            # Cut hard at the root and keep the rows, then branch quickly.
            "separating/maxstallroundsroot": 30,
            "separating/maxrounds": 1,
            "separating/poolfreq": 1,
            "separating/cutagelimit": 200,
            "lp/rowagelimit": 50,
            "lp/cleanuprows": False,
            "lp/cleanuprowsroot": False,
            "branching/relpscost/maxreliable": 1,
            "branching/relpscost/sbiterofs": 5000,
            "branching/relpscost/sbiterquot": 0.1,
        }
    )


def _add_vertex(
    model: Model, part: Part, ladder: Ladder, vertex: int, levels: list[Variable], adopts: list[Variable]
) -> None:
    """A level is paid only on top of the one below, and only to somebody who adopts."""
    rises = ladder.rise[ladder.start[vertex] : ladder.start[vertex + 1]]
    own = [model.addVar(vtype="B", obj=float(rise)) for rise in rises]
    levels += own
    if not part.needs_everybody:
        adopts.append(model.addVar(vtype="B"))
        own = [adopts[-1], *own]
    for below, above in pairwise(own):
        model.addCons(below >= above)
