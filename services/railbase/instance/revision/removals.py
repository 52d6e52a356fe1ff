"""What goes with the entries that a revision removes."""

from railbase.instance.plain import Draft
from railbase.instance.schema import Instance

_PLACES = ("hubs", "bases", "sites")
# (table, its field, the table whose ids that field lists or is keyed by)
_MENTIONS = (
    ("scenarios", "closed_roads", "roads"),
    ("scenarios", "closed_paths", "paths"),
    ("scenarios", "durations", "roads"),
    ("conditions", "roads", "roads"),
    ("hubs", "supplies", "materials"),
    ("bases", "materials", "materials"),
    ("sites", "demand", "materials"),
    ("sites", "deviation", "materials"),
    ("sites", "shortage_penalty", "materials"),
)


def remove_dependants(parent: Instance, document: Draft, gone: dict[str, set[str]]) -> None:
    """Take out of `document` whatever depends on the ids that are `gone` from each table."""
    hubs, bases, sites, roads = (gone[table] for table in (*_PLACES, "roads"))
    gone["paths"] |= {
        path.id or ""
        for path in parent.paths
        if path.hub in hubs or path.base in bases or path.site in sites or not roads.isdisjoint(path.roads)
    }
    document["paths"] = [path for path in document["paths"] if path["id"] not in gone["paths"]]
    hub_ids, base_ids = {hub.id for hub in parent.hubs}, {base.id for base in parent.bases}

    def stays(leg: Draft) -> bool:
        starts, ends = (hubs, bases) if leg["from"] in hub_ids and leg["to"] in base_ids else (bases, sites)
        return leg["from"] not in starts and leg["to"] not in ends and roads.isdisjoint(leg.get("roads", ()))

    document["legs"] = list(filter(stays, document["legs"]))
    document["closures"] = [closure for closure in document["closures"] if closure["road"] not in roads]
    for table, field, target in _MENTIONS:
        for entry in document[table] if gone[target] else ():
            if isinstance(entry.get(field), dict):
                entry[field] = {name: value for name, value in entry[field].items() if name not in gone[target]}
            elif isinstance(entry.get(field), list) and table != "sites":
                entry[field] = [name for name in entry[field] if name not in gone[target]]
    if gone["materials"] and not document["materials"]:
        _forget_materials(document)
    _keep_road_ends(parent, document, gone)


def _forget_materials(document: Draft) -> None:
    """With the last material gone, a field that named only materials goes back to its plain form."""
    for table, field, target in _MENTIONS:
        for entry in document[table] if target == "materials" else ():
            if entry.get(field) in ({}, []):
                entry[field] = 0.0 if field == "demand" else None


def _keep_road_ends(parent: Instance, document: Draft, gone: dict[str, set[str]]) -> None:
    """Traffic still passes the spot where a removed place stood, so it stays as a junction."""
    ends = {end for road in document["roads"] for end in road.get("ends", ())}
    for table in _PLACES:
        for place in getattr(parent, table):
            if place.id in gone[table] and place.id in ends and place.junction is None:
                document["junctions"].append(place.model_dump(include={"id", "lat", "lon"}, exclude_none=True))
