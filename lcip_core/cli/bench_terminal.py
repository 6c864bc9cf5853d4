"""What `lcip bench` and `lcip replay` show in the terminal. Both return the exit code."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from datetime import timedelta
from pathlib import Path
from time import monotonic

import pandas as pd
from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn
from rich.table import Table
from rich.text import Text

from lcip_core.cli.terminal import printable, say, tell
from lcip_core.formats.home import atomic_write
from lcip_core.problem.errors import InputError
from lcip_core.problem.method_names import METHOD_LABELS, method_label
from lcip_core.problem.precision import format_number
from lcip_core.runs.bench.benchmark import Benchmark
from lcip_core.runs.bench.cluster import dask_cluster
from lcip_core.runs.bench.comparison import contradictions
from lcip_core.runs.bench.local import Machines, this_machine
from lcip_core.runs.bench.markup import to_latex, to_markdown
from lcip_core.runs.bench.records import PLANS_FILE, find_records, read_records, replay_records, write_records
from lcip_core.runs.bench.results import RECORDED, Row
from lcip_core.runs.bench.suites import suite_cases
from lcip_core.runs.bench.tables import TEXT_COLUMNS, paper_tables
from lcip_core.runs.jobs import usable_cores

INTERRUPTED = 130


def run_suite(
    suite: str,
    out: Path,
    methods: str | None,
    time_limit: float | None,
    jobs: int | None,
    scheduler: str | None,
    peers: Mapping[str, str],
) -> int:
    chosen = None if methods is None else methods.lower().replace(",", " ").split()
    benchmark = Benchmark(suite_cases(suite, chosen, time_limit, [*METHOD_LABELS, *peers]), out, peers)
    try:
        _run(benchmark, dask_cluster(scheduler, jobs) if scheduler else this_machine(jobs or usable_cores()))
    except KeyboardInterrupt:
        done = f"{len(benchmark.rows)} of {len(benchmark.cases)}"
        tell(f"Interrupted after {done} cases. The same command resumes.")
        return INTERRUPTED
    return _report(benchmark.frame, out)


def replay_plans(path: Path | None) -> int:
    records = read_records(path or RECORDED / PLANS_FILE)
    if not records:
        raise InputError("There are no plans to replay.")
    verdicts = list(replay_records(records))
    lines = [
        {
            "Network": record.network,
            "α": f"{record.alpha:g}",
            "Paid": f"{len(record.plan):,}",
            "Cost": format_number(record.cost),
            "Row mean": format_number(round(compared, 2)) if len(published.files) > 1 else "",
            "Published": "no plan" if published.upper == float("inf") else format_number(published.upper),
            "Replay": "FAILS" if fault else "holds",
        }
        for record, published, compared, fault in verdicts
    ]
    _print_grid(pd.DataFrame(lines))
    faulty = [verdict for verdict in verdicts if verdict.fault]
    for record, _, _, fault in faulty:
        say(f"{record.network} at α = {record.alpha:g}: {fault}")
    good = len(verdicts) - len(faulty)
    say(f"{good} of {len(verdicts)} plans reach their target below the best published cost.")
    return int(bool(faulty))


def _run(benchmark: Benchmark, machines_at: AbstractContextManager[Machines]) -> None:
    console, total = Console(stderr=True, soft_wrap=True), len(benchmark.cases)
    columns = BarColumn(), MofNCompleteColumn(), TextColumn("{task.description}")
    bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    task = bar.add_task("reading the networks", total=total)
    next_reminder = 0.0

    def log(text: str) -> None:
        console.print(Text(printable(text)))

    def time_left() -> str:
        return f"about {timedelta(seconds=round(benchmark.seconds_left))} left"

    def on_tick() -> None:
        nonlocal next_reminder
        bar.update(task, completed=len(benchmark.rows), description=time_left())
        if not benchmark.slots and monotonic() >= next_reminder:
            log("The scheduler has no workers. Waiting for one.")
            next_reminder = monotonic() + 60

    def on_row(row: Row) -> None:
        # A log file has no bar to show the time left.
        ending = "" if console.is_terminal else f" ({time_left()})"
        log(f"[{len(benchmark.rows)}/{total}] {_describe(row)}{ending}")

    with machines_at as machines, bar:
        benchmark.survey(lambda row: bar.advance(task))
        done = sum(row["status"] != "failed" for row in benchmark.rows.values())
        log(f"{total} cases: {done} done already, {total - len(benchmark.rows)} to run.")
        benchmark.run(machines, on_row, on_tick)


def _describe(row: Row) -> str:
    case = f"{row['network']}, α = {row['alpha']:g}, {method_label(row['method'])}"
    if row["status"] == "failed":
        return f"{case}: failed. {row['message']}"
    bounds = ", ".join(
        "none" if row[key] is None else format_number(row[key]) for key in ("dual_bound", "cost")
    )
    return f"{case}: {row['status'].replace('_', ' ')} in {row['seconds']:.2f} s, [{bounds}]"


def _report(frame: pd.DataFrame, out: Path) -> int:
    tables = paper_tables(frame)
    atomic_write(out / "tables.md", to_markdown(tables))
    atomic_write(out / "tables.tex", to_latex(tables))
    if records := find_records(out, frame):
        write_records(records, out / PLANS_FILE)
    for table in tables:
        say(table.title)
        _print_grid(table.cells)
        for note in table.notes:
            say(note)
        say()
    failed = frame[frame["status"] == "failed"]
    for message, count in failed["message"].value_counts(sort=False).items():
        tell(f"{count} {'case' if count == 1 else 'cases'} failed: {message}")
    if records:
        say(f"Plans below the best published cost: {len(records)}, in {out / PLANS_FILE}.")
    say(f"results.csv, tables.md, tables.tex and the run files are in {out}.")
    return int(len(failed) > 0 or bool(contradictions(frame)))


def _print_grid(cells: pd.DataFrame) -> None:
    grid = Table(box=box.SIMPLE_HEAD, padding=0, show_edge=False)
    for column in cells.columns:
        header = Text(column.replace("Pub. ", "Pub.\n"))
        grid.add_column(header, justify="left" if column in TEXT_COLUMNS else "right")
    for line in cells.to_numpy():
        grid.add_row(*(Text(printable(cell)) for cell in line))
    # A figure cut short would be a wrong figure, so a narrow terminal wraps instead.
    Console(width=10_000, highlight=False).print(grid)
