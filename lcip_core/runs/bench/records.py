"""Plans that cost less than the best published one, kept as data that anybody can replay."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import pandas as pd

from lcip_core.formats.home import atomic_write
from lcip_core.formats.reader import read_network
from lcip_core.problem.errors import InputError
from lcip_core.problem.instance import Instance
from lcip_core.problem.result import Result
from lcip_core.runs.bench.comparison import comparable
from lcip_core.runs.bench.published import ROUNDING, Published, find_published
from lcip_core.runs.bench.results import Row, run_path
from lcip_core.runs.claims import check_claims
from lcip_core.runs.fields import Fields, read_bytes
from lcip_core.runs.run_file import blaming, load_run

PLANS_FILE = "plans.json"


class Record(NamedTuple):
    """A plan for a published file, with that file's thresholds."""

    network: str
    incentives: str
    alpha: float
    cost: float
    plan: dict[str, float]  # vertex name → amount


class Verdict(NamedTuple):
    """What the replay of a record shows. Where a mean is published, `compared_cost` is our mean."""

    record: Record
    published: Published
    compared_cost: float
    fault: str  # empty if the record holds


def find_records(folder: Path, frame: pd.DataFrame) -> list[Record]:
    """Of the cheapest plans that a benchmark found, those that beat a published cost."""
    by_cost = frame.dropna(subset="cost").sort_values("cost", kind="stable")
    cheapest = by_cost.drop_duplicates(["published_file", "incentives", "alpha"])
    # The five plans behind a mean may come from any methods and seeds.
    pooled = cheapest.assign(method="", seed=0, time_limit=0).to_dict("records")
    return [
        Record(row["published_file"], entry.incentives, entry.alpha, row["cost"], _plan(folder, row))
        for entry, rows in comparable(pooled)
        if _beats(fmean(row["cost"] for row in rows), entry)
        for row in rows
    ]


def write_records(records: Iterable[Record], path: Path) -> None:
    """One plan a line, and the cheapest for each case."""
    cheapest = {record[:3]: record for record in sorted(records, key=lambda record: -record.cost)}
    lines = (json.dumps(cheapest[case]._asdict()) for case in sorted(cheapest))
    atomic_write(path, '{"plans": [\n' + ",\n".join(lines) + "\n]}\n")


def read_records(path: Path) -> list[Record]:
    data = read_bytes(path)
    with blaming(str(path)):
        return [
            Record(
                plan.text("network"),
                plan.text("incentives"),
                plan.number("alpha"),
                plan.number("cost"),
                plan.amounts("plan"),
            )
            for plan in Fields.from_json(data).parts("plans")
        ]


def replay_records(records: list[Record]) -> Iterator[Verdict]:
    """Run each plan through the simulator, and hold its cost against the published one."""
    costs = {record[:3]: record.cost for record in records}
    for record in records:
        published = find_published(*record[:3])
        if published is None:
            raise InputError(f"No cost is published for {record.network!r} at α = {record.alpha:g}.")
        siblings = [
            (file, record.incentives, record.alpha) for file in published.files if file != record.network
        ]
        compared = fmean([record.cost, *(costs.get(case, float("inf")) for case in siblings)])
        fault = _fault(record) or (
            "" if _beats(compared, published) else "it does not beat the published cost."
        )
        yield Verdict(record, published, compared, fault)


def _plan(folder: Path, row: Row) -> dict[str, float]:
    return dict(load_run(run_path(folder, row["run_file"])).incentives)


def _fault(record: Record) -> str:
    instance = Instance(read_network(record.network), record.alpha, incentives=record.incentives)
    try:
        check_claims(Result(instance, "", "stopped", cost=record.cost, incentives=record.plan))
    except InputError as error:
        return str(error)
    return ""


def _beats(cost: float, published: Published) -> bool:
    return cost < published.upper - ROUNDING
