"""The one error that bad input raises."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A file, option or value cannot be used. The message names the cause and is fit to show."""


@contextmanager
def about(subject: str) -> Iterator[None]:
    """Begin the message of any `InputError` raised within with what it is about, such as a file's name."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{subject}: {error}") from None
