"""A network together with everything else that a solver needs to know."""

import hashlib
import json
import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cached_property
from numbers import Integral, Real

import numpy as np

from lcip_core.problem.arrays import Floats, Ints
from lcip_core.problem.errors import InputError
from lcip_core.problem.incentives import IncentiveModel
from lcip_core.problem.network import Network
from lcip_core.problem.precision import decimals_for, is_exact, to_whole
from lcip_core.problem.scaled import build_scaled
from lcip_core.problem.thresholds import assign_thresholds, default_rule


class Instance:
    """One question: what is the cheapest way to activate a fraction `alpha` of `network`?

    Args:
        network: Who influences whom.
        alpha: The share of the vertices to activate, from 0 to 1.
        incentives: `integer`, `step:0.05`, `quarters`, `fischetti`, `full` or `menu:5=4,10=7`.
        thresholds: `file`, `paper`, `paper:0.5`, `fraction:0.5` or `constant:2`. By default the
            network's own, else the paper's rule.
        overrides: Thresholds of single vertices, by name, which replace the rule's.
        seed: Seeds the paper's rule.
    """

    def __init__(
        self,
        network: Network,
        alpha: float = 1.0,
        *,
        incentives: str = "integer",
        thresholds: str | None = None,
        overrides: Mapping[str, float] | None = None,
        seed: int = 0,
    ) -> None:
        if not isinstance(network, Network):
            raise InputError(
                f"Expected a Network, not a {type(network).__name__}. "
                "Use read_network for a file, or Network.from_networkx for a graph."
            )
        if not isinstance(alpha, int | float | Real) or not 0 <= float(alpha) <= 1:
            raise InputError(f"α is {alpha!r}; expected a number from 0 to 1.")
        self.network = network
        self.alpha = float(alpha)
        self.incentives = incentives
        self.threshold_rule = thresholds or default_rule(network)
        self.overrides = dict(overrides or {})
        self.seed = checked_seed(seed)
        # Rounding first makes α = 0.07 of 100 people 7, and α = 5/6 of 6 people 5.
        self.target = max(int(self.alpha > 0), math.ceil(round(self.alpha * network.vertex_count, 9)))

        wanted = assign_thresholds(network, self.threshold_rule, self.seed, self.overrides)
        model = IncentiveModel.parse(incentives)
        numbers = np.concatenate([network.weights, wanted, model.amounts])
        decimals = decimals_for(numbers)
        self.scale: int = 10**decimals * model.subdivision
        weights, whole = (
            to_whole(values, decimals) * model.subdivision for values in (network.weights, wanted)
        )
        prices, cost_unit = model.bind(whole, self.scale, network.hmax)
        self.cost_unit: Fraction = cost_unit
        self.scaled = build_scaled(network.tails, network.heads, weights, whole, prices, self.target)
        self.thresholds: Floats = whole / self.scale
        self.notes = self._notes(None if is_exact(numbers, decimals) else decimals)

    def with_alpha(self, alpha: float) -> "Instance":
        """The same instance with another target."""
        return Instance(
            self.network,
            alpha,
            incentives=self.incentives,
            thresholds=self.threshold_rule,
            overrides=self.overrides,
            seed=self.seed,
        )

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

    @cached_property
    def fingerprint(self) -> str:
        """Equal for instances that ask the same question, however their thresholds came about."""
        problem = self.scaled
        facts = [self.network.names, self.target, self.scale, str(self.cost_unit), problem.prices.step]
        digest = hashlib.sha256(json.dumps(facts).encode())
        arrays = (problem.out_start, problem.out_head, problem.out_weight, problem.threshold)
        for array in arrays + problem.prices[1:]:
            digest.update(array.astype("<i8").tobytes() + b"|")
        return digest.hexdigest()[:16]

    def __repr__(self) -> str:
        return (
            f"<Instance {self.network.title!r}: {self.target:,} of {self.network.vertex_count:,} vertices, "
            f"{self.incentives} incentives>"
        )

    def _notes(self, rounded_to: int | None) -> tuple[str, ...]:
        notes = list(self.network.notes)
        given = self.network.thresholds
        if self.threshold_rule == "file" and given is not None and (missing := np.isnan(given).sum()):
            notes.append(f"The paper's rule gave thresholds to the vertices that had none ({missing:,}).")
        if rounded_to is not None:
            notes.append(f"Weights, thresholds and offers were rounded to {rounded_to} decimal places.")
        if self.incentives == "integer" and self.thresholds.max() <= 1 and self.thresholds.min() < 1:
            notes.append("No threshold exceeds 1, so whole incentives are coarse here. Try step:0.05.")
        return tuple(notes)


def checked_seed(seed: int) -> int:
    if not isinstance(seed, int | Integral) or seed < 0:
        raise InputError(f"The seed is {seed!r}; expected a whole number of 0 or more.")
    return int(seed)
