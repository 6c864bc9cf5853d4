"""Our results against the published bounds, and against each other."""

from collections import defaultdict
from collections.abc import Iterator

import pandas as pd

from lcip_core.problem.method_names import METHOD_LABELS
from lcip_core.problem.precision import format_number
from lcip_core.runs.bench.published import ROUNDING, Published, find_published


def published_for(rows: pd.DataFrame) -> list[Published | None]:
    return list(map(find_published, rows["published_file"], rows["incentives"], rows["alpha"]))


def comparable(frame: pd.DataFrame) -> Iterator[tuple[Published, pd.DataFrame]]:
    """Each published entry, with one method's rows on its instances. A mean needs all of them."""
    groups = defaultdict(list)
    for position, entry in enumerate(published_for(frame)):
        if entry:
            row = frame.iloc[position]
            groups[entry.files, entry.alpha, entry.incentives, row["method"]].append((position, entry))
    for members in groups.values():
        entry, rows = members[0][1], frame.iloc[[position for position, _ in members]]
        # Several seeds may have solved one instance, and each is held to the bounds.
        for _, round_of_rows in rows.groupby(rows.groupby("published_file").cumcount()):
            if len(round_of_rows) == len(entry.files):
                yield entry, round_of_rows


def contradictions(frame: pd.DataFrame) -> list[str]:
    """A sentence for each result that cannot be right if the bound that it names is."""
    return [*_against_published(frame), *_against_each_other(frame)]


def method_label(method: str) -> str:
    return METHOD_LABELS.get(method, method.upper())


def _against_published(frame: pd.DataFrame) -> Iterator[str]:
    for entry, rows in comparable(frame):
        first = rows.iloc[0]
        where = first["network"] if len(rows) == 1 else f"the mean of {entry.row}"
        subject = f"{method_label(first['method'])} on {where} at α = {entry.alpha:g}"
        bound, cost = rows["dual_bound"].fillna(0).mean(), rows["cost"].mean(skipna=False)
        if (rows["status"] == "infeasible").any():
            yield f"{subject}: no plan is said to exist, but the published instance has one."
        if bound > entry.upper + ROUNDING:
            published = _shown(entry.upper)
            yield f"{subject}: the dual bound {_shown(bound)} is above the published cost {published}."
        if cost < entry.lower - ROUNDING:
            yield f"{subject}: the cost {_shown(cost)} is below the published bound {_shown(entry.lower)}."


def _against_each_other(frame: pd.DataFrame) -> Iterator[str]:
    for _, rows in frame.dropna(subset=["dual_bound", "cost"]).groupby("fingerprint", sort=False):
        high, low = rows.iloc[rows["dual_bound"].argmax()], rows.iloc[rows["cost"].argmin()]
        if high["dual_bound"] > low["cost"]:
            yield (
                f"{method_label(high['method'])} on {high['network']} at α = {high['alpha']:g}: "
                f"the dual bound {_shown(high['dual_bound'])} is above "
                f"{method_label(low['method'])}'s cost {_shown(low['cost'])}."
            )


def _shown(value: float) -> str:
    return format_number(round(value, 9))
