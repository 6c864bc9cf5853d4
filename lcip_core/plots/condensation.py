"""The condensed component graph, with each component's part in the bound of Algorithm 1."""

from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from lcip_core.plots import people
from lcip_core.plots.layers import layered_places, longest_path_layers
from lcip_core.plots.layout import MAX_VERTICES, foremost
from lcip_core.plots.scene import Scene, mark_size, text_trace
from lcip_core.plots.theme import Palette, Trace, legend_key, make_figure, message_figure, palette_for
from lcip_core.plots.wording import amount, counted
from lcip_core.problem.arrays import Flags, Ints
from lcip_core.problem.condensation import Condensation, condense
from lcip_core.problem.errors import InputError
from lcip_core.problem.instance import Instance

MAX_COMPONENT_ARCS = 200
MAX_CAPTIONS_ACROSS = 5
MAX_CAPTIONS_DOWN = 3
MAX_SHORT_CAPTIONS = 40


class Group(NamedTuple):
    name: str
    colour: str
    members: Flags  # an entry for each component


def plot_condensation(
    source: Instance | Condensation, *, component: int | None = None, dark: bool = False
) -> go.Figure:
    """Draw each strong component as one bubble, with its size, threshold, incoming weight and share.

    Colours match `plot_network(condensation)`. `customdata` holds each component's position in the
    condensation's arrays; position 0 is labelled C1.

    Args:
        source: An instance, or a condensation of it with some vertices or arcs switched off.
        component: The position of a component to highlight.
        dark: Use the colours for a dark page.
    """
    condensation = condense(source) if isinstance(source, Instance) else source
    palette, count = palette_for(dark), condensation.count
    if not count:
        return message_figure("Every vertex is switched off.", palette)
    if component is not None and not 0 <= component < count:
        raise InputError(f"There is no component at position {component}; expected 0 to {count - 1}.")
    layer = longest_path_layers(count, condensation.tails, condensation.heads)
    scene = _scene(condensation, layer)
    drawn = scene.strongest(np.arange(len(condensation.tails)), MAX_COMPONENT_ARCS)
    hover = [
        f"<b>{component_name(own)}</b><br>{_facts(condensation, own)}" if shown else ""
        for own, shown in enumerate(scene.shown)
    ]
    traces = scene.plain_arrows(drawn, palette, "Influences")
    for name, colour, members in component_groups(condensation, palette):
        style = {"color": colour, "line": people.rim(scene, palette)}
        traces += people.group(scene, members, name, hover, **style)
    traces += _share_rings(scene, condensation, palette) + _captions(scene, condensation, layer, palette)
    if component is not None:
        traces += people.ring(scene, component, f"Chosen: {component_name(component)}", palette)

    note = _verdict(condensation)
    if scene.mark_count < count:
        note += f" Showing the {scene.mark_count:,} largest components."
    if len(drawn) < len(condensation.tails):
        note += f" Showing the strongest {len(drawn):,} of {len(condensation.tails):,} arcs."
    figure = make_figure(traces, palette, note, height=520)
    margin = max(0.5, layer.max() / 25)
    figure.update_xaxes(range=[-margin, layer.max() + margin])
    return figure.update_yaxes(range=[-0.1, 1.04] if count <= MAX_SHORT_CAPTIONS else [-0.03, 1.03])


def component_name(component: int) -> str:
    return f"C{component + 1}"


def component_groups(condensation: Condensation, palette: Palette) -> list[Group]:
    """The largest components get a colour each. The rest are told apart by whether they add to the bound."""
    coloured = _coloured(condensation, palette)
    positions = np.arange(condensation.count)
    rest, adds = ~np.isin(positions, coloured), condensation.shares > 0
    other = "Other components" if len(coloured) else "Components"
    return [
        Group(f"{other} that add nothing", palette.idle, rest & ~adds),
        Group(f"{other} that add to the bound", palette.paid, rest & adds),
        *(
            Group(component_name(own), colour, positions == own)
            for own, colour in zip(coloured, palette.components, strict=False)
        ),
    ]


def _coloured(condensation: Condensation, palette: Palette) -> Ints:
    largest = foremost(condensation.sizes, len(palette.components))
    return largest if len(largest) == condensation.count else largest[condensation.sizes[largest] > 1]


def _scene(condensation: Condensation, layer: Ints) -> Scene:
    tails, heads, count = condensation.tails, condensation.heads, condensation.count
    shown = np.zeros(count, np.bool_)
    shown[foremost(condensation.sizes, MAX_VERTICES)] = True
    smallest, largest = mark_size(count), 64 if count <= 6 else 40
    growth = (np.sqrt(condensation.sizes) - 1) / max(np.sqrt(condensation.sizes.max()) - 1, 1.5)
    sizes = smallest + (largest - smallest) * growth
    places = layered_places(layer, tails, heads)
    return Scene(places, sizes, shown, tails, heads, condensation.weights, layered=True)


def _facts(condensation: Condensation, own: int) -> str:
    share = condensation.shares[own]
    adds = f"<b>adds {amount(share)}</b>" if share else "adds nothing"
    return (
        f"{counted(condensation.sizes[own])}<br>threshold {amount(condensation.thresholds[own])}<br>"
        f"receives {amount(condensation.incoming[own])}<br>{adds}"
    )


def _share_rings(scene: Scene, condensation: Condensation, palette: Palette) -> list[Trace]:
    """A ring on each coloured component that adds to the bound; the others say so by their colour."""
    coloured = _coloured(condensation, palette)
    adding = np.isin(np.arange(condensation.count), coloured) & (condensation.shares > 0)
    marker = {"symbol": "circle-open", "color": palette.paid, "line": {"width": 3}}
    rings = scene.marks(adding, "Adds to the bound", [""] * len(adding), size=scene.sizes + 5, **marker)
    key = legend_key("Adds to the bound", marker=marker | {"size": 12})
    return [rings[0] | {"hoverinfo": "skip"}, key] if rings else []


def _captions(scene: Scene, condensation: Condensation, layer: Ints, palette: Palette) -> list[Trace]:
    """As much about each component as there is room for; hovering tells the rest."""
    columns = np.bincount(layer)
    captioned = np.arange(condensation.count)
    if len(columns) <= MAX_CAPTIONS_ACROSS and columns.max() <= MAX_CAPTIONS_DOWN:
        texts = [f"<b>{component_name(own)}</b>: {_facts(condensation, own)}" for own in captioned]
    elif condensation.count <= MAX_SHORT_CAPTIONS:
        texts = [
            component_name(own) + (f" <b>+{amount(share)}</b>" if share else "")
            for own, share in enumerate(condensation.shares)
        ]
    elif condensation.sizes.max() > 1:
        captioned = condensation.sizes.argmax(keepdims=True)
        texts = [f"<b>{component_name(own)}</b>: {counted(condensation.sizes[own])}" for own in captioned]
    else:
        return []
    captions = text_trace(scene.places[captioned], texts, palette, size=12)
    spacer = {"size": scene.sizes[captioned] * 0.9, "opacity": 0}
    return [captions | {"mode": "markers+text", "textposition": "bottom center", "marker": spacer}]


def _verdict(condensation: Condensation) -> str:
    components = counted(condensation.count, "component", "components")
    if not np.isfinite(condensation.bound):
        return f"{components}. They show that no plan reaches the target."
    verdict = f"{components}. No plan costs less than {amount(condensation.bound)}"
    if condensation.is_smallest_threshold:
        return f"{verdict}, which here is only the price of the smallest threshold."
    return f"{verdict}, the sum of what they add."
