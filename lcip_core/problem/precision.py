"""Decimals become whole numbers here, once, so that 0.1 + 0.7 reaches 0.8 everywhere else."""

import math
from typing import Any

import numpy as np

from lcip_core.problem.arrays import Floats, Ints
from lcip_core.problem.errors import InputError

MAX_DECIMALS = 9
# Scaled totals stay below this, so that they survive being stored as floats, in quarters too.
MAX_TOTAL = 10**15


def is_exact(values: Floats, decimals: int) -> bool:
    """Whether `decimals` places hold every value, up to the noise of float arithmetic."""
    scaled = values * 10.0**decimals
    return bool(np.all(np.abs(scaled - np.rint(scaled)) <= 4e-16 * scaled))


def decimals_for(values: Floats) -> int:
    """The fewest decimal places that hold all values, or else the most that their total leaves room for."""
    total = float(values.sum())
    if total > MAX_TOTAL:
        raise InputError(
            f"Weights, thresholds and offers add up to {total:.3g}, past the limit of {MAX_TOTAL:.0e}. "
            "Use a larger unit."
        )
    room = min(MAX_DECIMALS, math.floor(math.log10(MAX_TOTAL / max(total, 1))))
    return next((decimals for decimals in range(room) if is_exact(values, decimals)), room)


def to_whole(values: Floats, decimals: int) -> Ints:
    """Scale positive values to whole numbers. None is rounded away to nothing."""
    return np.maximum(np.rint(values * 10.0**decimals), 1).astype(np.int64)


def whole_bound(bound: float) -> int:
    """A lower bound on a scaled cost rounds up, once what may be floating-point error is taken off."""
    return math.ceil(bound * (1 - 1e-6) - 1e-4)


def positive_number(text: str | float, what: str) -> float:
    """Read a value that must be positive and finite."""
    try:
        value = float(text)
    except (TypeError, ValueError):
        value = math.nan
    if not 0 < value < math.inf:
        raise InputError(f"{what} is {text!r}; expected a positive number.")
    return value


def format_number(value: float) -> str:
    """A cost, weight or threshold as people write it: 3,692 or 13.5."""
    return f"{value:,.15g}" if abs(value) >= 1e-4 else f"{value:.{MAX_DECIMALS + 2}f}".rstrip("0").rstrip(".")


def counted(count: Any, noun: str = "person", plural: str = "") -> str:
    """A count with its noun: 1 arc, 2,914 arcs, 9 people."""
    return (
        f"1 {noun}" if count == 1 else f"{count:,} {plural or ('people' if noun == 'person' else noun + 's')}"
    )
