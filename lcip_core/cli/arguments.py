"""The arguments that several commands share."""

import inspect
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from lcip_core.cli.terminal import tell
from lcip_core.problem.errors import InputError

if TYPE_CHECKING:
    from lcip_core.problem.instance import Instance
    from lcip_core.problem.network import Network

Alpha = Annotated[float, Option(metavar="A", help="The share of the people to reach, from 0 to 1.")]
Incentives = Annotated[
    str, Option(metavar="MODEL", help="integer, step:0.05, quarters, fischetti, full or menu:5=4,10=7.")
]
Method = Annotated[str, Option(metavar="NAME", help="hybrid, or the paper's bc or bc+.")]
TimeLimit = Annotated[float, Option(metavar="S", help="Seconds to search; inf sets no limit.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object.")]


@dataclass(frozen=True)
class Source:
    """A network, how to read it, and its thresholds."""

    network: Annotated[str, Argument(metavar="NETWORK", help="A file, or a name from `lcip samples`.")]
    thresholds: Annotated[
        str | None,
        Option(
            metavar="RULE",
            help="file, paper, paper:0.5, fraction:0.5 or constant:2. By default file, else paper.",
        ),
    ] = None
    set_threshold: Annotated[
        list[str] | None, Option(metavar="NAME=T", help="One person's threshold. May be repeated.")
    ] = None
    seed: Annotated[int, Option(metavar="N", help="Seeds the paper's threshold rule and the search.")] = 0
    nodes: Annotated[
        str | None, Option(metavar="FILE", help="A node table with labels, thresholds and isolated vertices.")
    ] = None
    directed: Annotated[
        bool | None, Option("--directed/--undirected", help="Read each edge as one arc, or as two.")
    ] = None
    reverse: Annotated[bool, Option("--reverse", help='Turn each arc around, as for "a follows b".')] = False
    columns: Annotated[
        str | None,
        Option(metavar="S,T,W", help="The source, target and (optional) weight, by name or number."),
    ] = None
    drop_negative: Annotated[bool, Option("--drop-negative", help="Leave out negative weights.")] = False
    decimal: Annotated[str | None, Option(metavar="MARK", help="The decimal mark: . or ,")] = None
    encoding: Annotated[str | None, Option(metavar="NAME", help="The text encoding, such as cp1250.")] = None
    sheet: Annotated[
        str | None, Option(metavar="NAME", help="The workbook's sheet, or archive's file, with the edges.")
    ] = None

    @property
    def files(self) -> list[str]:
        return [self.network, self.nodes] if self.nodes else [self.network]

    def read(self) -> "Network":
        from lcip_core.formats.catalogue import find_sample
        from lcip_core.formats.reader import read_network

        if (sample := find_sample(self.network)) and not sample.at_hand and not Path(self.network).is_file():
            tell(f"Downloading {sample.title}...")
        return read_network(
            self.network,
            nodes=self.nodes,
            directed=self.directed,
            reverse=self.reverse,
            columns=self.columns,
            drop_negative=self.drop_negative,
            decimal=self.decimal,
            encoding=self.encoding,
            sheet=self.sheet,
        )

    def instance(self, alpha: float = 1.0, incentives: str = "integer") -> "Instance":
        from lcip_core.problem.instance import Instance

        overrides = dict(map(_override, self.set_threshold or ()))
        return Instance(
            self.read(),
            alpha,
            incentives=incentives,
            thresholds=self.thresholds,
            overrides=overrides,
            seed=self.seed,
        )


def with_source(command: Callable[..., None]) -> Callable[..., None]:
    """Offer the fields of `Source` as arguments, and hand them to the command as its first parameter."""
    shared = inspect.signature(Source).parameters
    _, *own = inspect.signature(command).parameters.values()
    parameters = [each.replace(kind=inspect.Parameter.KEYWORD_ONLY) for each in (*own, *shared.values())]

    @wraps(command)
    def run(**arguments: Any) -> None:
        command(Source(**{name: arguments.pop(name) for name in shared}), **arguments)

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def check_output(path: Path, inputs: Iterable[str | Path]) -> None:
    """Refuse now what could not be written after the work, or would destroy an input."""
    import tempfile

    try:
        if path.exists() and not path.is_file():
            raise InputError(f"Cannot write {path}: it is a folder or a device; expected a file's name.")
        if not path.parent.is_dir():
            raise InputError(f"Cannot write {path}: the folder {path.parent} does not exist.")
        if path.exists() and any(os.path.isfile(other) and path.samefile(other) for other in inputs):  # noqa: PTH113
            raise InputError(f"Cannot write {path}: that would overwrite the input.")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"Cannot write {path}: it is read-only.")
        tempfile.TemporaryFile(dir=path.resolve().parent).close()
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error


def _override(text: str) -> tuple[str, float]:
    from lcip_core.problem.precision import positive_number

    name, equals, value = (part.strip() for part in text.rpartition("="))
    if not equals:
        raise InputError(f"--set-threshold is {text!r}; expected NAME=THRESHOLD, as in Ada=3.")
    return name, positive_number(value, f"The threshold of {name!r}")
