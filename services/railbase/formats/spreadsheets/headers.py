"""Which row of a sheet is its header, and what each heading means."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from railbase.formats.spreadsheets.grid import Sheet
from railbase.formats.spreadsheets.text import Known, read_id
from railbase.formats.spreadsheets.vocabulary import COLUMNS, SERIES, field_headed, fold, without_unit

ID_HEADINGS = {fold(name) for name in COLUMNS["id"]}
# How many rows of titles and remarks may stand above a header.
_TOP = 30
# Longest first, so that "demand deviation" is not taken for demand.
_SERIES_WORDS = sorted(
    ((fold(name), series) for series in SERIES for name in COLUMNS[series]), key=lambda w: -len(w[0])
)


def header_row(kind: str, sheet: Sheet, stages: Known | None = None) -> tuple[int, set[str]]:
    """The first row near the top with the most known headings, and their fields."""

    def fields(row: int) -> set[str]:
        return {name for value in sheet.rows[row].values() if (name := field_headed(kind, value))}

    def rank(row: int) -> tuple[int, int, bool]:
        values = sheet.rows[row].values()
        known = {meaning_of(kind, value, stages) for value in values} - {None} if stages else ()
        # A title such as 集散中心 could head the id column too.
        is_title = len(values) == 1 and fold(str(*values)) not in ID_HEADINGS
        return len(fields(row)), len(known), not is_title

    row = max(islice(sheet.rows, _TOP), key=rank)
    return row, fields(row)


def stage_groups(kind: str, upper: dict[int, Any], lower: dict[int, Any]) -> dict[int, str]:
    """For a header of two rows, with "demand" and "deviation" spread above their stages: each column's series."""
    keys = [number for number, value in upper.items() if field_headed(kind, value) in ("id", "site")]
    if not keys or any(lower.get(number, upper[number]) != upper[number] for number in keys):
        return {}
    groups, series = {}, None
    for number in sorted({*upper, *lower}):
        series = field_headed(kind, upper[number]) if number in upper else series
        if series in SERIES and lower.get(number, upper.get(number)) != upper.get(number):
            groups[number] = series
    return {} if all(number in upper for number in groups) else groups


def meaning_of(kind: str, heading: Any, stages: Known, group: str | None = None) -> tuple[str, str | None] | None:
    """The field that a column holds and, if that is demand or deviation in one stage, the stage."""
    if not group and (name := field_headed(kind, heading)):
        return name, None
    if isinstance(heading, str | int | float) and (kind == "sites" or kind in SERIES):
        for series, stage in _stage_headings(read_id(heading), stages):
            return series or group or ("demand" if kind == "sites" else kind), stage
    return None


def _stage_headings(heading: str, stages: Known) -> Iterator[tuple[str | None, str]]:
    """The series, if it is named, and the stage of a heading such as "T1", "Demand T1" or "stage 1 deviation"."""
    if stage := stages.find(heading):
        yield None, stage
    for text in (fold(heading), fold(without_unit(heading))):
        splits: list[tuple[str | None, str]] = [(None, text)]
        splits += [(series, text.replace(word, "", 1)) for word, series in _SERIES_WORDS if word in text]
        for series, rest in splits:
            for name in (rest, *(rest.replace(word, "", 1) for word in COLUMNS["stage"] if word in rest)):
                if stage := stages.by_letters(name):
                    yield series, stage
