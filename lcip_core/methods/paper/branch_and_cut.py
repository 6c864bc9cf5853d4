"""BC and BC+: one model, one switch."""

import numpy as np

from lcip_core.methods.paper.cycle_rows import CycleRows
from lcip_core.methods.paper.formulation import Formulation, OutOfTimeError
from lcip_core.methods.paper.relaxator import ComponentBound
from lcip_core.methods.paper.rounding import Rounding
from lcip_core.methods.scip import Scip
from lcip_core.methods.tracker import Tracker
from lcip_core.problem.condensation import component_bound


def run_branch_and_cut(tracker: Tracker, with_component_bound: bool) -> None:
    """Improve on the tracker's plan until it is proven or the tracker says to stop."""
    problem = tracker.problem
    if with_component_bound:
        # The root has no fixings yet, so its bound need not wait for the first LP.
        everything = np.ones(len(problem.threshold), np.bool_), np.ones(len(problem.out_head), np.bool_)
        tracker.raise_bound(component_bound(problem, *everything))

    tracker.phase = "building the model"
    with Scip(tracker, tracker.offer, tracker.raise_bound) as scip:
        try:
            formulation = Formulation(scip.model, problem, tracker.keep_going)
        except OutOfTimeError:
            return
        CycleRows(scip, formulation).install()
        Rounding(scip, formulation).install()
        if with_component_bound:
            ComponentBound(scip, formulation, tracker).install()
        scip.watch(formulation.read_plan)
        scip.model.addSol(formulation.solution_for(tracker.amounts))

        tracker.phase = "branching and cutting"
        status = scip.run()
        if status == "optimal":
            tracker.raise_bound(scip.proven_optimum())
        elif status not in ("timelimit", "userinterrupt"):
            raise RuntimeError(f"SCIP ended with the status {status!r}.")
