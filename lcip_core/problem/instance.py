"""A network together with everything else that a solver needs to know."""

import hashlib
import json
import math
from collections.abc import Mapping
from functools import cached_property
from numbers import Integral, Real

import numpy as np

from lcip_core.problem.arrays import Floats
from lcip_core.problem.errors import InputError, expect
from lcip_core.problem.incentives import MODELS, IncentiveModel
from lcip_core.problem.network import Network
from lcip_core.problem.precision import decimals_for, is_exact, to_whole
from lcip_core.problem.scaled import build_scaled
from lcip_core.problem.scaling import Scaling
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

    Attributes:
        target: How many vertices must adopt: ⌈α·n⌉.
        thresholds: The threshold of each vertex, in the order of `network.names`.
        threshold_rule: The rule that gave them.
        notes: The network's notes, and any on thresholds and rounding.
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
        expect(network, Network, hint="Use read_network for a file, or Network.from_networkx for a graph.")
        expect(incentives, str, hint=f"Name an incentive model: {MODELS}.")
        expect(
            thresholds, str | None, hint="Name a rule such as 'constant:2', or give values in `overrides`."
        )
        if not isinstance(alpha, int | float | Real) or not 0 <= float(alpha) <= 1:
            raise InputError(f"α is {alpha!r}; expected a number from 0 to 1.")
        self.network = network
        self.alpha = float(alpha)
        self.incentives = incentives
        self.threshold_rule = thresholds or default_rule(network)
        self.overrides = {str(name): value for name, value in dict(overrides or {}).items()}
        self.seed = checked_seed(seed)
        # Rounding first makes α = 0.07 of 100 people 7, and α = 5/6 of 6 people 5.
        self.target = max(int(self.alpha > 0), math.ceil(round(self.alpha * network.vertex_count, 9)))

        wanted = assign_thresholds(network, self.threshold_rule, self.seed, self.overrides)
        model = IncentiveModel.parse(incentives)
        numbers = np.concatenate([network.weights, wanted, model.amounts])
        decimals = decimals_for(numbers)
        scale = 10**decimals * model.subdivision
        weights, whole = (
            to_whole(values, decimals) * model.subdivision for values in (network.weights, wanted)
        )
        prices, cost_unit = model.bind(whole, scale, network.hmax)
        problem = build_scaled(network.tails, network.heads, weights, whole, prices, self.target)
        self._scaling = Scaling(network, problem, scale, cost_unit)
        self.thresholds: Floats = whole / scale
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

    @cached_property
    def fingerprint(self) -> str:
        """Equal for instances that ask the same question, however their thresholds came about."""
        scaling, problem = self._scaling, self._scaling.problem
        facts = [self.network.names, self.target, scaling.scale, str(scaling.cost_unit), problem.prices.step]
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
        if given is None and self.threshold_rule.lower().startswith("paper"):
            notes.append(
                f"The network has no thresholds, so they are drawn at random by the paper's rule (seed "
                f"{self.seed}). Choose another threshold rule, or give your own in a node table."
            )
        if rounded_to is not None:
            notes.append(f"Weights, thresholds and offers were rounded to {rounded_to} decimal places.")
        if self.incentives == "integer" and self.thresholds.max() <= 1 and self.thresholds.min() < 1:
            notes.append("No threshold exceeds 1, so whole incentives are coarse here. Try step:0.05.")
        return tuple(notes)


def scaling_of(instance: Instance) -> Scaling:
    """The instance in whole numbers. A function, so that this stays out of the public interface."""
    return instance._scaling


def checked_seed(seed: int) -> int:
    if not isinstance(seed, int | Integral) or seed < 0:
        raise InputError(f"The seed is {seed!r}; expected a whole number of 0 or more.")
    return int(seed)
