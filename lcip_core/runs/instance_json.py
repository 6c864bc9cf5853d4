"""The instance's part of a run file."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from lcip_core.problem.errors import InputError
from lcip_core.problem.instance import Instance
from lcip_core.problem.network import Network
from lcip_core.runs.fields import Fields


def encode_instance(instance: Instance) -> dict[str, Any]:
    network = instance.network
    given = network.thresholds
    return {
        "alpha": instance.alpha,
        "target": instance.target,
        "incentives": instance.incentives,
        "threshold_rule": instance.threshold_rule,
        "overrides": {name: float(value) for name, value in instance.overrides.items()},
        "seed": instance.seed,
        "fingerprint": instance.fingerprint,
        "thresholds": instance.thresholds.tolist(),
        "network": {
            "title": network.title,
            "notes": network.notes,
            "hmax": None if network.hmax is None else float(network.hmax),
            "names": network.names,
            "labels": network.labels,
            "thresholds": None if given is None else [None if math.isnan(t) else t for t in given.tolist()],
            "tails": network.tails.tolist(),
            "heads": network.heads.tolist(),
            "weights": network.weights.tolist(),
        },
    }


def decode_instance(fields: Fields) -> Instance:
    """The stored thresholds are the truth. The rule is kept only while it still gives them."""
    network = _decode_network(fields.part("network"))
    alpha, incentives, seed = fields.number("alpha"), fields.text("incentives"), fields.seed("seed")
    rule, overrides = fields.text("threshold_rule"), fields.amounts("overrides")
    thresholds = fields.array("thresholds", float)
    if np.isnan(thresholds).any():
        raise InputError("a vertex has no threshold.")
    instance = None
    with suppress(InputError):
        instance = Instance(
            network, alpha, incentives=incentives, thresholds=rule, overrides=overrides, seed=seed
        )
    if instance is None or not np.array_equal(instance.thresholds, thresholds):
        instance = Instance(replace(network, thresholds=thresholds), alpha, incentives=incentives, seed=seed)
    if fields.count("target") != instance.target:
        raise InputError(f"its target is {fields.count('target'):,}, but its α gives {instance.target:,}.")
    return instance


def _decode_network(fields: Fields) -> Network:
    return Network(
        fields.texts("names"),
        fields.array("tails", int),
        fields.array("heads", int),
        fields.array("weights", float),
        thresholds=fields.array("thresholds", float) if fields.has("thresholds") else None,
        labels=fields.texts("labels") if fields.has("labels") else None,
        hmax=fields.optional_number("hmax"),
        title=fields.text("title"),
        notes=fields.texts("notes"),
    )
