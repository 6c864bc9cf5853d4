"""The network itself: plain, with a cascade on it, or coloured by component."""

import numpy as np
import plotly.graph_objects as go

from lcip_core.plots import people
from lcip_core.plots.condensation import component_groups, component_name
from lcip_core.plots.layout import MAX_VERTICES, network_places
from lcip_core.plots.scene import MAX_ARCS, Scene, arrow_key
from lcip_core.plots.theme import Palette, Trace, make_figure, palette_for
from lcip_core.problem.cascade import Cascade
from lcip_core.problem.components import REMOVED
from lcip_core.problem.condensation import Condensation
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
    if isinstance(source, Network):
        source = Instance(source)
    instance = source if isinstance(source, Instance) else source.instance
    network, palette = instance.network, palette_for(dark)
    scene = network_scene(network, person)
    arcs = np.arange(network.arc_count)
    fade = 1 if person is None else 0.5

    if isinstance(source, Condensation):
        arcs = np.flatnonzero(source.arc_on)
        drawn = scene.strongest(arcs)
        lines = scene.plain_arrows(drawn, palette, "Influences", fade) + _cut_arcs(scene, source, palette)
        marks = _component_marks(scene, source, palette)
    elif not isinstance(source, Instance) and (cascade := people.cascade_of(source)):
        used = scene.strongest(cascade.dag_arcs)
        room = MAX_ARCS - len(used)
        unused = scene.strongest(np.setdiff1d(arcs, cascade.dag_arcs, assume_unique=True), room)
        drawn = np.concatenate([used, unused])
        lines = scene.plain_arrows(used, palette, "Helps to persuade", fade)
        if len(unused):
            faint = scene.arrows(unused, palette.idle, 0.6 * fade, dash="dot")
            lines = [*faint, *lines, arrow_key("Plays no part", palette.idle, "dot")]
        marks = people.cascade_marks(scene, cascade, palette, colour_bar=True)
    else:
        drawn = scene.strongest(arcs)
        lines = scene.plain_arrows(drawn, palette, "Influences", fade)
        hover, outline = people.hover_texts(instance, scene.shown), people.rim(scene, palette)
        marks = people.group(scene, scene.shown, "Person", hover, color=palette.adopted, line=outline)

    chosen = people.highlight(scene, network, person, arcs, palette)
    note = people.omissions(scene, network.vertex_count, len(drawn), len(arcs))
    traces = [*lines, *marks, *chosen, *people.name_labels(scene, network, palette)]
    return make_figure(traces, palette, note, height=520)


def network_scene(network: Network, person: str | None = None) -> Scene:
    shown = people.people_shown(network, np.ones(network.vertex_count, np.bool_), person)
    sizes = people.people_sizes(network, min(network.vertex_count, MAX_VERTICES))
    return Scene(network_places(network), sizes, shown, network.tails, network.heads, network.weights)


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
    cross = {"symbol": "x", "color": palette.muted, "size": np.maximum(scene.sizes * 0.8, 9)}
    return traces + people.group(scene, component == REMOVED, "Switched off", hover, **cross)


def _cut_arcs(scene: Scene, condensation: Condensation, palette: Palette) -> list[Trace]:
    cut = scene.strongest(np.flatnonzero(~condensation.arc_on))
    if not len(cut):
        return []
    opacity = 0.8 if len(cut) < 30 else 0.3
    arrows = scene.arrows(cut, palette.accent, opacity, dash="dot")
    return [*arrows, arrow_key("Arc switched off", palette.accent, "dot")]
