"""A change to an instance or an option, in a planner's words."""

from pydantic import JsonValue

from railbase.analysis.results import Change
from railbase.i18n import N_, _
from railbase.parsing import quote

_NAMED = 3  # entries; more are only counted
_TABLES = {
    "stages": N_("stages"),
    "hubs": N_("hubs"),
    "bases": N_("bases"),
    "sites": N_("sites"),
    "junctions": N_("junctions"),
    "roads": N_("roads"),
    "paths": N_("paths"),
    "legs": N_("legs"),
    "scenarios": N_("scenarios"),
    "materials": N_("materials"),
    "conditions": N_("conditions"),
    "closures": N_("closures"),
}
_FIELDS = {
    "build_budget": N_("Build budget"),
    "build_cost": N_("Build cost"),
    "built": N_("Bases already built"),
    "built_sizes": N_("Sizes already built"),
    "can_close": N_("May close"),
    "capacity": N_("Capacity"),
    "closed": N_("Bases already closed"),
    "closed_roads": N_("Closed roads"),
    "closure_duration": N_("Length of a closure"),
    "delay": N_("Delay"),
    "demand": N_("Demand"),
    "deviation": N_("Deviation"),
    "discount": N_("Discounting"),
    "duration": N_("Duration"),
    "earliest_stage": N_("Earliest stage"),
    "exclude": N_("Forbidden bases"),
    "existing": N_("Already standing"),
    "failure_probability": N_("Failure probability"),
    "freight": N_("Freight factor"),
    "freight_rate": N_("Freight rate"),
    "from_stage": N_("Plan from stage"),
    "gamma": N_("Sites that may run over at once"),
    "holding_cost": N_("Holding cost"),
    "lat": N_("Latitude"),
    "length": N_("Length"),
    "lon": N_("Longitude"),
    "materials": N_("Materials handled"),
    "model": N_("Model"),
    "name": N_("Name"),
    "one_way": N_("One way"),
    "open": N_("Forced bases"),
    "operating_cost": N_("Operating cost"),
    "penalty_factor": N_("Penalty factor"),
    "probability": N_("Probability"),
    "risk_factor": N_("Risk factor"),
    "runners_up": N_("Runners-up"),
    "shortage_penalty": N_("Shortage penalty"),
    "sizes": N_("Sizes"),
    "space": N_("Space per unit"),
    "storage": N_("Storage"),
    "supplies": N_("Materials sold"),
    "theta": N_("Share of sites that may run over at once"),
    "time_limit": N_("Time limit"),
    "unit_cost": N_("Unit cost"),
}


def describe_change(change: Change) -> str:
    """The change in a few words of the current language."""
    table = _title(_TABLES, change.table)
    entries = ", ".join(change.names or change.ids)
    if change.count > _NAMED:
        entries = _("{count} {table}").format(count=f"{change.count:,}", table=table)
    if change.kind == "added":
        return _("Added {entries}").format(entries=entries)
    if change.kind == "removed":
        return _("Removed {entries}").format(entries=entries)
    what = _title(_FIELDS, change.field)
    if change.table:
        what = _("{field} of {entries}").format(field=what, entries=entries)
    before, after = change.named or (change.before, change.after)
    if change.ratio and not isinstance(before, int | float):
        return f"{what}: {100 * (change.ratio - 1):+.4g}%"
    if before is None and after is None:
        return _("{what} changed").format(what=what)
    if before is None and change.count > 1:
        return f"{what} → {_shown(after)}"
    return f"{what}: {_shown(before)} → {_shown(after)}"


def _title(titles: dict[str, str], key: str | None) -> str:
    return _(titles[key]) if key in titles else key or ""


def _shown(value: JsonValue) -> str:
    if value is None or value in ([], {}):
        return _("none")
    if isinstance(value, dict):
        return ", ".join(f"{key} ({_shown(item)})" for key, item in value.items())
    if isinstance(value, list):
        return ", ".join(map(_shown, value))
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    return value if isinstance(value, str) else quote(value)
