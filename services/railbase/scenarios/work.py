"""Measures of work and memory, by which the number of draws is chosen.

They are counts and not times, so that the same seed always gives the same figures. A *cell* is one route in one
scenario.
"""

import numpy as np

from railbase.network import Network

_CELLS_PER_ARC = 0.25  # of one search
_ROADS_PER_CELL = 16  # a road's flag is a byte, and a route has several numbers


def rerouting_cells(network: Network) -> int:
    """The work of finding one scenario's routes."""
    if network.graph is None:
        return 0
    return int(_CELLS_PER_ARC * (len(network.base_ids) + 1) * len(network.graph.arcs.head))


def draw_cells(network: Network) -> int:
    """The work of pricing a plan on one draw."""
    return network.stage_count * max(1, network.route_count) + rerouting_cells(network)


def affordable_draws(network: Network, cells: float, fewest: int, most: int) -> int:
    """How many draws make this much work."""
    return int(np.clip(cells / draw_cells(network), fewest, most))


def draws_in(network: Network, cells: int) -> int:
    """How many draws fit in arrays of this many entries."""
    roads = len(network.road_ids) // (_ROADS_PER_CELL if network.graph else 1)
    return max(8, cells // max(network.route_count, roads, len(network.sink_site)))
