"""Rules that give each vertex its threshold."""

from collections.abc import Mapping

import numpy as np

from lcip_core.problem.arrays import Floats, Ints
from lcip_core.problem.errors import InputError
from lcip_core.problem.network import Network
from lcip_core.problem.precision import MAX_DECIMALS, decimals_for, positive_number, to_whole

PAPER_MEAN_FACTOR = 0.7
RULES = "file, paper, paper:MEAN_FACTOR, fraction:SHARE or constant:VALUE"


def default_rule(network: Network) -> str:
    return "paper" if network.thresholds is None else "file"


def assign_thresholds(network: Network, rule: str, seed: int, overrides: Mapping[str, float]) -> Floats:
    """Apply a rule such as `fraction:0.5`, then the single overrides."""
    kind, colon, value = (part.strip() for part in rule.lower().partition(":"))
    if kind == "file" and not colon:
        thresholds = _from_file(network, seed)
    elif kind == "paper":
        factor = positive_number(value, "The mean factor") if colon else PAPER_MEAN_FACTOR
        thresholds = _paper_rule(network, factor, seed)
    elif kind == "fraction" and colon:
        thresholds = _fraction_rule(network, positive_number(value, "The share of incoming weight"))
    elif kind == "constant" and colon:
        thresholds = np.full(network.vertex_count, positive_number(value, "The constant threshold"))
    else:
        raise InputError(f"Unknown threshold rule {rule!r}; expected {RULES}.")
    for name, threshold in overrides.items():
        thresholds[network.vertex(name)] = positive_number(threshold, f"The threshold of {name!r}")
    return thresholds


def _from_file(network: Network, seed: int) -> Floats:
    if network.thresholds is None:
        raise InputError("This network has no thresholds of its own. Choose another rule, such as 'paper'.")
    missing = np.isnan(network.thresholds)
    if missing.any():
        return np.where(missing, _paper_rule(network, PAPER_MEAN_FACTOR, seed), network.thresholds)
    return network.thresholds.copy()


def _paper_rule(network: Network, mean_factor: float, seed: int) -> Floats:
    """Section 5.1: normal around a share of the incoming weight, rounded down to the weights' precision."""
    incoming, floor, decimals = _incoming_weight(network)
    in_degree = np.bincount(network.heads, minlength=network.vertex_count)
    drawn = np.random.default_rng(seed).normal(mean_factor * incoming, incoming / np.maximum(in_degree, 1))
    return np.maximum(floor, np.floor(np.minimum(drawn, incoming))) / 10**decimals


def _fraction_rule(network: Network, share: float) -> Floats:
    incoming, floor, decimals = _incoming_weight(network)
    thresholds = np.where(incoming > 0, share * incoming, floor) / 10**decimals
    return np.maximum(thresholds.round(MAX_DECIMALS), 10.0**-MAX_DECIMALS)


def _incoming_weight(network: Network) -> tuple[Ints, int, int]:
    """Each vertex's incoming weight and the smallest threshold, both scaled by the decimals returned."""
    decimals = decimals_for(network.weights)
    weights = to_whole(network.weights, decimals)
    incoming = np.bincount(network.heads, weights, network.vertex_count).astype(np.int64)
    # The paper's floor of 1 suits whole weights; with fractional ones the lightest arc plays its part.
    floor = min(int(weights.min()), 10**decimals) if decimals else 1
    return incoming, floor, decimals
