"""Decorators for the loops that numba compiles. Compiled code is cached on disk."""

from collections.abc import Callable
from typing import Any, TypeVar

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays."""
    return njit(cache=True, nogil=True, error_model="numpy")(function)


def inner(function: Function) -> Function:
    """Compile a step of a hot loop. It cannot allocate, which spares it counting references to arrays."""
    return njit(cache=True, error_model="numpy", forceinline=True, no_cfunc_wrapper=True, _nrt=False)(
        function
    )
