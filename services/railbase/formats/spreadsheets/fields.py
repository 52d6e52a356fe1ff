"""Which fields each table has, what kind of value each holds, and where it goes in the instance document."""

_PLACE = ("id", "name", "lat", "lon")
_ROAD_MAP = (
    *("join_within", "failure_probability_per_km", "closure_duration", "class_column"),
    *("columns", "layer", "crs", "encoding"),
)

# In the order in which they are written.
FIELDS = {
    "settings": (
        *("name", "shortage_penalty", "currency", "quantity", "time", "alternatives", "max_unit_cost", "reroute"),
        *("freight_rate", "circuity", "holding_cost", "rate", "per", *_ROAD_MAP),
        *("history_from", "history_to", "days_per_time_unit", "metadata"),
    ),
    "stages": ("id", "name", "duration", "build_budget", "starts_on"),
    "materials": ("id", "name", "shortage_penalty", "holding_cost", "space", "freight"),
    "hubs": (*_PLACE, "junction", "supplies"),
    "bases": (
        *("id", "name", "capacity", "build_cost", "operating_cost", "existing", "earliest_stage"),
        *("storage", "can_close", "materials", "lat", "lon", "junction"),
    ),
    "sizes": ("base", "id", "capacity", "build_cost", "operating_cost", "storage"),
    "sites": ("id", "name", "demand", "deviation", "shortage_penalty", "lat", "lon", "junction"),
    "junctions": _PLACE,
    "roads": (
        *("id", "name", "failure_probability", "from", "to", "unit_cost", "one_way"),
        *("length", "closure_duration", "trunk", "geometry"),
    ),
    "road_classes": ("id", "freight_rate", "failure_probability_per_km", "closure_duration", "excluded"),
    "legs": ("from", "to", "unit_cost", "roads"),
    "paths": ("id", "hub", "base", "site", "unit_cost", "roads", "failure_probability"),
    "conditions": ("id", "name", "probability", "risk_factor", "road_risks"),
    "scenarios": ("id", "probability", "closed_roads", "closed_paths", "durations"),
    "closures": ("road", "start", "end"),
    "seasons": ("id", "months"),
}
# Columns that are read and never written. Whether a sheet of costs holds paths or legs shows in its columns.
ALSO_READ = {"bases": ("status",), "paths": ("from", "to", "length")}
REQUIRED = dict.fromkeys(FIELDS, ("id",)) | {
    "settings": (),
    "stages": ("id", "duration"),
    "sizes": ("base", "id", "capacity", "build_cost"),
    "legs": ("from", "to", "unit_cost"),
    "paths": ("base", "site", "unit_cost"),
    "conditions": ("id", "probability"),
    "scenarios": ("id", "probability"),
    "closures": ("road", "start", "end"),
    "seasons": ("id", "months"),
}
# What one entry of each table is called.
NOUNS = {table: table.removesuffix("s") for table in FIELDS} | {"road_classes": "road_class"}
PLACES = ("junctions", "hubs", "bases", "sites")
TRIPS = ("legs", "paths")

# Sheets that are named for one field of a table, and have a row for each of its ids.
SIDE_SHEETS = {
    "demand": ("sites", "demand"),
    "deviation": ("sites", "deviation"),
    "penalties": ("sites", "shortage_penalty"),
    "prices": ("hubs", "supplies"),
    "capacities": ("bases", "capacity"),
    "build_costs": ("bases", "build_cost"),
    "operating_costs": ("bases", "operating_cost"),
    "risks": ("roads", "failure_probability"),
    "condition_risks": ("conditions", "road_risks"),
    "closure_durations": ("scenarios", "durations"),
}
# Fields with a value for each stage.
SERIES = ("demand", "deviation")
# By table: what some of its fields have a value for each of, and those fields. A bare id heads the first of them.
KEYED = {
    "hubs": ("material", ("supplies",)),
    "sites": ("material", ("demand", "deviation", "shortage_penalty")),
    "conditions": ("road", ("road_risks",)),
    "scenarios": ("road", ("closed_roads", "durations")),
}

# Fields by what they hold. Those that refer to ids give the table of those ids.
REFERENCES = {noun: f"{noun}s" for noun in ("hub", "base", "site", "stage", "material", "road", "junction")}
REFERENCES |= {"earliest_stage": "stages", "from": "places", "to": "places"}
LISTS = {"roads": "roads", "closed_roads": "roads", "closed_paths": "paths", "materials": "materials"}
SHARES = ("failure_probability", "probability", "failure_probability_per_km", "road_risks", "rate")
SMALL_NUMBERS = (*SHARES, "lat", "lon", "alternatives", "circuity", "days_per_time_unit")
NUMBERS = (
    *SMALL_NUMBERS,
    *("duration", "build_budget", "capacity", "build_cost", "operating_cost", "demand", "deviation", "storage"),
    *("shortage_penalty", "unit_cost", "max_unit_cost", "holding_cost", "space", "freight", "supplies", "length"),
    *("closure_duration", "durations", "freight_rate", "risk_factor", "per", "join_within"),
)
FLAGS = ("existing", "status", "one_way", "can_close", "trunk", "excluded", "reroute")
DATES = ("starts_on", "history_from", "history_to")
MOMENTS = ("start", "end")
# Lists that go on in a further column of the same heading, once they outgrow a cell.
CONTINUING = (*LISTS, "geometry", "closure_duration")

# The keys that lead to a field in its entry, where they are not just its name.
STEPS: dict[tuple[str, str], tuple[str | int, ...]] = {
    **{("settings", field): ("units", field) for field in ("currency", "quantity", "time")},
    **{("settings", field): ("routing", field) for field in ("alternatives", "max_unit_cost", "reroute")},
    **{("settings", field): ("discount", field) for field in ("rate", "per")},
    **{("settings", field): ("road_map", field) for field in _ROAD_MAP},
    ("settings", "history_from"): ("history", "from"),
    ("settings", "history_to"): ("history", "to"),
    ("settings", "days_per_time_unit"): ("history", "days_per_time_unit"),
    ("bases", "status"): ("existing",),
    ("roads", "from"): ("ends", 0),
    ("roads", "to"): ("ends", 1),
    ("conditions", "road_risks"): ("roads",),
}
