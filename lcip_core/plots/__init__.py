"""Pure functions from an instance or its results to a Plotly figure.

Each takes `dark=True` for a dark page. Marks that stand for people carry their vertex's position in
`customdata`, so that a page can handle clicks.
"""

from lcip_core.plots.adoption import plot_adoption
from lcip_core.plots.bounds import plot_bounds
from lcip_core.plots.condensation import plot_condensation
from lcip_core.plots.cost_curve import plot_cost_curve
from lcip_core.plots.dag import plot_dag
from lcip_core.plots.explanation import plot_explanation
from lcip_core.plots.network import plot_network
from lcip_core.plots.playback import plot_playback
from lcip_core.plots.savings import plot_savings
from lcip_core.plots.solved import plot_solved
from lcip_core.plots.thresholds import plot_thresholds

__all__ = [
    "plot_adoption",
    "plot_bounds",
    "plot_condensation",
    "plot_cost_curve",
    "plot_dag",
    "plot_explanation",
    "plot_network",
    "plot_playback",
    "plot_savings",
    "plot_solved",
    "plot_thresholds",
]
