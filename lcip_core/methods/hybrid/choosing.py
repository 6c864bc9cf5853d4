"""A lower bound for α = 1 from branch-and-cut on each vertex's choice of influencers."""

from itertools import pairwise

from pyscipopt import Variable, quicksum

from lcip_core.methods.hybrid.cluster_rows import ClusterRows
from lcip_core.methods.hybrid.cutting import SLICE_SECONDS, VERTICES_A_SLICE, configure
from lcip_core.methods.hybrid.influencers import list_choices
from lcip_core.methods.hybrid.part import Part, Step, Steps
from lcip_core.methods.scip import Scip

MAX_ENTERING_ARCS = 12


def choose(part: Part) -> Steps:
    """No vertex of the part may have more than `MAX_ENTERING_ARCS`."""
    choices = list_choices(part.problem, MAX_ENTERING_ARCS)
    bounds = [0]
    with Scip(part.tracker, part.offer_amounts, bounds.append) as scip:
        model = scip.model
        configure(model, part)
        picks: list[Variable] = []
        for vertex, (first, end) in enumerate(pairwise(choices.start.tolist())):
            own = [model.addVar(vtype="B", obj=float(cost)) for cost in choices.cost[first:end]]
            model.addCons(quicksum(own) == 1)
            picks += own
            if vertex % VERTICES_A_SLICE == VERTICES_A_SLICE - 1:
                yield Step(early=True)
        rows = ClusterRows(scip, part, choices, picks)
        rows.install()
        scip.watch(lambda solution: rows.shortfalls(rows.values_in(solution)))
        scip.beat(part.goal)
        while (status := scip.run(SLICE_SECONDS)) is None:
            yield Step(max(bounds), early=scip.nodes <= 1)
        if status in ("optimal", "infeasible"):
            bounds.append(scip.proven_optimum())
    yield Step(max(bounds))
