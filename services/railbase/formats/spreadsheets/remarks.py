"""Telling a planner's remarks from figures, under a heading that could stand over either."""

import re

from railbase.formats.spreadsheets.fields import DATES, FLAGS, NUMBERS
from railbase.formats.spreadsheets.grid import Broken, Content
from railbase.formats.spreadsheets.numbers import RAISED, STATUS_WORDS, flag_words, looks_numeric, looks_typed
from railbase.formats.spreadsheets.spelling import plain
from railbase.formats.spreadsheets.synonyms import CROSSES, UNLIMITED

# Optional fields whose names also stand over free text, such as "storage" over "covered".
ALSO_TEXT = (
    *("storage", "length", "supplies", "status", "trunk", "can_close", "closure_duration", "durations"),
    *("reroute", "freight_rate", "circuity", "holding_cost", "rate", "per", "join_within", "columns"),
    *("failure_probability_per_km", "history_from", "history_to", "days_per_time_unit"),
)
_MARKS = {*STATUS_WORDS, *flag_words(()), *CROSSES}
_LISTED = ("closure_duration", "durations", "supplies", "demand", "deviation", "shortage_penalty")
_BETWEEN_ITEMS = re.compile(r"[;:=,、{}\[\]\n]")


def is_remark(field: str, value: Content) -> bool:
    """Whether it is free text where the field takes a number, a date, yes or no, or pairs."""
    if isinstance(value, Broken):
        return False
    text = plain(str(value))
    if field in FLAGS:
        return text not in _MARKS and not looks_numeric(value)
    if field in DATES:
        return not looks_typed(value)
    if field == "columns":
        return not set(text) & set(":={")
    if field not in NUMBERS or looks_numeric(value) or RAISED.search(str(value)):
        return False
    if field in _LISTED:
        if text.startswith("{"):
            return False
        return not any(map(looks_numeric, _BETWEEN_ITEMS.split(text))) and not all(map(looks_numeric, text.split()))
    return field in ALSO_TEXT or text not in UNLIMITED


def are_remarks(field: str, values: list[Content]) -> bool:
    """Whether a column has cells, and none with a value for the field."""
    return bool(values) and all(is_remark(field, value) for value in values)
