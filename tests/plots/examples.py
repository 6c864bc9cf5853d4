"""Small instances and results, made without a solver."""

import numpy as np

from lcip_core.problem.cascade import simulate
from lcip_core.problem.instance import Instance
from lcip_core.problem.network import Network
from lcip_core.problem.result import Result, TracePoint

MARKUP = ["<img src=x onerror=alert(1)>", "![x](y)", "</script><b>", "$x$ &lt; <!--"]


def result_of(instance, incentives, method="bc+", status="optimal", **fields):
    cost = simulate(instance, incentives).cost
    trace = (TracePoint(0, 0, None), TracePoint(1, cost, cost, 4))
    defaults = {"cost": cost, "dual_bound": cost, "seconds": 1.0, "nodes": 4, "trace": trace}
    return Result(instance, method, status, incentives=incentives, **defaults | fields)


def friends(names="abcde"):
    """Components {a, b}, {c, d} and {e}. With a paid 2 and c paid 1, a to d adopt in turn and e never."""
    a, b, c, d, e = names
    arcs = [(a, b, 2), (b, a, 1), (a, c, 1), (b, c, 2), (c, d, 1), (d, c, 1), (d, e, 1)]
    network = Network.from_arcs(arcs, {a: 2, b: 2, c: 4, d: 1, e: 3}, title=a)
    return result_of(Instance(network, 0.8), {a: 2, c: 1})


def chain(length):
    network = Network.from_arcs([(str(v), str(v + 1), 1) for v in range(length - 1)])
    return result_of(Instance(network, thresholds="constant:1"), {"0": 1})


def crowd(count):
    """Each vertex hears from up to three earlier ones, and the first starts them all."""
    rng = np.random.default_rng(0)
    arcs = {(str(tail), str(head), 1) for head in range(1, count) for tail in rng.integers(head, size=3)}
    return result_of(Instance(Network.from_arcs(sorted(arcs)), thresholds="constant:1"), {"0": 1})


def trace_named(figure, name):
    """The trace that draws `name`, as opposed to its legend key."""
    return next(trace for trace in figure.data if trace.name == name and trace.x[0] is not None)


def places(figure):
    """Where each vertex is drawn, by the position that its mark carries."""
    return {
        vertex: (x, y)
        for trace in figure.data
        if trace.customdata is not None
        for vertex, x, y in zip(trace.customdata, trace.x, trace.y, strict=True)
    }


def arrows(figure):
    """The vertices at the two ends of each arrow, checking that its head is at the second."""
    at = {place: vertex for vertex, place in places(figure).items()}
    found = []
    for shafts, heads in zip(figure.data, figure.data[1:], strict=False):
        if heads.type == "scatter" and heads.marker.symbol == "arrow" and len(heads.x):
            tips = list(zip(heads.x, heads.y, strict=True))
            ends = [at[place] for place in zip(shafts.x, shafts.y, strict=True) if place in at]
            assert len(ends) == len(tips)
            for step in np.flatnonzero(heads.marker.size):
                assert at[tips[step]] == ends[step]
                found.append((ends[step - 1], ends[step]))
    return found


def legend(figure):
    return [trace.name for trace in figure.data if trace.showlegend is not False]


def small_print(figure):
    return " ".join(note.text.replace("<br>", " ") for note in figure.layout.annotations)
