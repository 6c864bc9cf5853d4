"""Solve the Least Cost Influence Problem: whom to pay, and how much, so that word of mouth does the rest.

The names in `__all__`, with those of `lcip_core.plots`, are the public interface. Other modules may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lcip_core.formats.reader import read_network
    from lcip_core.formats.writer import write_network
    from lcip_core.methods.baselines import simple_strategies
    from lcip_core.methods.solve import solve
    from lcip_core.problem.cascade import Cascade, simulate
    from lcip_core.problem.condensation import Condensation, condense
    from lcip_core.problem.errors import InputError
    from lcip_core.problem.instance import Instance
    from lcip_core.problem.network import Network
    from lcip_core.problem.result import Result
    from lcip_core.problem.tables import comparison_table, plan_table, trace_table
    from lcip_core.runs.budget import cost_curve, reach
    from lcip_core.runs.run_file import load_run, save_run
    from lcip_core.runs.sweep import Reach

__all__ = [
    "Cascade",
    "Condensation",
    "InputError",
    "Instance",
    "Network",
    "Reach",
    "Result",
    "comparison_table",
    "condense",
    "cost_curve",
    "load_run",
    "plan_table",
    "reach",
    "read_network",
    "save_run",
    "simple_strategies",
    "simulate",
    "solve",
    "trace_table",
    "write_network",
]

# Loaded on first use, so that `lcip --help` need not wait for numba, pandas and SCIP.
_NAMES_BY_MODULE = {
    "formats.reader": ["read_network"],
    "formats.writer": ["write_network"],
    "methods.baselines": ["simple_strategies"],
    "methods.solve": ["solve"],
    "problem.cascade": ["Cascade", "simulate"],
    "problem.condensation": ["Condensation", "condense"],
    "problem.errors": ["InputError"],
    "problem.instance": ["Instance"],
    "problem.network": ["Network"],
    "problem.result": ["Result"],
    "problem.tables": ["comparison_table", "plan_table", "trace_table"],
    "runs.budget": ["cost_curve", "reach"],
    "runs.run_file": ["load_run", "save_run"],
    "runs.sweep": ["Reach"],
}


def __getattr__(name: str) -> Any:
    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
