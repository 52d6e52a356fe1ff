"""The names under which sheets and columns are written, in the current language. Each is among the synonyms."""

from collections.abc import Iterable
from difflib import SequenceMatcher
from functools import cache

from railbase.formats.spreadsheets.spelling import fold
from railbase.formats.spreadsheets.synonyms import COLUMNS, SHEETS
from railbase.i18n import Language, current_language, pgettext
from railbase.parsing import Suggester

_ALIKE = 0.75


def heading_of(field: str) -> str:
    """The heading of a column, or the name of a setting."""
    return _headings(current_language()).get(field, field)


def sheet_name_of(role: str) -> str:
    """The name of a sheet. One that is only read has its first synonym."""
    return _sheet_names(current_language()).get(role) or SHEETS[role][current_language() == "zh"]


def nearest_heading(suggester: Suggester, text: str, fields: Iterable[str], more: Iterable[str] = ()) -> str | None:
    """What a misspelt heading meant: one that is written if any is close, or else a synonym that is very close."""
    fields = list(fields)
    written = [*(name for field in fields for name in COLUMNS[field][:2]), *more]
    synonyms = [name for field in fields for name in COLUMNS[field][2:] if len(name) > 7 or not name.isascii()]
    kind = " ".join(fields)
    if meant := suggester.closest(kind, text, written):
        return meant
    synonym = suggester.closest(f"{kind} synonym", text, synonyms)
    return synonym if is_slip(text, synonym) else None


def is_slip(text: str, meant: str | None) -> bool:
    """Whether the two differ by no more than a slip of the hand, such as one character in four."""
    return meant is not None and SequenceMatcher(None, fold(text), fold(meant)).ratio() >= _ALIKE


@cache
def _sheet_names(language: Language) -> dict[str, str]:
    """`language` is the current one, and only keys the cache."""
    return {
        "settings": pgettext("sheet", "settings"),
        "stages": pgettext("sheet", "stages"),
        "materials": pgettext("sheet", "materials"),
        "hubs": pgettext("sheet", "hubs"),
        "bases": pgettext("sheet", "bases"),
        "sizes": pgettext("sheet", "sizes"),
        "sites": pgettext("sheet", "sites"),
        "junctions": pgettext("sheet", "junctions"),
        "roads": pgettext("sheet", "roads"),
        "road_classes": pgettext("sheet", "road classes"),
        "legs": pgettext("sheet", "legs"),
        "paths": pgettext("sheet", "paths"),
        "conditions": pgettext("sheet", "conditions"),
        "scenarios": pgettext("sheet", "scenarios"),
        "closures": pgettext("sheet", "closures"),
        "seasons": pgettext("sheet", "seasons"),
        "demand": pgettext("sheet", "demand"),
        "deviation": pgettext("sheet", "deviation"),
        "penalties": pgettext("sheet", "penalties"),
        "prices": pgettext("sheet", "prices"),
        "condition_risks": pgettext("sheet", "condition risks"),
        "closure_durations": pgettext("sheet", "closure durations"),
    }


@cache
def _headings(language: Language) -> dict[str, str]:
    return {
        "id": pgettext("heading", "id"),
        "name": pgettext("heading", "name"),
        "lat": pgettext("heading", "lat"),
        "lon": pgettext("heading", "lon"),
        "junction": pgettext("heading", "junction"),
        "duration": pgettext("heading", "duration"),
        "build_budget": pgettext("heading", "build_budget"),
        "starts_on": pgettext("heading", "starts_on"),
        "capacity": pgettext("heading", "capacity"),
        "build_cost": pgettext("heading", "build_cost"),
        "operating_cost": pgettext("heading", "operating_cost"),
        "existing": pgettext("heading", "existing"),
        "earliest_stage": pgettext("heading", "earliest_stage"),
        "storage": pgettext("heading", "storage"),
        "can_close": pgettext("heading", "can_close"),
        "materials": pgettext("heading", "materials"),
        "demand": pgettext("heading", "demand"),
        "deviation": pgettext("heading", "deviation"),
        "shortage_penalty": pgettext("heading", "shortage_penalty"),
        "holding_cost": pgettext("heading", "holding_cost"),
        "space": pgettext("heading", "space"),
        "freight": pgettext("heading", "freight"),
        "supplies": pgettext("heading", "price"),
        "failure_probability": pgettext("heading", "failure_probability"),
        "from": pgettext("heading", "from"),
        "to": pgettext("heading", "to"),
        "unit_cost": pgettext("heading", "unit_cost"),
        "one_way": pgettext("heading", "one_way"),
        "length": pgettext("heading", "length"),
        "geometry": pgettext("heading", "geometry"),
        "closure_duration": pgettext("heading", "closure_duration"),
        "trunk": pgettext("heading", "trunk"),
        "freight_rate": pgettext("heading", "freight_rate"),
        "failure_probability_per_km": pgettext("heading", "failure_probability_per_km"),
        "excluded": pgettext("heading", "excluded"),
        "risk_factor": pgettext("heading", "risk_factor"),
        "road_risks": pgettext("heading", "failure_probability"),
        "durations": pgettext("heading", "duration"),
        "months": pgettext("heading", "months"),
        "start": pgettext("heading", "start"),
        "end": pgettext("heading", "end"),
        "hub": pgettext("heading", "hub"),
        "base": pgettext("heading", "base"),
        "site": pgettext("heading", "site"),
        "stage": pgettext("heading", "stage"),
        "material": pgettext("heading", "material"),
        "road": pgettext("heading", "road"),
        "condition": pgettext("heading", "condition"),
        "scenario": pgettext("heading", "scenario"),
        "roads": pgettext("heading", "roads"),
        "probability": pgettext("heading", "probability"),
        "closed_roads": pgettext("heading", "closed_roads"),
        "closed_paths": pgettext("heading", "closed_paths"),
        "currency": pgettext("heading", "currency"),
        "quantity": pgettext("heading", "quantity_unit"),
        "time": pgettext("heading", "time_unit"),
        "alternatives": pgettext("heading", "alternatives"),
        "max_unit_cost": pgettext("heading", "max_unit_cost"),
        "reroute": pgettext("heading", "reroute"),
        "circuity": pgettext("heading", "circuity"),
        "rate": pgettext("heading", "discount_rate"),
        "per": pgettext("heading", "discount_per"),
        "join_within": pgettext("heading", "join_within"),
        "class_column": pgettext("heading", "class_column"),
        "columns": pgettext("heading", "map_columns"),
        "layer": pgettext("heading", "map_layer"),
        "crs": pgettext("heading", "map_crs"),
        "encoding": pgettext("heading", "map_encoding"),
        "history_from": pgettext("heading", "history_from"),
        "history_to": pgettext("heading", "history_to"),
        "days_per_time_unit": pgettext("heading", "days_per_time_unit"),
        "metadata": pgettext("heading", "metadata"),
        "setting": pgettext("heading", "setting"),
        "value": pgettext("heading", "value"),
    }
