"""An instance as arrays, its road graph, its scenarios, and plans."""

from railbase.network.arrays import Network
from railbase.network.axes import Flags, Floats, Ints, positions
from railbase.network.plan import Plan, Setup
from railbase.network.scenario_set import ScenarioSet

__all__ = ["Flags", "Floats", "Ints", "Network", "Plan", "ScenarioSet", "Setup", "positions"]
