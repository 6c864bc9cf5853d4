"""The one error that bad input raises."""


class InputError(ValueError):
    """A file, option or value cannot be used. The message names the cause and is fit to show."""
