"""The network itself: plain, with a cascade on it, or coloured by component."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from lcip_core.plots import people
from lcip_core.plots.condensation import component_groups
from lcip_core.plots.labels import label_margins, name_labels, threshold_labels
from lcip_core.plots.layout import MAX_VERTICES, network_places
from lcip_core.plots.places import ASPECT
from lcip_core.plots.scene import MAX_ARCS, MAX_WEIGHT_LABELS, Scene, arrow_key
from lcip_core.plots.theme import Palette, Trace, make_figure, palette_for
from lcip_core.problem.cascade import Cascade
from lcip_core.problem.components import REMOVED
from lcip_core.problem.condensation import Condensation, component_name
from lcip_core.problem.errors import expect
from lcip_core.problem.instance import Instance
from lcip_core.problem.network import Network
from lcip_core.problem.result import Result


def plot_network(
    source: Network | Instance | Result | Cascade | Condensation,
    *,
    person: str | None = None,
    dark: bool = False,
) -> go.Figure:
    """Draw who influences whom. A vertex has the same place whatever the `source`.

    Args:
        source: A network or instance is drawn plain. A result or cascade adds who is paid and who adopts
            when. A condensation colours the components, and marks what is switched off.
        person: The name of a vertex to highlight, with its arcs.
        dark: Use the colours for a dark page.
    """
    expect(source, Network | Instance | Result | Cascade | Condensation, hint="See Network.from_networkx.")
    if isinstance(source, Network):
        source = Instance(source)
    instance = source if isinstance(source, Instance) else source.instance
    network, palette = instance.network, palette_for(dark)
    scene = network_scene(network, person)
    arcs = np.arange(network.arc_count)
    cascade = people.cascade_of(source) if isinstance(source, Result | Cascade) else None
    fade = 1 if person is None else 0.5

    if isinstance(source, Condensation):
        arcs = np.flatnonzero(source.arc_on)
        drawn = scene.strongest(arcs)
        lines = scene.plain_arrows(drawn, palette, "Influences", fade) + _cut_arcs(scene, source, palette)
        marks = _component_marks(scene, source, palette)
    elif cascade:
        used = scene.strongest(cascade.dag_arcs)
        room = MAX_ARCS - len(used)
        unused = scene.strongest(np.setdiff1d(arcs, cascade.dag_arcs, assume_unique=True), room)
        drawn = np.concatenate([used, unused])
        lines = scene.plain_arrows(used, palette, "Helps to persuade", fade)
        if len(unused):
            faint = scene.arrows(unused, palette.arc, fade * (0.6 if len(unused) < 20 else 0.4), dash="dot")
            lines = [*faint, *lines, arrow_key("Plays no part", palette.arc, "dot")]
        marks = people.cascade_marks(scene, cascade, palette)
    else:
        drawn = scene.strongest(arcs)
        lines = scene.plain_arrows(drawn, palette, "Influences", fade)
        hover, outline = people.hover_texts(instance, scene.shown), people.rim(scene, palette)
        marks = people.group(scene, scene.shown, "Person", hover, color=palette.adopted, line=outline)

    note = people.small_print(scene, network.vertex_count, len(drawn), len(arcs))
    present = source.component != REMOVED if isinstance(source, Condensation) else scene.shown
    if not cascade and (thresholds := threshold_labels(scene, instance.thresholds, present, palette)):
        marks += thresholds
        note += " The number on a person is their threshold."
    traces = [
        *lines,
        *people.own_arrows(scene, network, person, arcs, palette),
        *scene.weight_labels(arcs, palette),
        *marks,
        *people.own_ring(scene, network, person, palette),
        *name_labels(scene, network, np.arange(network.arc_count), palette, cascade),
    ]
    return make_figure(traces, palette, note, height=520).update_layout(network_ranges(scene, network))


def network_scene(network: Network, person: str | None = None) -> Scene:
    shown = people.people_shown(network, np.ones(network.vertex_count, np.bool_), person)
    sizes = people.people_sizes(network, min(network.vertex_count, MAX_VERTICES))
    places, tails, heads = network_places(network), network.tails, network.heads
    bends = np.zeros(network.arc_count, np.complex128)
    if network.arc_count <= MAX_WEIGHT_LABELS:
        # Two arcs between the same people bend apart, so that each has room for its weight.
        mutual = np.isin(tails * network.vertex_count + heads, heads * network.vertex_count + tails)
        bends += 0.035j * mutual * np.exp(1j * np.angle(places[heads] - places[tails]))
    return Scene(
        places, sizes, shown, tails, heads, network.weights, bends, people.crowd_opacity(shown, person)
    )


def network_ranges(scene: Scene, network: Network) -> dict[str, Any]:
    """The same window for every view, with room at its edges for names."""
    across, up = label_margins(scene, network)
    return {"xaxis_range": [-across * ASPECT, (1 + across) * ASPECT], "yaxis_range": [-up, 1 + up]}


def _component_marks(scene: Scene, condensation: Condensation, palette: Palette) -> list[Trace]:
    component = condensation.component
    hover = [
        f"{text}<br>{'Switched off' if own == REMOVED else 'Component ' + component_name(own)}"
        for text, own in zip(people.hover_texts(condensation.instance, scene.shown), component, strict=True)
    ]
    traces = []
    for name, colour, members in component_groups(condensation, palette):
        inside = np.isin(component, np.flatnonzero(members))
        traces += people.group(scene, inside, name, hover, color=colour, line=people.rim(scene, palette))
    cross = {"symbol": "x", "color": palette.muted, "size": np.maximum(scene.sizes, 9)}
    return traces + people.group(scene, component == REMOVED, "Switched off", hover, **cross)


def _cut_arcs(scene: Scene, condensation: Condensation, palette: Palette) -> list[Trace]:
    cut = scene.strongest(np.flatnonzero(~condensation.arc_on))
    if not len(cut):
        return []
    opacity = 0.8 if len(cut) < 30 else 0.3
    arrows = scene.arrows(cut, palette.accent, opacity, dash="dot")
    return [*arrows, arrow_key("Arc switched off", palette.accent, "dot")]
