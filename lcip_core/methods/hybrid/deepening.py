"""A lower bound from searching the closed sets under a rising budget: every budget exhausted is proven."""

import math

from lcip_core.methods.hybrid.depth_first import (
    EXHAUSTED,
    FOUND,
    OUT_OF_ROOM,
    cheapest_payment,
    explore,
    new_tree,
    take_node_count,
)
from lcip_core.methods.hybrid.lookahead import new_lookahead
from lcip_core.methods.hybrid.part import SLICE, Part, Step, Steps
from lcip_core.problem.scaled import renumber

GROWTH_A_ROUND = 6.0
# While the lookahead refutes budgets at once, effort stays flat and gives no warning of the rise ahead.
MAX_RISE = 0.15
# Other tactics take some of the time left, forecasts are rough, and an unfinished round proves nothing.
CAUTION = 0.55


class Forecast:
    """Effort grows exponentially with the budget, at a rate measured over the last rounds."""

    def __init__(self, cheapest: int) -> None:
        self.budget, self.effort = 0, 1
        self.rate = math.inf  # the logarithm of the growth for each unit of budget
        self._cheapest = cheapest
        self._rounds = [(0, 1)]

    def record(self, budget: int, effort: int) -> None:
        # Effort rises in jumps, a payment at a time, so the rate is measured over at least two of them.
        earlier = [round_ for round_ in self._rounds if round_[0] <= budget - 2 * self._cheapest]
        then_budget, then_effort = earlier[-1] if earlier else self._rounds[0]
        self.rate = math.log(max(effort / then_effort, 1.5)) / max(budget - then_budget, 1)
        self.budget, self.effort = budget, max(effort, 1)
        self._rounds.append((self.budget, self.effort))

    def budget_for(self, effort: float) -> float:
        """The largest budget that this much effort should exhaust."""
        if math.isinf(self.rate):
            return self.budget
        return self.budget + math.log(max(effort, 1) / self.effort) / self.rate


def deepen(part: Part) -> Steps:
    # Trying promising vertices first finds plans sooner, and caps more for the others.
    problem = renumber(part.problem, part.by_appeal)
    look = new_lookahead(problem)
    forecast, clock = Forecast(cheapest_payment(problem)), part.tracker
    bound, speed = 0, math.inf
    while True:
        tree = new_tree(problem)
        within_reach = forecast.budget_for(CAUTION * speed * clock.seconds_left)
        budget = _next_budget(forecast, max(bound, part.lower), within_reach, part.goal - 1, tree.cheapest)
        promise = (
            4 if within_reach >= part.goal - 1 else 1 if within_reach + tree.cheapest / 2 > budget else 0.1
        )
        seconds, effort = 0.0, 0
        while True:
            budget = min(budget, part.goal - 1)
            seconds -= clock.seconds
            outcome, amount = explore(problem, tree, look, budget, 4 * SLICE)
            seconds += clock.seconds
            if outcome == FOUND:
                part.offer_order(part.by_appeal[tree.order[:amount]])
                continue
            effort += amount
            clock.nodes += take_node_count(tree)
            if outcome == OUT_OF_ROOM:
                return
            if outcome == EXHAUSTED:
                break
            yield Step(bound, promise)
        bound = max(bound, budget + 1)
        forecast.record(budget, effort)
        speed = effort / max(seconds, 1e-6)
        yield Step(bound)


def _next_budget(forecast: Forecast, lowest: int, within_reach: float, proof: int, cheapest: int) -> int:
    """A few times the last round's effort, unless the proof or the last round that fits is that close."""
    stride = max(cheapest, min(math.log(GROWTH_A_ROUND) / forecast.rate, MAX_RISE * forecast.budget))
    goal = min(proof, within_reach)
    budget = goal if goal <= forecast.budget + 1.7 * stride else forecast.budget + stride
    return min(proof, max(lowest, math.floor(budget)))
