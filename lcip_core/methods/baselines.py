"""What somebody without a solver would do, to measure the saving against."""

import numpy as np

from lcip_core.methods.plans import pay_in_order
from lcip_core.problem.cascade import Cascade, simulate
from lcip_core.problem.errors import expect
from lcip_core.problem.instance import Instance, scaling_of


def simple_strategies(instance: Instance) -> dict[str, Cascade]:
    """Replays of two rules of thumb, by label. Both skip those who have adopted, and stop at the target.

    The best-connected, by outgoing weight, get their whole threshold. The cheapest, by threshold, get only
    what they still lack.
    """
    expect(instance, Instance)
    scaling = scaling_of(instance)
    problem, network = scaling.problem, instance.network
    outgoing = np.bincount(network.tails, problem.out_weight, network.vertex_count)
    plans = {
        "Pay the best-connected in full": pay_in_order(problem, np.argsort(-outgoing, kind="stable"), True),
        "Pay the cheapest first": pay_in_order(problem, np.argsort(problem.threshold, kind="stable"), False),
    }
    replays = {label: simulate(instance, scaling.to_incentives(plan[0])) for label, plan in plans.items()}
    return {label: cascade for label, cascade in replays.items() if cascade.reaches_target}
