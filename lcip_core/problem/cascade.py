"""The one simulator. What it says a plan achieves is the truth."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lcip_core.problem.arrays import Floats, Ints
from lcip_core.problem.compiled import kernel
from lcip_core.problem.errors import expect
from lcip_core.problem.incentives import UNAFFORDABLE, price_each
from lcip_core.problem.instance import Instance, scaling_of
from lcip_core.problem.scaled import Scaled

NEVER = -1


@kernel
def spread(problem: Scaled, amounts: Ints) -> tuple[Ints, Ints]:
    """Run the cascade. Returns the active vertices in order, and each vertex's round or `NEVER`."""
    shortfall = problem.threshold - amounts
    rounds = np.full(len(amounts), NEVER, np.int64)
    order = np.empty(len(amounts), np.int64)
    active = 0
    for vertex in range(len(amounts)):
        if shortfall[vertex] <= 0:
            rounds[vertex] = 0
            order[active] = vertex
            active += 1
    done = 0
    while done < active:
        tail = order[done]
        done += 1
        for arc in range(problem.out_start[tail], problem.out_start[tail + 1]):
            head = problem.out_head[arc]
            shortfall[head] -= problem.out_weight[arc]
            if shortfall[head] <= 0 and rounds[head] == NEVER:
                rounds[head] = rounds[tail] + 1
                order[active] = head
                active += 1
    return order[:active], rounds


def cost_of(problem: Scaled, amounts: Ints) -> int:
    """The scaled cost of the cheapest offers that cover `amounts`, or `UNAFFORDABLE`."""
    costs = price_each(problem.prices, amounts)
    return UNAFFORDABLE if costs.sum(dtype=np.float64) >= UNAFFORDABLE else int(costs.sum())


@dataclass(frozen=True, eq=False, repr=False)
class Cascade:
    """What a plan sets off. Arrays follow the order of the network's `names`.

    Attributes:
        amounts: Each vertex's incentive.
        rounds: Its round of adoption, from 0; -1 for never.
        cost: The plan's price; None if an amount exceeds every offer.
    """

    instance: Instance
    amounts: Floats
    rounds: Ints
    cost: float | None

    @property
    def active_count(self) -> int:
        """How many vertices adopt in the end."""
        return int((self.rounds != NEVER).sum())

    @property
    def reaches_target(self) -> bool:
        """Whether they are as many as the instance asks for."""
        return self.active_count >= self.instance.target

    @property
    def adoption(self) -> Ints:
        """How many vertices are active after each round."""
        return np.cumsum(np.bincount(self.rounds[self.rounds != NEVER]))

    @cached_property
    def dag_arcs(self) -> Ints:
        """The propagation DAG, as positions among the network's arcs: those whose tail adopted first."""
        network = self.instance.network
        tail_round, head_round = self.rounds[network.tails], self.rounds[network.heads]
        return np.flatnonzero((tail_round != NEVER) & (tail_round < head_round))

    def influences(self, name: str) -> dict[str, float]:
        """What each neighbour had sent this vertex when it adopted, or by the end if it never did."""
        scaling = scaling_of(self.instance)
        network, problem = scaling.network, scaling.problem
        vertex = network.vertex(name)
        entering = slice(problem.in_start[vertex], problem.in_start[vertex + 1])
        deadline = np.inf if self.rounds[vertex] == NEVER else self.rounds[vertex]
        return {
            network.names[tail]: int(weight) / scaling.scale
            for tail, weight in zip(problem.in_tail[entering], problem.in_weight[entering], strict=True)
            if NEVER < self.rounds[tail] < deadline
        }

    def __repr__(self) -> str:
        return (
            f"<Cascade: {self.active_count:,} of {len(self.rounds):,} active in {len(self.adoption)} rounds>"
        )


def simulate(instance: Instance, incentives: Mapping[str, float]) -> Cascade:
    """Pay these amounts, by vertex name, and let word of mouth run until it stalls."""
    expect(instance, Instance)
    scaling = scaling_of(instance)
    # An amount finer than the scale persuades like the one below it, and costs like the one above.
    _, rounds = spread(scaling.problem, scaling.to_amounts(incentives))
    cost = cost_of(scaling.problem, scaling.to_amounts(incentives, math.ceil))
    amounts = np.zeros(len(rounds))
    amounts[[instance.network.vertex(name) for name in incentives]] = list(incentives.values())
    return Cascade(instance, amounts, rounds, None if cost == UNAFFORDABLE else scaling.to_cost(cost))
