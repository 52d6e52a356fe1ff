"""Which roads of an instance can close."""

from railbase.instance.history import with_history
from railbase.instance.schema import Instance


def failing_roads(instance: Instance) -> set[str]:
    """The roads that fail with some probability: their own, a condition's or that of their recorded closures."""
    filled = with_history(instance)
    own = {road.id for road in filled.roads if road.failure_probability}
    return own | {road for condition in filled.conditions for road, share in condition.roads.items() if share}


def closing_roads(instance: Instance) -> set[str]:
    """The roads that can fail, or that a listed scenario closes."""
    return failing_roads(instance) | {road for scenario in instance.scenarios for road in scenario.closed_roads}


def has_failure_probabilities(instance: Instance) -> bool:
    """Whether any road or path fails with some probability."""
    return bool(failing_roads(instance)) or any(path.failure_probability for path in instance.paths)
