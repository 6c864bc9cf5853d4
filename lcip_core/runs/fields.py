"""Typed access to a JSON or TOML object that anybody may have written."""

import json
import reprlib
import sys
from pathlib import Path
from typing import Any

import numpy as np

from lcip_core.problem.errors import InputError

LARGEST_COUNT = 2**63 - 1


class Fields:
    """Each getter returns a value of the kind that it is named for, or says which key is wrong."""

    def __init__(self, values: object, what: str = "the content") -> None:
        if not isinstance(values, dict):
            raise InputError(f"{what} is {reprlib.repr(values)}; expected an object with named fields.")
        self.values: dict[str, Any] = values

    @classmethod
    def from_json(cls, data: bytes) -> "Fields":
        try:
            values = json.loads(data)
        except (ValueError, RecursionError) as error:
            raise InputError(f"it is not complete JSON ({error}).") from None
        return cls(values)

    def has(self, key: str) -> bool:
        return self.values.get(key) is not None

    def text(self, key: str) -> str:
        return self._checked(key, _is_text(self.values.get(key)), "text")

    def texts(self, key: str) -> tuple[str, ...]:
        return tuple(self._checked(key, all(map(_is_text, self.items(key))), "a list of texts"))

    def count(self, key: str) -> int:
        value = self.values.get(key)
        return self._checked(key, type(value) is int and 0 <= value <= LARGEST_COUNT, "a whole number")

    def seed(self, key: str) -> int:
        value = self.values.get(key)
        return self._checked(key, type(value) is int and value >= 0, "a whole number")

    def number(self, key: str) -> float:
        value: Any = self.values.get(key)
        fits = type(value) in (int, float) and 0 <= value <= sys.float_info.max
        return float(self._checked(key, fits, "a number of 0 or more"))

    def optional_number(self, key: str) -> float | None:
        return self.number(key) if self.has(key) else None

    def amounts(self, key: str) -> dict[str, float]:
        """An object that maps names to numbers."""
        named = self.part(key)
        return {name: named.number(name) for name in named.values}

    def array(self, key: str, kind: type[int] | type[float]) -> Any:
        """A list of numbers as an array. Among floats, null stands for NaN."""
        allowed = {int} if kind is int else {int, float, type(None)}
        values = self._checked(key, set(map(type, self.items(key))) <= allowed, "a list of numbers")
        try:
            return np.array(values, np.int64 if kind is int else np.float64)
        except OverflowError:
            raise InputError(f"{key!r} holds a number that is too large.") from None

    def items(self, key: str) -> list[Any]:
        return self._checked(key, isinstance(self.values.get(key), list), "a list")

    def part(self, key: str) -> "Fields":
        return Fields(self._checked(key, isinstance(self.values.get(key), dict), "an object"))

    def parts(self, key: str) -> list["Fields"]:
        return [Fields(item, f"an entry of {key!r}") for item in self.items(key)]

    def _checked(self, key: str, fits: bool, expected: str) -> Any:
        if not fits:
            found = reprlib.repr(self.values[key]) if self.has(key) else "missing"
            raise InputError(f"{key!r} is {found}; expected {expected}.")
        return self.values[key]


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def _is_text(value: object) -> bool:
    # JSON can spell half a surrogate pair, which no page or terminal can show.
    return isinstance(value, str) and (value.isascii() or value.encode(errors="ignore").decode() == value)
