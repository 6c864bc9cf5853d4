"""Incentive models: which offers exist, and what each costs."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from lcip_core.problem.arrays import Ints
from lcip_core.problem.compiled import inner, kernel
from lcip_core.problem.errors import InputError
from lcip_core.problem.precision import positive_number

MODELS = "integer, step:SIZE, quarters, fischetti, full or menu:AMOUNT=COST,AMOUNT=COST"
# The price of a shortfall that no offer covers. It exceeds every plan's cost, and a few can be added.
UNAFFORDABLE = 2**59


class Prices(NamedTuple):
    """An incentive model in whole numbers. It uses one of three forms; the others are zero or empty."""

    step: int  # any multiple of this amount, at one unit of cost a step
    amounts: Ints  # or a menu, rising in both amount and cost,
    costs: Ints
    flat_amount: Ints  # or a single offer for each vertex
    flat_cost: Ints


@inner
def price(prices: Prices, vertex: int, shortfall: int) -> int:
    """The cost of the cheapest offer that covers `shortfall` at `vertex`."""
    if shortfall <= 0:
        return 0
    if prices.step == 1:
        return shortfall
    if prices.step:
        return (shortfall + prices.step - 1) // prices.step
    for level in range(len(prices.amounts)):
        if prices.amounts[level] >= shortfall:
            return prices.costs[level]
    if len(prices.flat_cost) and prices.flat_amount[vertex] >= shortfall:
        return prices.flat_cost[vertex]
    return UNAFFORDABLE


@inner
def amount_for(prices: Prices, vertex: int, budget: int) -> int:
    """The largest offer to `vertex` that costs at most `budget`."""
    if prices.step:
        return max(0, min(budget, UNAFFORDABLE // prices.step)) * prices.step
    for level in range(len(prices.amounts) - 1, -1, -1):
        if prices.costs[level] <= budget:
            return prices.amounts[level]
    if len(prices.flat_cost) and prices.flat_cost[vertex] <= budget:
        return prices.flat_amount[vertex]
    return 0


@kernel
def price_each(prices: Prices, shortfalls: Ints) -> Ints:
    """`price` for every vertex."""
    costs = np.empty(len(shortfalls), np.int64)
    for vertex in range(len(costs)):
        costs[vertex] = price(prices, vertex, shortfalls[vertex])
    return costs


@kernel
def amount_each(prices: Prices, budgets: Ints) -> Ints:
    """`amount_for` for every vertex."""
    amounts = np.empty(len(budgets), np.int64)
    for vertex in range(len(amounts)):
        amounts[vertex] = amount_for(prices, vertex, budgets[vertex])
    return amounts


def menu_levels(prices: Prices, vertex: int, threshold: int) -> list[tuple[int, int]]:
    """Amount and cost of a vertex's offers, up to the first that covers its threshold. Not for steps."""
    if len(prices.flat_cost):
        return [(int(prices.flat_amount[vertex]), int(prices.flat_cost[vertex]))]
    useful = np.searchsorted(prices.amounts, threshold) + 1
    return list(zip(prices.amounts[:useful].tolist(), prices.costs[:useful].tolist(), strict=True))


@dataclass(frozen=True)
class IncentiveModel:
    """A model as the user wrote it, before it meets a network."""

    kind: str
    step: float = 0
    menu: tuple[tuple[float, float], ...] = ()

    @classmethod
    def parse(cls, text: str) -> "IncentiveModel":
        kind, colon, value = (part.strip() for part in text.lower().partition(":"))
        if kind in ("quarters", "fischetti", "full") and not colon:
            return cls(kind)
        if kind == "integer" and not colon:
            return cls("step", step=1)
        if kind == "step" and colon:
            return cls(kind, step=positive_number(value, "The incentive step"))
        if kind == "menu" and colon:
            return cls(kind, menu=tuple(_parse_offer(offer) for offer in value.split(",")))
        raise InputError(f"Unknown incentive model {text!r}; expected {MODELS}.")

    @property
    def amounts(self) -> list[float]:
        """The amounts that the user wrote, which the instance's scale must hold."""
        return [self.step] if self.step else [amount for amount, _ in self.menu]

    @property
    def subdivision(self) -> int:
        """How much finer than the thresholds the offers are."""
        return 4 if self.kind == "quarters" else 1

    def bind(self, thresholds: Ints, scale: int, hmax: float | None) -> tuple[Prices, Fraction]:
        """The prices for these scaled thresholds, and what one unit of their cost is worth."""
        none = np.zeros(0, np.int64)
        if self.kind == "step":
            step = max(1, round(self.step * scale))
            return Prices(step, none, none, none, none), Fraction(step, scale)
        if self.kind == "full":
            unit = int(np.gcd.reduce(thresholds))
            return Prices(0, none, none, thresholds, thresholds // unit), Fraction(unit, scale)
        offers = _undominated(self._offers(Fraction(int(thresholds.max()), scale), hmax))
        denominator = math.lcm(*(cost.denominator for _, cost in offers))
        cost_unit = Fraction(math.gcd(*(int(cost * denominator) for _, cost in offers)), denominator)
        if offers[-1][1] / cost_unit * len(thresholds) >= UNAFFORDABLE:
            raise InputError("The menu's costs span too many digits, past the limit of exact arithmetic.")
        amounts = np.array([max(1, round(amount * scale)) for amount, _ in offers])
        costs = np.array([int(cost / cost_unit) for _, cost in offers])
        return Prices(0, amounts, costs, none, none), cost_unit

    def _offers(self, largest_threshold: Fraction, hmax: float | None) -> list[tuple[Fraction, Fraction]]:
        if self.kind == "quarters":
            return [(largest_threshold * quarter / 4,) * 2 for quarter in range(1, 5)]
        if self.kind == "fischetti":
            top = Fraction(str(hmax)) if hmax else largest_threshold
            amounts = [math.ceil(top * quarter / 4) for quarter in range(1, 5)]
            return [(Fraction(amount), Fraction(_discounted(amount))) for amount in amounts]
        return [(Fraction(str(amount)), Fraction(str(cost))) for amount, cost in self.menu]


def _parse_offer(text: str) -> tuple[float, float]:
    amount, equals, cost = (part.strip() for part in text.partition("="))
    if not equals:
        raise InputError(f"The menu offer {text.strip()!r} has no cost; expected AMOUNT=COST, as in 10=7.")
    return positive_number(amount, "A menu amount"), positive_number(cost, f"The cost of offer {amount}")


def _discounted(amount: int) -> int:
    """⌊amount^0.9⌋, settled in whole numbers because floats miss exact powers such as 1024^0.9."""
    nearest = round(amount**0.9)
    return nearest if nearest**10 <= amount**9 else nearest - 1


def _undominated(offers: list[tuple[Fraction, Fraction]]) -> list[tuple[Fraction, Fraction]]:
    """Drop each offer that another matches or beats in both amount and cost."""
    kept: list[tuple[Fraction, Fraction]] = []
    for amount, cost in sorted(offers, key=lambda offer: (offer[1], -offer[0])):
        if not kept or amount > kept[-1][0]:
            kept.append((amount, cost))
    return kept
