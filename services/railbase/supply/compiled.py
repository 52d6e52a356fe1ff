"""Numba compilation, cached on disk so that it is paid once per install."""

from collections.abc import Callable
from typing import TypeVar

import numba

Function = TypeVar("Function", bound=Callable)


def compiled(function: Function) -> Function:
    """Numba caches beside the source, or in the user's cache folder if the install is read-only."""
    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:  # Neither can be written: compile once per process.
        return numba.njit(nogil=True, error_model="numpy")(function)
