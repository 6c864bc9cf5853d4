"""Marks, names and hover text for the people in a scene."""

from typing import Any

import numpy as np

from lcip_core.plots.layout import MAX_VERTICES, degrees, foremost
from lcip_core.plots.scene import Scene, arrow_key, coordinates, mark_size, text_trace
from lcip_core.plots.theme import Palette, Trace, legend_key
from lcip_core.plots.wording import LONGEST_LABEL, amount, as_text, display_names
from lcip_core.problem.arrays import Flags, Floats, Ints
from lcip_core.problem.cascade import NEVER, Cascade
from lcip_core.problem.instance import Instance
from lcip_core.problem.network import Network
from lcip_core.problem.result import Result

MAX_NAMED = 40
MAX_CHOSEN_ARCS = 60


def cascade_of(source: Result | Cascade) -> Cascade | None:
    """The cascade to draw, or None for a result that has no plan."""
    if isinstance(source, Result):
        return None if source.cost is None else source.cascade
    return source


def people_shown(network: Network, candidates: Flags, person: str | None) -> Flags:
    """As many of the candidates as a page can take: the best-connected, and the chosen person."""
    shown = np.zeros(network.vertex_count, np.bool_)
    shown[foremost(np.where(candidates, degrees(network), -1), MAX_VERTICES)] = True
    if person is not None:
        shown[network.vertex(person)] = True
    return shown & candidates


def people_sizes(network: Network, count: int) -> Floats:
    """In a crowd, the well-connected get larger marks, which gives the eye something to hold."""
    if count <= MAX_NAMED:
        return np.full(network.vertex_count, mark_size(count))
    degree = degrees(network) + 1
    return mark_size(count) * np.clip((degree / degree.mean()) ** 0.3, 0.75, 2.4)


def hover_texts(instance: Instance, shown: Flags, cascade: Cascade | None = None) -> list[str]:
    names = display_names(instance.network)
    texts = [""] * len(names)
    thresholds = instance.thresholds.tolist()
    wording = {value: amount(value) for value in set(thresholds)}
    for vertex in np.flatnonzero(shown).tolist():
        texts[vertex] = f"<b>{as_text(names[vertex])}</b><br>Threshold {wording[thresholds[vertex]]}"
        if cascade:
            paid, adopts = cascade.amounts[vertex], cascade.rounds[vertex]
            texts[vertex] += f"<br>Paid {amount(paid)}" if paid else ""
            texts[vertex] += "<br>Not reached" if adopts == NEVER else f"<br>Adopts in round {adopts}"
    return texts


def rim(scene: Scene, palette: Palette) -> dict[str, Any]:
    """An outline in the colour of the page, which parts marks that touch."""
    return {"color": palette.paper, "width": 0 if scene.uses_webgl else 1 if scene.mark_count < 300 else 0.5}


def group(scene: Scene, members: Flags, name: str, hover: list[str], **marker: Any) -> list[Trace]:
    """Marks of one colour, with their legend entry."""
    marks = scene.marks(members, name, hover, **marker)
    return [*marks, legend_key(name, marker=marker | {"size": 12})] if marks else []


def cascade_marks(scene: Scene, cascade: Cascade, palette: Palette, colour_bar: bool) -> list[Trace]:
    """Diamonds for the paid, and circles shaded by round for those whom word of mouth persuades."""
    hover = hover_texts(cascade.instance, scene.shown, cascade)
    paid, adopts = cascade.amounts > 0, cascade.rounds != NEVER
    outline, last = rim(scene, palette), int(cascade.rounds.max())
    shading = {
        "color": cascade.rounds,
        "colorscale": list(enumerate(palette.rounds)),
        **{"cmin": 1, "cmax": max(last, 2), "showscale": colour_bar and last > 1},
        "colorbar": {
            "title": {"text": "Round", "font": {"size": 12, "color": palette.muted}},
            "tickfont": {"size": 11, "color": palette.muted},
            "tickvals": sorted({1, (1 + last) // 2, last}),
            **{"thickness": 9, "len": 0.4, "outlinewidth": 0, "x": 1, "y": 0, "yanchor": "bottom"},
        },
    }
    persuaded = scene.marks(adopts & ~paid, "Persuaded for free", hover, line=outline, **shading)
    if persuaded:
        persuaded.append(legend_key("Persuaded for free", marker={"color": palette.adopted, "size": 12}))
    diamond = {"symbol": "diamond", "size": scene.sizes * 0.9}
    in_vain = {"color": palette.idle, "line": {"color": palette.paid, "width": 2}}
    return [
        *group(scene, ~adopts & ~paid, "Not reached", hover, color=palette.idle, line=outline),
        *persuaded,
        *group(scene, ~adopts & paid, "Paid too little", hover, **diamond, **in_vain),
        *group(scene, adopts & paid, "Paid", hover, **diamond, color=palette.paid, line=outline),
    ]


def name_labels(scene: Scene, network: Network, palette: Palette) -> list[Trace]:
    """Everybody's name in a small scene; in a larger one, those of a few hubs that stand well apart."""
    names = display_names(network)
    vertices = np.flatnonzero(scene.shown)
    if len(vertices) > MAX_NAMED:
        vertices = _spaced_hubs(scene, network)
        vertices = vertices[[not names[vertex].isdigit() for vertex in vertices]]
    if not len(vertices) or scene.uses_webgl:
        return []
    texts = [as_text(names[vertex], LONGEST_LABEL) for vertex in vertices]
    labels = text_trace(scene.places[vertices], texts, palette, size=13 if scene.mark_count <= 20 else 11)
    # Plotly sets text clear of a marker, so an invisible one lifts each name above its vertex.
    spacer = {"size": scene.sizes[vertices] * 0.85, "opacity": 0}
    return [labels | {"mode": "markers+text", "textposition": "top center", "marker": spacer}]


def highlight(
    scene: Scene, network: Network, person: str | None, arcs: Ints, palette: Palette
) -> list[Trace]:
    """A ring around the chosen person, and those of `arcs` that enter or leave them."""
    if person is None or not scene.shown[vertex := network.vertex(person)]:
        return []
    name = as_text(display_names(network)[vertex], LONGEST_LABEL)
    traces = []
    for ends, label, colour in (
        (scene.heads, f"Influences {name}", palette.accent),
        (scene.tails, f"Influenced by {name}", palette.ink),
    ):
        if len(own := scene.strongest(arcs[ends[arcs] == vertex], MAX_CHOSEN_ARCS)):
            traces += [*scene.arrows(own, colour, 0.85, width=1.8), arrow_key(label, colour)]
    return [*traces, *ring(scene, vertex, name, palette)]


def ring(scene: Scene, vertex: int, name: str, palette: Palette) -> list[Trace]:
    marker = {"symbol": "circle-open", "color": palette.accent, "line": {"width": 3}}
    mark = {
        "type": "scattergl" if scene.uses_webgl else "scatter",
        "mode": "markers",
        **coordinates(scene.places[[vertex]]),
        "marker": marker | {"size": scene.sizes[vertex] + 12},
        "hoverinfo": "skip",
        "showlegend": False,
    }
    return [mark, legend_key(name, marker=marker | {"size": 12})]


def omissions(scene: Scene, people: int, arcs_drawn: int, arcs: int) -> str:
    """What a summarised view leaves out, or nothing if it is complete."""
    sentences = []
    if scene.mark_count < people:
        sentences.append(f"Showing the {scene.mark_count:,} best-connected of {people:,} people.")
    if arcs_drawn < arcs:
        sentences.append(f"Showing {arcs_drawn:,} of {arcs:,} arcs: the strongest into the best-connected.")
    if scene.mark_count > MAX_NAMED:
        sentences.append("A larger mark has more ties.")
    return " ".join(sentences)


def _spaced_hubs(scene: Scene, network: Network) -> Ints:
    places = scene.places[scene.shown]
    width = np.ptp(places.real) or 1
    hubs: list[int] = []
    for vertex in np.argsort(np.where(scene.shown, -degrees(network), 1), kind="stable")[:24].tolist():
        apart = scene.places[hubs] - scene.places[vertex]
        if ((np.abs(apart.real) > 0.13 * width) | (np.abs(apart.imag) > 0.07)).all():
            hubs.append(vertex)
    return np.array(hubs, np.int64)
