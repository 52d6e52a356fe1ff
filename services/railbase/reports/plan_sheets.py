"""The sheets that the workbooks of solves, evaluations and studies share."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from pydantic import BaseModel

from railbase.analysis.results import DelayCost, Evaluation, Explanation, Study
from railbase.formats.spreadsheets.grid import OutputSheet
from railbase.i18n import _
from railbase.reports.decision import Decision
from railbase.reports.inputs import what_was_read
from railbase.reports.risks import stretch
from railbase.reports.run_details import RunDetails
from railbase.reports.schedule import PlannedBase
from railbase.reports.wording import Wording, sentences
from railbase.reports.workbook_columns import Row, fields, heading, item_sheet, sheet
from railbase.result import Result

Fact = tuple[str, object]

COSTS = "build operating purchase? transport holding? overstock? shortage total"
INTERVAL = "interval_low interval_high"


def facts(columns: str, document: BaseModel) -> list[Fact]:
    """These fields of a document under their headings, as far as it has them."""
    row = fields(document)
    return [(heading(key), row[key]) for key in columns.split() if row[key] is not None]


def run_facts(run: RunDetails) -> list[Fact]:
    """A run's label, date and id."""
    known = [(_("label"), run.label), (_("date"), run.day), (_("run id"), run.id)]
    return [(name, value) for name, value in known if value]


def summary_sheet(
    words: Wording, run: list[Fact], decision: Decision, figures: Iterable[Fact], warnings: Iterable[str]
) -> OutputSheet:
    """The report's opening, then the main figures and the warnings."""
    opening = [
        (_("decision"), sentences(decision.action, *decision.details)),
        (_("what it costs"), decision.cost),
        (_("verdict"), decision.verdict),
        *((_("how sure it is"), sentence) for sentence in decision.sureness),
    ]
    items = [(_("instance"), words.instance.name), *run, *opening, *figures]
    return item_sheet("summary", [*items, *((_("warning"), warning) for warning in warnings)])


def base_sheets(words: Wording, plans: Mapping[str | None, Sequence[PlannedBase]]) -> Iterator[OutputSheet]:
    """The bases of each plan, and their stock if they keep any. A workbook's only plan has the key None."""
    bases = [(key, planned) for key, some in plans.items() for planned in some]
    columns = "key? base name opening_stage standing size? capacity build operating_rate growth? closing_stage?"
    yield sheet("plan", columns, [{"key": key, **_base_row(planned)} for key, planned in bases])
    stock = [{"key": key, **row} for key, planned in bases for row in _stock_rows(words, planned)]
    if stock:
        yield sheet("stock", "key? base name material? stage stock cover? cover_days?", stock)


def _base_row(planned: PlannedBase) -> Row:
    row = {
        "base": planned.base.id,
        "name": planned.base.name,
        "opening_stage": planned.opens,
        "standing": planned.standing,
        "build": float(planned.build_cost),
        "growth": {state.size: state.stage for state in planned.growth},
        "closing_stage": planned.closes,
    }
    if first := planned.open.get(planned.opens):
        capacity = _("unlimited") if first.capacity is None else first.capacity
        row |= {"size": first.size, "capacity": capacity, "operating_rate": first.operating_cost}
    return row


def _stock_rows(words: Wording, planned: PlannedBase) -> Iterator[Row]:
    for line in planned.stock:
        for stage, quantity in line.quantities.items():
            cover = line.covers[stage]
            yield {
                "base": planned.base.id,
                "name": planned.base.name,
                "material": line.material,
                "stage": stage,
                "stock": quantity,
                "cover": cover,
                "cover_days": cover and words.days(cover),
            }


def shortage_sheet(words: Wording, result: Result | Evaluation) -> OutputSheet:
    """A row for each stage and site and, with materials, each material that the site has."""
    rows = [
        {
            "stage": stage.id,
            "site": site.id,
            "name": words.own_name("sites", site.id),
            "material": supply.id if site.materials else None,
            **dict(supply),
        }
        for stage in result.stages
        for site in stage.sites
        for supply in site.materials or [site]
    ]
    return sheet(
        "shortages", "stage site name material? demand expected_shortage shortage_probability fill_rate?", rows
    )


def explanation_sheets(words: Wording, explanation: Explanation) -> list[OutputSheet]:
    """What each road, stretch and base is worth to the plan."""
    roads = {road.id: road for road in words.instance.roads}
    links = [stretch(words, risk, roads) for risk in explanation.roads]
    risks = [
        {"road": link.risk.id, "name": roads[link.risk.id].name, "length": link.length, **fields(link.risk)}
        for link in links
    ]
    risks += [{"path": path.id, **fields(path)} for path in explanation.paths]
    worth = [{"base": base.id, "name": words.own_name("bases", base.id), **dict(base)} for base in explanation.bases]
    return [
        sheet("road_risk", f"road name? path failure_probability saving {INTERVAL} length? roads?", risks),
        sheet("base_worth", "base name? opening_stage extra_cost_without extra_cost_later capacity_value", worth),
    ]


def delay_sheets(delays: Sequence[DelayCost]) -> list[OutputSheet]:
    """Cost against delay, if it was priced."""
    return [sheet("delay", "delay mean_cost overstock fill_rate", map(fields, delays))] if delays else []


def reading_sheets(words: Wording, result: Result | Evaluation | Study) -> Iterator[OutputSheet]:
    """What was read, and what a closure history gave: a row for each road, then one for each season and road."""
    read = what_was_read(words.instance, result)
    yield item_sheet("what_was_read", read.lines)
    if read.history:
        rows: list[Row] = [
            {**dict(road), "probability": None, "failure_probability": road.probability}
            | {"own_probability": road.road in read.own_probability, "own_duration": road.road in read.own_duration}
            for road in read.history
        ]
        shares = {condition.id: condition.probability for condition in read.conditions}
        rows += [
            {"road": road.road, "condition": season, "probability": shares[season], "failure_probability": chance}
            for road in read.history
            for season, chance in road.seasons.items()
        ]
        columns = "failure_probability reports closures mean_days longest_days own_probability? own_duration?"
        yield sheet("derived_risks", f"road condition? probability? {columns}", rows)
