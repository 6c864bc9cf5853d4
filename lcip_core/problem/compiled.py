"""Decorators for the loops that numba compiles. Compiled code is cached on disk."""

from collections.abc import Callable
from typing import Any, TypeVar

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays."""
    return _compile(function, nogil=True)


def inner(function: Function) -> Function:
    """Compile a step of a hot loop. It cannot allocate, which spares it counting references to arrays."""
    return _compile(function, forceinline=True, no_cfunc_wrapper=True, _nrt=False)


def _compile(function: Function, **options: bool) -> Function:
    try:
        return njit(cache=True, error_model="numpy", **options)(function)
    except RuntimeError:  # neither the package's folder nor the user's cache can be written
        return njit(error_model="numpy", **options)(function)
