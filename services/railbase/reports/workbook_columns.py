"""The columns of result sheets: their headings and number formats, and how rows become a sheet."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from pydantic import BaseModel

from railbase.formats.spreadsheets.grid import OutputSheet
from railbase.formats.spreadsheets.synonyms import OUTPUT_SHEETS
from railbase.formats.spreadsheets.text import written_name
from railbase.formats.spreadsheets.vocabulary import spelt
from railbase.i18n import N_, _, current_language
from railbase.result import Costs

Row = Mapping[str, object]

_LONGEST_CELL = 5_000  # a cell holds 32,767 characters, and an escape can take six
_AMOUNT, _PERCENT = "#,##0.00##", "0.00%"

_PLAIN = {
    "item": N_("item"),
    "value": N_("value"),
    "name": N_("name"),
    "key": N_("plan"),
    "rank": N_("rank"),
    "model": N_("model"),
    "theta": N_("theta"),
    "termination": N_("termination"),
    "stage": N_("stage"),
    "scenario": N_("scenario"),
    "condition": N_("condition"),
    "path": N_("path"),
    "road": N_("road"),
    "roads": N_("roads"),
    "hub": N_("hub"),
    "base": N_("base"),
    "bases": N_("bases"),
    "site": N_("site"),
    "material": N_("material"),
    "base_name": N_("base name"),
    "site_name": N_("site name"),
    "opening_stage": N_("opens in stage"),
    "standing": N_("stands already"),
    "size": N_("size"),
    "growth": N_("grows to"),
    "closing_stage": N_("closed from stage"),
    "from_stock": N_("from stock"),
    "closed_roads": N_("closed roads"),
    "closed_paths": N_("closed paths"),
    "durations": N_("closure durations"),
    "iteration": N_("iteration"),
    "draws": N_("draws"),
    "seed": N_("seed"),
    "surge": N_("surge"),
    "delay": N_("delay in time units"),
    "factor": N_("penalty factor"),
    "dominated": N_("another plan does better"),
    "reports": N_("reports logged"),
    "closures": N_("times closed"),
    "own_probability": N_("own probability used"),
    "own_duration": N_("own duration used"),
    "before": N_("old run"),
    "after": N_("new run"),
    "old_plan": N_("old plan"),
    "new_plan": N_("new plan"),
}
_AMOUNTS = {
    "capacity": N_("capacity"),
    "build": N_("build cost"),
    "operating": N_("operating cost"),
    "operating_rate": N_("operating cost per time unit"),
    "purchase": N_("purchase cost"),
    "transport": N_("transport cost"),
    "holding": N_("holding cost"),
    "overstock": N_("overstock cost"),
    "shortage": N_("shortage cost"),
    "total": N_("total"),
    "objective": N_("cost"),
    "extra_cost": N_("extra cost"),
    "cost_without_penalties": N_("cost without penalties"),
    "lower_bound": N_("lower bound"),
    "upper_bound": N_("upper bound"),
    "quantity": N_("quantity per time unit"),
    "stock": N_("stock"),
    "cover": N_("lasts, in time units"),
    "cover_days": N_("lasts, in days"),
    "unit_cost": N_("unit cost"),
    "cost": N_("cost in the stage"),
    "demand": N_("demand per time unit"),
    "expected_shortage": N_("expected shortage per time unit"),
    "throughput": N_("expected throughput"),
    "peak_throughput": N_("peak throughput"),
    "mean_cost": N_("mean cost"),
    "interval_low": N_("95% interval from"),
    "interval_high": N_("95% interval to"),
    "percentile_95": N_("95th percentile"),
    "cvar_95": N_("mean of the worst 5%"),
    "length": N_("length in km"),
    "mean_days": N_("mean days closed"),
    "longest_days": N_("longest, in days"),
    "saving": N_("saving if made safe"),
    "extra_cost_without": N_("extra cost if lost, not replaced"),
    "extra_cost_later": N_("extra cost a stage later"),
    "capacity_value": N_("value of a unit of capacity"),
    "calm_cost": N_("cost with nothing closed"),
    "regret": N_("regret"),
    "max_regret": N_("largest regret"),
    "price_of_robustness": N_("price of robustness"),
}
_SHARES = {
    "probability": N_("probability"),
    "shortage_probability": N_("chance of shortage"),
    "fill_rate": N_("fill rate"),
    "highest_fill_rate": N_("highest fill rate of any plan"),
    "old_fill_rate": N_("old fill rate"),
    "new_fill_rate": N_("new fill rate"),
    "utilisation": N_("utilisation"),
    "failure_probability": N_("failure probability"),
    "max_relative_regret": N_("largest regret as a share"),
}
_COLUMNS: dict[str, tuple[str, str | None]] = {
    **{key: (text, None) for key, text in _PLAIN.items()},
    **{key: (text, _AMOUNT) for key, text in _AMOUNTS.items()},
    **{key: (text, _PERCENT) for key, text in _SHARES.items()},
    "gap": (N_("gap"), "0.0000%"),
    "seconds": (N_("seconds"), "0.00"),
    "coefficient_of_variation": (N_("coefficient of variation"), "0.000"),
}


def heading(column: str) -> str:
    """A column's heading in the current language."""
    return _(_COLUMNS[column][0])


def sheet(name: str, columns: str, rows: Iterable[Row]) -> OutputSheet:
    """`columns` are keys of the rows, parted by spaces. One that ends in "?" is left out if no row has a value."""
    rows = list(rows)
    keys = [
        key.removesuffix("?")
        for key in columns.split()
        if not key.endswith("?") or any(row.get(key.removesuffix("?")) for row in rows)
    ]
    return OutputSheet(
        spelt(name, OUTPUT_SHEETS, current_language()),
        list(map(heading, keys)),
        [[_cell(row.get(key)) for key in keys] for row in rows],
        {column: style for column, key in enumerate(keys) if (style := _COLUMNS[key][1])},
    )


def item_sheet(name: str, items: Iterable[tuple[str, object]]) -> OutputSheet:
    """A sheet of labels and their values. A figure has the format of the column with that heading, if there is one."""
    items, styles = list(items), {heading(key): style for key, (_text, style) in _COLUMNS.items()}
    written = sheet(name, "item value", [{"item": item, "value": value} for item, value in items])
    formats = {row: style for row, (item, _value) in enumerate(items) if (style := styles.get(item, _AMOUNT))}
    return replace(written, row_formats=formats)


def fields(document: BaseModel) -> dict[str, object]:
    """A document as a row, with a column for each end of its interval, and for the total of costs."""
    row = dict(document)
    if interval := row.get("confidence_interval"):
        row["interval_low"], row["interval_high"] = interval
    if isinstance(document, Costs):
        row["total"] = document.total
    return row


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return _("yes") if value else None
    if isinstance(value, dict):
        value = [f"{key}: {item}" for key, item in value.items()]
    if isinstance(value, list):
        value = "; ".join(map(str, value)) or None
    if isinstance(value, str):
        return written_name(value if len(value) <= _LONGEST_CELL else value[:_LONGEST_CELL] + "…")
    return value
