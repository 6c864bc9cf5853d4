"""A lower bound from searching the closed sets under a rising budget: every budget exhausted is proven."""

import math
from dataclasses import dataclass

from lcip_core.methods.hybrid.depth_first import EXHAUSTED, FOUND, OUT_OF_ROOM, explore, new_tree
from lcip_core.methods.hybrid.lookahead import new_lookahead
from lcip_core.methods.hybrid.part import SLICE, Part, Step, Steps
from lcip_core.problem.scaled import renumber

GROWTH_A_ROUND = 6.0
# Forecasts are rough, and a round that does not finish proves nothing.
CAUTION = 0.7


@dataclass
class Forecast:
    """Effort grows exponentially with the budget, at a rate measured over the last rounds."""

    budget: int = 0
    effort: float = 0.0
    rate: float = math.inf  # the logarithm of the growth for each unit of budget

    def record(self, budget: int, effort: int, cheapest: int) -> None:
        # Over less than one payment, effort rises in jumps that say little about the rate.
        if budget - self.budget >= cheapest:
            growth = max(effort / max(self.effort, 1), 1.5)
            self.budget, self.effort, self.rate = budget, effort, math.log(growth) / (budget - self.budget)

    def budget_for(self, effort: float) -> float:
        """The largest budget that this much effort should exhaust."""
        if math.isinf(self.rate):
            return self.budget
        return self.budget + math.log(max(effort, 1) / max(self.effort, 1)) / self.rate


def deepen(part: Part) -> Steps:
    # Trying promising vertices first finds plans sooner, and caps more for the others.
    problem = renumber(part.problem, part.by_appeal)
    look = new_lookahead(problem)
    forecast, clock = Forecast(), part.tracker
    bound, speed = 0, math.inf
    while True:
        tree = new_tree(problem)
        within_reach = forecast.budget_for(CAUTION * speed * clock.seconds_left)
        budget = _next_budget(forecast, max(bound, part.lower), within_reach, part.goal - 1, tree.cheapest)
        promise = (
            4 if within_reach >= part.goal - 1 else 1 if within_reach + tree.cheapest / 2 > budget else 0.1
        )
        started, effort = clock.seconds, 0
        while True:
            budget = min(budget, part.goal - 1)
            outcome, amount = explore(problem, tree, look, budget, 4 * SLICE)
            if outcome == FOUND:
                part.offer_order(part.by_appeal[tree.order[:amount]])
                continue
            effort += amount
            clock.nodes += amount // (part.size + 64)
            if outcome == OUT_OF_ROOM:
                return
            if outcome == EXHAUSTED:
                break
            yield Step(bound, promise)
        bound = max(bound, budget + 1)
        forecast.record(budget, effort, tree.cheapest)
        speed = effort / max(clock.seconds - started, 1e-6)
        yield Step(bound)


def _next_budget(forecast: Forecast, lowest: int, within_reach: float, proof: int, cheapest: int) -> int:
    """A few times the last round's effort, unless the proof or the last round that fits is that close."""
    stride = max(cheapest, math.log(GROWTH_A_ROUND) / forecast.rate)
    goal = min(proof, within_reach)
    budget = goal if goal <= forecast.budget + 1.7 * stride else forecast.budget + stride
    return min(proof, max(lowest, math.floor(budget)))
