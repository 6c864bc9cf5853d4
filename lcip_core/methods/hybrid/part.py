"""A piece of the problem that is solved by itself, and what its tactics share."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from lcip_core.methods.plans import pay_in_order
from lcip_core.methods.tracker import Tracker
from lcip_core.problem.arrays import Ints
from lcip_core.problem.cascade import spread
from lcip_core.problem.incentives import UNAFFORDABLE, price_each
from lcip_core.problem.scaled import Scaled, arc_tails

# About this many arcs are visited between two looks at the clock.
SLICE = 1_500_000


class Step(NamedTuple):
    """What a tactic says after a slice of work."""

    bound: int = 0  # the lower bound that it has proven by itself
    promise: float = 1.0  # above 1 if it expects more time to pay off, below 1 if not
    early: bool = False  # its bound says nothing yet about how far it will get


Steps = Generator[Step, None, None]


class Part:
    """Always has a plan, from a rule of thumb at first."""

    def __init__(self, problem: Scaled, tracker: Tracker, random: np.random.Generator, memory: int) -> None:
        self.problem = problem
        self.tracker = tracker
        self.random = random
        self.memory = memory  # bytes that each tactic may hold
        self.size = len(problem.threshold)
        full_prices = price_each(problem.prices, problem.threshold)
        self.lower = max(int(full_prices.min()), _unavoidable_cost(problem))
        persuasion = np.minimum(problem.out_weight / problem.threshold[problem.out_head], 1)
        appeal = (1 + np.bincount(arc_tails(problem), persuasion, self.size)) / full_prices
        self.by_appeal = np.argsort(-appeal, kind="stable")
        self.amounts, self.upper = pay_in_order(problem, self.by_appeal, False)
        self.ceiling = UNAFFORDABLE  # from this cost on, a plan is of no use to whoever asks

    @property
    def goal(self) -> int:
        """The cost to beat, or else to prove."""
        return min(self.upper, self.ceiling)

    @property
    def solved(self) -> bool:
        return self.lower >= self.goal

    @property
    def needs_everybody(self) -> bool:
        return self.problem.target == self.size

    def piece(self, problem: Scaled, among: float) -> "Part":
        """A part for a smaller problem, which gets one `among`-th of the memory."""
        return Part(problem, self.tracker, self.random, int(self.memory / among))

    def offer_order(self, queue: Ints) -> None:
        """Keep the plan that pays these vertices in turn, then whoever is needed, unless it costs more."""
        amounts, cost = pay_in_order(self.problem, np.concatenate([queue, self.by_appeal]), False)
        if cost <= self.upper:
            self.amounts, self.upper = amounts, cost

    def offer_amounts(self, amounts: Ints) -> None:
        """Keep a plan, less what it overpays, unless it costs more."""
        self.offer_order(spread(self.problem, amounts)[0])


def _unavoidable_cost(problem: Scaled) -> int:
    """Each adopter costs at least what all their neighbours together leave short. Count the cheapest."""
    at_best = problem.threshold.copy()
    np.subtract.at(at_best, problem.out_head, problem.out_weight)
    cheapest = np.sort(price_each(problem.prices, at_best))[: problem.target]
    return int(cheapest[cheapest < UNAFFORDABLE].sum())
