"""Between the user's names and numbers, and the positions and whole numbers that the solvers work with."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from numbers import Real

import numpy as np

from lcip_core.problem.arrays import Ints
from lcip_core.problem.errors import InputError
from lcip_core.problem.network import Network
from lcip_core.problem.scaled import Scaled


@dataclass(frozen=True, eq=False)
class Scaling:
    network: Network
    problem: Scaled
    scale: int  # of weights, thresholds and amounts
    cost_unit: Fraction  # what a scaled cost of 1 is worth

    def to_cost(self, units: int) -> float:
        """A cost of the scaled problem, in the user's terms."""
        return float(int(units) * self.cost_unit)

    def to_amounts(self, incentives: Mapping[str, float], whole: Callable[[float], int] = math.floor) -> Ints:
        """Incentives by name as a scaled amount for each vertex. `whole` rounds any that are finer."""
        amounts = np.zeros(self.network.vertex_count, np.int64)
        for name, amount in incentives.items():
            if not isinstance(amount, int | float | Real) or not 0 <= float(amount) * self.scale < 2**56:
                raise InputError(f"The incentive of {name!r} is {amount!r}; expected an amount of 0 or more.")
            scaled = float(amount) * self.scale
            exact = math.isclose(scaled, round(scaled), rel_tol=4e-16)
            amounts[self.network.vertex(name)] = round(scaled) if exact else whole(scaled)
        return amounts

    def to_incentives(self, amounts: Ints) -> dict[str, float]:
        """The reverse of `to_amounts`, with zeros left out."""
        paid = np.flatnonzero(amounts)
        names = [self.network.names[vertex] for vertex in paid.tolist()]
        return dict(zip(names, (amounts[paid] / self.scale).tolist(), strict=True))
