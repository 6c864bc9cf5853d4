"""What the commands print. Answers go to standard output, and everything else to standard error."""

import json
import re
from collections.abc import Iterable, Mapping
from typing import Any

import typer

NO_PLAN = 1
BAD_INPUT = 2
_SHOWN_PAYMENTS = 20


def printable(text: str) -> str:
    """Control characters spelled out, so that a name cannot move the cursor or recolour the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda found: f"\\x{ord(found[0]):02x}", text)


def say(text: str = "") -> None:
    typer.echo(printable(text))


def tell(text: str) -> None:
    typer.echo(printable(text), err=True)


def tell_notes(notes: Iterable[str]) -> None:
    for note in notes:
        tell(f"Note: {note}")


def say_json(values: Any) -> None:
    typer.echo(json.dumps(values, allow_nan=False))


def say_rows(rows: Iterable[tuple[str, str]]) -> None:
    """Two columns, lined up."""
    from rich.cells import cell_len

    pairs = [(printable(left), right) for left, right in rows]
    width = max((cell_len(left) for left, _ in pairs), default=0)
    for left, right in pairs:
        say(f"  {left}{' ' * (width - cell_len(left))}  {right}")


def say_plan(incentives: Mapping[str, float], labels: Mapping[str, str]) -> None:
    """The largest payments."""
    from lcip_core.problem.precision import format_number

    if not incentives:
        return
    largest = sorted(incentives, key=incentives.__getitem__, reverse=True)[:_SHOWN_PAYMENTS]
    shown = {name: name if labels.get(name, name) == name else f"{name} ({labels[name]})" for name in largest}
    say()
    say("Whom to pay:")
    say_rows((shown[name], format_number(incentives[name])) for name in largest)
    if hidden := len(incentives) - len(largest):
        say(f"  ... and {hidden:,} more, whom --json lists.")
