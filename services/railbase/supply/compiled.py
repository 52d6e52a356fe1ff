"""Numba compilation, cached on disk so that it is paid once per install."""

from collections.abc import Callable
from typing import TypeVar

import numba

Function = TypeVar("Function", bound=Callable)


def compiled(function: Function, *, allocates: bool = True) -> Function:
    """Numba caches beside the source, or in the user's cache folder if the install is read-only."""
    options = {"nogil": True, "error_model": "numpy", "_nrt": allocates, "forceinline": not allocates}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # Neither can be written: compile once per process.
        return numba.njit(**options)(function)


def compiled_step(function: Function) -> Function:
    """For a kernel's inner step, which makes no array. Counting references to its arguments would cost more than it."""
    return compiled(function, allocates=False)
