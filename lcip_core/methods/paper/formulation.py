"""Formulation (1)-(7) of the paper, less the long cycles of (2), which are separated on demand."""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np
from pyscipopt import Model, Variable, quicksum

from lcip_core.problem.arrays import Floats, Ints
from lcip_core.problem.cascade import NEVER, spread
from lcip_core.problem.incentives import menu_levels
from lcip_core.problem.scaled import Scaled, arc_tails

Item = TypeVar("Item")


class OutOfTimeError(Exception):
    """The solve ended before its model was built."""


class Offer(NamedTuple):
    """A term of y: `variable` counts how often `amount` is paid to `vertex`."""

    vertex: int
    amount: int
    variable: Variable


class Formulation:
    """x says who is active, z which arcs carry influence, and the offers make up y."""

    def __init__(self, model: Model, problem: Scaled, keep_going: Callable[[], bool]) -> None:
        self.model, self.problem, self._keep_going = model, problem, keep_going
        self.tails = arc_tails(problem)
        vertices = range(len(problem.threshold))
        arcs = list(zip(self.tails.tolist(), problem.out_head.tolist(), strict=True))

        # (5)-(7), with the objective on the offers.
        x = self.x = [model.addVar(vtype="B") for _ in self._timed(vertices)]
        z = self.z = [model.addVar(vtype="B") for _ in self._timed(arcs)]
        y = [self._add_offers(vertex) for vertex in self._timed(vertices)]
        self.offers = [offer for offers in y for offer in offers]

        # (1) An active vertex has its threshold met. Each row is divided by it, and no term need exceed it.
        for vertex in self._timed(vertices):
            threshold = int(problem.threshold[vertex])
            terms = [(int(problem.out_weight[arc]), z[arc]) for arc in self.arcs_into(vertex)]
            terms += [(offer.amount, offer.variable) for offer in y[vertex]]
            divisor = max(1, threshold / 1000)
            met = quicksum(min(amount, threshold) / divisor * variable for amount, variable in terms)
            model.addCons(met >= threshold / divisor * x[vertex])

        # (3) Only an active vertex exerts influence. For mutual arcs, (2) on their 2-cycle says more.
        position = {ends: arc for arc, ends in enumerate(arcs)}
        for arc, (tail, head) in self._timed(enumerate(arcs)):
            back = position.get((head, tail))
            model.addCons((z[arc] if back is None else z[arc] + z[back]) <= x[tail])

        # (4) Enough vertices are active.
        model.addCons(quicksum(x) >= problem.target)

    @property
    def variables(self) -> list[Variable]:
        return self.x + self.z + [offer.variable for offer in self.offers]

    def split(self, values: Floats) -> list[Floats]:
        """Values of `variables` as those of x, z and the offers."""
        return np.split(values, [len(self.x), len(self.x) + len(self.z)])

    def arcs_into(self, vertex: int) -> list[int]:
        return self.problem.in_arc[self.problem.in_start[vertex] : self.problem.in_start[vertex + 1]].tolist()

    def amounts_paid(self, counts: Iterable[float]) -> Ints:
        """y, from the values of the offers' variables."""
        amounts = np.zeros(len(self.x), np.int64)
        for offer, count in zip(self.offers, counts, strict=True):
            if count > 0.5:
                amounts[offer.vertex] += round(count) * offer.amount
        return amounts

    def read_plan(self, solution: Any) -> Ints:
        return self.amounts_paid(self.model.getSolVal(solution, offer.variable) for offer in self.offers)

    def solution_for(self, amounts: Ints) -> Any:
        """A plan as a solution, with x and z from its replay."""
        _, rounds = spread(self.problem, amounts)
        carries = (rounds[self.tails] != NEVER) & (rounds[self.tails] < rounds[self.problem.out_head])
        unpaid, counts = np.minimum(amounts, self.problem.threshold), []
        for offer in self.offers:
            wanted = -(-unpaid[offer.vertex] // offer.amount)
            counts.append(min(max(wanted, 0), offer.variable.getUbOriginal()))
            unpaid[offer.vertex] -= counts[-1] * offer.amount
        solution = self.model.createOrigSol()
        for variable, value in zip(self.variables, [*(rounds != NEVER), *carries, *counts], strict=True):
            self.model.setSolVal(solution, variable, float(value))
        return solution

    def _add_offers(self, vertex: int) -> list[Offer]:
        threshold, step = int(self.problem.threshold[vertex]), self.problem.prices.step
        if step:
            return [Offer(vertex, step, self.model.addVar(vtype="I", ub=-(-threshold // step), obj=1))]
        # Each level of a menu is paid on top of the one below, so branching on it asks "at least this much?".
        levels = menu_levels(self.problem.prices, vertex, threshold)
        offers = [
            Offer(vertex, min(amount, threshold) - below, self.model.addVar(vtype="B", obj=cost - paid))
            for (below, paid), (amount, cost) in pairwise([(0, 0), *levels])
        ]
        for lower, higher in pairwise(offers):
            self.model.addCons(lower.variable >= higher.variable)
        return offers

    def _timed(self, items: Iterable[Item]) -> Iterator[Item]:
        """Building a large model takes a while, and the time limit and Stop hold for that too."""
        for count, item in enumerate(items):
            if count % 512 == 0 and not self._keep_going():
                raise OutOfTimeError
            yield item
