"""One HTML page that tells a run's whole story and needs no network."""

from collections.abc import Callable, Mapping, Sequence
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from lcip_core.plots import plot_bounds, plot_condensation, plot_dag, plot_network, plot_playback
from lcip_core.plots.bounds import run_labels
from lcip_core.plots.theme import FONT, palette_for
from lcip_core.plots.wording import amount
from lcip_core.problem.errors import InputError
from lcip_core.problem.precision import counted
from lcip_core.problem.result import Result, as_results, best_of
from lcip_core.problem.tables import comparison_table, plan_table

Columns = Mapping[str, tuple[str, Callable[[Any], str]]]

PLAN_COLUMNS: Columns = {
    "person": ("Person", str),
    "label": ("Label", str),
    "incentive": ("Incentive", amount),
    "cost": ("Cost", amount),
    "threshold": ("Threshold", amount),
    "influence": ("From others", amount),
    "round": ("Round", amount),
}
RUN_COLUMNS: Columns = {
    "method": ("Method", str),
    "status": ("Status", lambda status: status.replace("_", " ")),
    "seconds": ("Seconds", "{:,.2f}".format),
    "nodes": ("Nodes", amount),
    "dual_bound": ("Lower bound", amount),
    "cost": ("Cost", amount),
    "gap": ("Gap", "{:,.1%}".format),
    "first_plan_seconds": ("First plan (s)", "{:,.2f}".format),
    "proof_seconds": ("Proof (s)", "{:,.2f}".format),
    "primal_dual_integral": ("Primal-dual integral", "{:,.2f}".format),
}


def render_report(results: Result | Sequence[Result], *, dark: bool = False) -> str:
    """A self-contained HTML page: the answer, the network, playback, the plan and the evidence.

    Runs of the same instance are compared, and the cheapest of their plans is shown. Each further
    instance gets a part of its own.
    """
    results = as_results(results)
    if not results:
        raise InputError("A report needs at least one run.")
    by_instance: dict[str, list[Result]] = {}
    for run in results:
        by_instance.setdefault(run.instance.fingerprint, []).append(run)
    titles = dict.fromkeys(run.instance.network.title for run in results)
    page = Template(files(__package__).joinpath("report.html").read_text(encoding="utf-8"))
    return page.substitute(
        palette_for(dark)._asdict(),
        scheme="dark" if dark else "light",
        font=FONT,
        title=escape(", ".join(titles)),
        articles="\n".join(_article(runs, dark) for runs in by_instance.values()),
        plotly=get_plotlyjs(),
    )


def _article(runs: list[Result], dark: bool) -> str:
    best = best_of(runs)
    sections = [
        _header(best),
        _section(
            "The network",
            "Each mark is a person, and each arrow points at somebody whom they influence. A person adopts "
            "once their incentive and the influence of earlier adopters together reach their threshold.",
            _figure(plot_network(best, dark=dark)),
        ),
    ]
    if best.incentives:
        sections += [
            _section(
                "How it spreads",
                "Press Play, or drag the slider, to follow the cascade round by round.",
                _figure(plot_playback(best, dark=dark)),
            ),
            _section(
                "Who persuades whom",
                "The propagation DAG has a column for each round. Those in round 0 are paid in full.",
                _figure(plot_dag(best, dark=dark)),
            ),
            _section(
                "Whom to pay", "The largest payments come first.", _table(plan_table(best), PLAN_COLUMNS)
            ),
        ]
    sections += [
        _section(
            "Components, and the bound that they give",
            "A component is a group in which influence can travel from anybody to anybody. If everybody is "
            "to adopt, somebody in each must go first, and what other components cannot give has to be paid.",
            _figure(plot_condensation(best.instance, dark=dark)),
        ),
        _section(
            "How good the plan is",
            "A solid line is the cost of the best plan so far, and no plan costs less than the dashed line. "
            "Where they meet, the plan is proven to be the cheapest.",
            _figure(plot_bounds(runs, dark=dark))
            + _table(comparison_table(runs).assign(method=run_labels(runs)), RUN_COLUMNS),
        ),
    ]
    return f"<article>{''.join(sections)}</article>"


def _header(best: Result) -> str:
    instance, network = best.instance, best.instance.network
    facts = {
        "Network": f"{counted(network.vertex_count)}, {counted(network.arc_count, 'arc')}",
        "Target": f"{counted(instance.target)} (α = {instance.alpha:g})",
        "Incentives": instance.incentives,
        "Thresholds": instance.threshold_rule
        + f", seed {instance.seed}" * instance.threshold_rule.startswith("paper")
        + f", {len(instance.overrides):,} overridden" * bool(instance.overrides),
    }
    terms = "".join(f"<div><dt>{term}</dt><dd>{escape(fact)}</dd></div>" for term, fact in facts.items())
    notes = "".join(f'<p class="note">{escape(note)}</p>' for note in instance.notes)
    return (
        f'<header><p class="subject">{escape(network.title)}</p><h1>{escape(best.summary())}</h1>'
        f"<dl>{terms}</dl>{notes}</header>"
    )


def _section(heading: str, guide: str, content: str) -> str:
    return f"<section><h2>{heading}</h2><p>{guide}</p>{content}</section>"


def _figure(figure: go.Figure) -> str:
    # With no "<" in the data, no name can end the script element.
    data = figure.to_json().replace("<", "\\u003c")
    return (
        f'<figure><div style="height:{figure.layout.height}px"></div>'
        f'<script type="application/json">{data}</script></figure>'
    )


def _table(frame: pd.DataFrame, columns: Columns) -> str:
    def cell(tag: str, column: str, text: str) -> str:
        kind = "number" if pd.api.types.is_numeric_dtype(types[column]) else "text"
        return f'<{tag} class="{kind}">{escape(text)}</{tag}>'

    types = frame.dtypes.to_dict()
    head = "".join(cell("th", column, columns[column][0]) for column in frame)
    rows = (
        "".join(
            cell("td", key, "–" if pd.isna(value) else columns[key][1](value)) for key, value in row.items()
        )
        for row in frame.to_dict("records")
    )
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f'<div class="table"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>'
