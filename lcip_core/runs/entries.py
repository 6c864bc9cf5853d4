"""What History shows of a run file, which is read without building its instance."""

from dataclasses import dataclass
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

from lcip_core.problem.errors import InputError
from lcip_core.runs.fields import Fields, read_bytes
from lcip_core.runs.result_json import decode_status
from lcip_core.runs.run_file import blaming, parse_run


@dataclass(frozen=True)
class RunEntry:
    """One line of the history. A file that cannot be read has the status `damaged` and a `message`."""

    id: str
    name: str
    created: datetime
    status: str
    message: str = ""
    network: str = ""
    alpha: float | None = None
    method: str = ""
    cost: float | None = None
    dual_bound: float | None = None
    seconds: float | None = None
    fingerprint: str = ""


def outcome_of(fields: Fields) -> dict[str, Any]:
    return {
        "status": decode_status(fields),
        "message": fields.text("message"),
        "cost": fields.optional_number("cost"),
        "dual_bound": fields.optional_number("dual_bound"),
        "seconds": fields.number("seconds"),
    }


@lru_cache(maxsize=10_000)
def read_entry(path: Path, stamp: tuple[int, ...]) -> RunEntry:
    modified = datetime.fromtimestamp(stamp[0] / 1e9, UTC)
    try:
        with blaming(path.name):
            fields = parse_run(read_bytes(path))
            instance = fields.part("instance")
            return RunEntry(
                path.stem,
                fields.text("name"),
                _moment(fields.text("created")) or modified,
                network=instance.part("network").text("title"),
                alpha=instance.number("alpha"),
                method=fields.text("method"),
                fingerprint=instance.text("fingerprint"),
                **outcome_of(fields),
            )
    except InputError as error:
        return RunEntry(path.stem, path.name, modified, "damaged", str(error))


def _moment(text: str) -> datetime | None:
    try:
        return datetime.fromisoformat(text).astimezone(UTC)
    except (ValueError, OverflowError):
        return None
