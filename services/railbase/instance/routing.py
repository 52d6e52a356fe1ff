"""Whether material takes the cheapest open route through the roads, or only the paths that are listed."""

from railbase.instance.schema import Instance


def has_road_network(instance: Instance) -> bool:
    """Whether any road says which places it joins."""
    return any(road.ends for road in instance.roads)


def is_rerouted(instance: Instance) -> bool:
    """Whether each scenario takes the cheapest open routes of a checked instance, whatever paths it lists.

    `routing.reroute` decides. Without it, a road network is rerouted unless the planner listed or edited its paths,
    or closes one by name in a scenario.
    """
    if instance.routing and instance.routing.reroute is not None:
        return instance.routing.reroute
    if not has_road_network(instance) or instance.legs or names_paths(instance):
        return False
    return not instance.paths or lists_derived_paths(instance)


def names_paths(instance: Instance) -> bool:
    """Whether a scenario closes a path by its id."""
    return any(scenario.closed_paths for scenario in instance.scenarios)


def lists_derived_paths(instance: Instance) -> bool:
    """Whether it lists paths, and they are just those that its roads give."""
    # Deriving paths sets `routing`, so paths without it are the planner's.
    if not instance.paths or instance.routing is None or instance.legs or not has_road_network(instance):
        return False
    from railbase.instance.derived_paths import (
        paths_are_as_derived,  # Loads SciPy, which takes longer than most checks.
    )

    return instance.remembered(paths_are_as_derived)


def without_derived_paths(instance: Instance) -> Instance:
    """The instance without the paths that its roads, legs or coordinates give, for a file that a planner edits.

    `parse_instance` brings them back.
    """
    if not names_paths(instance) and lists_derived_paths(instance):
        return instance.model_copy(update={"paths": []})
    return instance.as_written()
