"""An instance as arrays, its road graph, and plans."""

from railbase.network.arrays import Flags, Floats, Ints, Network, positions

__all__ = ["Flags", "Floats", "Ints", "Network", "positions"]
