"""The choices that override the reader's guesses."""

from collections.abc import Sequence
from dataclasses import dataclass

from lcip_core.problem.errors import InputError


@dataclass(frozen=True)
class ReadOptions:
    """`read_network` explains each field."""

    directed: bool | None = None
    reverse: bool = False
    columns: str | Sequence[str | int] | None = None
    drop_negative: bool = False
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark is {self.decimal!r}; expected '.' or ','.")
        if self.columns and len(self.chosen_columns) not in (2, 3):
            raise InputError(
                f"The columns are {self.columns!r}; expected the source, the target and optionally the "
                "weight, by name or number, as in from,to,calls or 1,2."
            )

    @property
    def chosen_columns(self) -> list[str | int]:
        listed = self.columns.split(",") if isinstance(self.columns, str) else self.columns
        return list(listed) if self.columns and listed else []


def option(name: str) -> str:
    """An option's name, as a message gives it to users of the page, the command line and the library."""
    return f'the "{name}" option (--{name.replace(" ", "-")})'
