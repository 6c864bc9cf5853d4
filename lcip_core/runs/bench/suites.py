"""Which cases a benchmark has: the built-in suites, and a user's own from a TOML file."""

import itertools
import math
import tomllib
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from lcip_core.formats.catalogue import find_sample
from lcip_core.formats.downloads import Download
from lcip_core.problem.errors import InputError
from lcip_core.problem.incentives import IncentiveModel
from lcip_core.problem.instance import Instance
from lcip_core.problem.method_names import METHOD_LABELS
from lcip_core.problem.network import Network
from lcip_core.runs.bench.published import FISCHETTI, PUBLISHED
from lcip_core.runs.fields import Fields, read_bytes
from lcip_core.runs.run_file import blaming

PAPER_TABLES = {f"paper-table-{number}": f"Table {number}" for number in range(1, 5)}
SUITES = ("quick", *PAPER_TABLES, "paper", "fischetti")
OWN_DEFAULTS = {"alphas": [1], "seeds": [0], "methods": ["hybrid"], "incentives": "integer", "time_limit": 60}
OWN_KEYS = ("networks", *OWN_DEFAULTS, "thresholds")


@dataclass(frozen=True)
class Case:
    """One solve. Cases with the same table, row, α and method are averaged into one line."""

    table: str
    row: str
    network: str  # as the suite spells it
    source: str  # as `read_network` takes it
    alpha: float
    incentives: str = "integer"
    thresholds: str | None = None
    seed: int = 0
    method: str = ""
    time_limit: float = 60.0

    @property
    def published_file(self) -> str:
        """The published instance that this case solves unchanged, if it does."""
        sample = None if Path(self.source).is_absolute() else find_sample(self.source)
        if sample and isinstance(sample.source, Download) and self.thresholds in (None, "file"):
            return sample.source.name
        return ""

    def instance_on(self, network: Network) -> Instance:
        return Instance(
            network, self.alpha, incentives=self.incentives, thresholds=self.thresholds, seed=self.seed
        )


def suite_cases(
    suite: str,
    methods: Sequence[str] | None = None,
    time_limit: float | None = None,
    known_methods: Collection[str] = METHOD_LABELS,
) -> list[Case]:
    """The cases of a built-in suite or a TOML file. `methods` and `time_limit` replace the suite's own."""
    cases, own_methods = _built_in(suite) if suite in SUITES else _from_file(Path(suite))
    chosen = list(dict.fromkeys(own_methods if methods is None else methods))
    for method in chosen or [""]:
        if method not in known_methods:
            raise InputError(f"Unknown method {method!r}; expected {', '.join(known_methods)}.")
    if time_limit is not None:
        cases = [replace(case, time_limit=_checked_limit(time_limit)) for case in cases]
    return [replace(case, method=method) for case in cases for method in chosen]


def _built_in(suite: str) -> tuple[list[Case], Sequence[str]]:
    if suite == "quick":
        samples = itertools.product(("teaching", "florentine", "villages", "karate"), (0.5, 1.0))
        return [Case("Quick", name, name, name, alpha, time_limit=2.0) for name, alpha in samples], [
            *METHOD_LABELS
        ]
    if suite == "fischetti":
        # The published runs had two hours each.
        return [replace(case, time_limit=60.0) for case in _published_cases([FISCHETTI])], ["hybrid"]
    tables = list(PAPER_TABLES.values()) if suite == "paper" else [PAPER_TABLES[suite]]
    return _published_cases(tables), [*METHOD_LABELS]


def _published_cases(tables: list[str]) -> list[Case]:
    return [
        Case(
            entry.table,
            entry.row,
            file,
            file,
            entry.alpha,
            entry.incentives,
            time_limit=float(entry.time_limit),
        )
        for entry in PUBLISHED
        if entry.table in tables
        for file in entry.files
    ]


def _from_file(path: Path) -> tuple[list[Case], Sequence[str]]:
    if not path.suffix and not path.is_file():
        raise InputError(f"Unknown suite {str(path)!r}; expected {', '.join(SUITES)} or a TOML file.")
    data = read_bytes(path)
    with blaming(f"The suite {path}"):
        fields = _parse(data)
        for key in ("networks", "alphas", "seeds", "methods"):
            if not fields.items(key):
                raise InputError(f"{key!r} is empty; expected at least one entry.")
        alphas = [Fields({"alphas": alpha}).number("alphas") for alpha in fields.items("alphas")]
        seeds = [Fields({"seeds": seed}).count("seeds") for seed in fields.items("seeds")]
        if max(alphas) > 1:
            raise InputError(f"α is {max(alphas):g}; expected a number from 0 to 1.")
        incentives, limit = (
            fields.text("incentives").strip().lower(),
            _checked_limit(fields.number("time_limit")),
        )
        IncentiveModel.parse(incentives)
        rule = fields.text("thresholds") if fields.has("thresholds") else None
        cases = [
            Case(path.stem, name, name, _source(name, path), alpha, incentives, rule, seed, time_limit=limit)
            for name, alpha, seed in itertools.product(fields.texts("networks"), alphas, seeds)
        ]
        return list(dict.fromkeys(cases)), fields.texts("methods")


def _parse(data: bytes) -> Fields:
    try:
        values = tomllib.loads(data.decode("utf-16" if data[:2] == b"\xff\xfe" else "utf-8-sig"))
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid TOML ({error}).") from None
    for key in values:
        if key not in OWN_KEYS:
            raise InputError(f"the key {key!r} is unknown; expected {', '.join(OWN_KEYS)}.")
    return Fields(OWN_DEFAULTS | values)


def _source(name: str, suite_file: Path) -> str:
    """Paths count from the suite's folder, so that the two can be shared together."""
    beside = (suite_file.parent / Path(name).expanduser()).absolute()
    return str(beside) if beside.is_file() else name


def _checked_limit(seconds: float) -> float:
    if not 0 < seconds < math.inf:
        raise InputError(f"The time limit is {seconds:g}; expected a positive number of seconds.")
    return float(seconds)
