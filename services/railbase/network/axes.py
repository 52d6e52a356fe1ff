"""Array types, and where each id stands along an axis."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def positions(ids: Iterable[str]) -> dict[str, int]:
    """Each id's place in the list."""
    return {name: index for index, name in enumerate(ids)}
