"""The sheets that show a solve, an evaluation or a study."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from railbase.analysis.results import Evaluation, Study
from railbase.errors import Fault
from railbase.formats.spreadsheets.grid import Page
from railbase.formats.spreadsheets.text import written_name
from railbase.formats.spreadsheets.vocabulary import OUTPUT_SHEETS, UNLIMITED, YES, Language, spelt
from railbase.instance.schema import Instance
from railbase.options import SolveOptions
from railbase.reports.workbook_words import EDIT_NOTE, FLOWS_NOTE, HEADINGS
from railbase.result import Costs, Result, TracePoint

# A workbook is made within a request, at some 5,000 rows a second.
_MOST_FLOWS = 20_000
_LONGEST_CELL = 5_000
_COSTS = "build operating transport shortage total"
_INTERVAL = "interval_low interval_high"
_SPREAD = f"mean_cost {_INTERVAL} coefficient_of_variation percentile_95 cvar_95 shortage_probability fill_rate"

Row = Mapping[str, Any]


def _fields(model: Any) -> dict[str, Any]:
    fields = dict(model)
    if interval := fields.get("confidence_interval"):
        fields["interval_low"], fields["interval_high"] = interval
    if isinstance(model, Costs):
        fields["total"] = sum(fields.values())
    return fields


def _shown(value: Any) -> Any:
    if isinstance(value, list):
        value = "; ".join(map(str, value)) or None
    if isinstance(value, str):
        return written_name(value if len(value) <= _LONGEST_CELL else value[:_LONGEST_CELL] + "…")
    return value


class Pages:
    """Columns are named by their keys in HEADINGS, parted by spaces."""

    def __init__(self, instance: Instance, language: Language) -> None:
        self._instance = instance
        self._language = language
        self._chinese = language == "zh"
        self._bases = {base.id: base for base in instance.bases}
        self._site_names = {site.id: site.name for site in instance.sites}

    def of_solve(self, options: SolveOptions, result: Result, trace: Sequence[TracePoint]) -> list[Page]:
        flows, shown = self._flows(options, result)
        facts = self._facts("model termination objective lower_bound upper_bound gap solve_seconds", _fields(result))
        if result.model == "robust" and options.theta is not None:
            facts.insert(1, ("theta", options.theta))
        if result.validation:
            facts += self._facts(f"mean_cost {_INTERVAL} draws", _fields(result.validation))
        facts.append(("note", FLOWS_NOTE[self._chinese].format(shown=shown, all=len(result.scenarios))))
        costs = [{"stage": stage.id, **_fields(stage.costs)} for stage in result.stages]
        total = {"stage": HEADINGS["total"][self._chinese], **_fields(result.costs)}
        use = [{"stage": stage.id, "base": base.id, **dict(base)} for stage in result.stages for base in stage.bases]
        scenarios = [{"scenario": scenario.id, **dict(scenario)} for scenario in result.scenarios]
        cost_page = self._page("costs", f"stage {_COSTS}", [*costs, total])
        cost_page.rows[-1][0] = total["stage"]
        return [
            self._summary(facts, result.warnings),
            self._plan(result.plan, options.built),
            cost_page,
            flows,
            self._shortages(result.stages, "demand expected_shortage shortage_probability"),
            self._page("base_use", "stage base throughput peak_throughput utilisation", use),
            self._page("planned_on", "scenario probability closed_roads closed_paths", scenarios),
            self._page("trace", "iteration lower_bound upper_bound gap seconds", map(dict, trace)),
        ]

    def of_evaluation(self, evaluation: Evaluation, built: Sequence[str]) -> list[Page]:
        pages = [
            self._summary(self._facts(f"{_SPREAD} upper_bound draws seed", _fields(evaluation)), evaluation.warnings),
            self._plan(evaluation.plan, built),
            self._page("costs", _COSTS, [_fields(evaluation.costs)]),
            self._shortages(evaluation.stages, "demand expected_shortage shortage_probability fill_rate"),
        ]
        if why := evaluation.explanation:
            risks = [{"road": one.id, **_fields(one)} for one in why.roads]
            risks += [{"path": one.id, **_fields(one)} for one in why.paths]
            worth = [{"base": base.id, **dict(base)} for base in why.bases]
            pages += [
                self._page("road_risk", f"road path failure_probability saving {_INTERVAL}", risks),
                self._page(
                    "base_worth", "base opening_stage extra_cost_without extra_cost_later capacity_value", worth
                ),
            ]
        return pages

    def of_study(self, study: Study) -> list[Page]:
        facts = [
            ("recommended_theta", study.recommendation.theta),
            ("rule", study.recommendation.rule),
            ("value_of_planning", study.value_of_planning_for_disruption.amount),
            *self._facts("draws seed", dict(study)),
        ]
        plans = [
            {
                **dict(plan),
                **_fields(plan.disruption),
                "price_of_robustness": plan.price_of_robustness and plan.price_of_robustness.amount,
            }
            for plan in study.plans
        ]
        openings = [
            {"key": plan.key, "base": base, "name": self._bases[base].name, "opening_stage": stage}
            for plan in study.plans
            for base, stage in plan.plan.items()
        ]
        surges = [{"key": plan.key, **_fields(surge)} for plan in study.plans for surge in plan.surges]
        return [
            self._summary(facts, study.warnings),
            self._page("comparison", f"key termination objective gap {_SPREAD} price_of_robustness max_regret", plans),
            self._page("plan", "key base name opening_stage", openings),
            self._page("costs", f"key {_COSTS}", [{"key": plan.key, **_fields(plan.costs)} for plan in study.plans]),
            self._page("surges", f"key surge calm_cost mean_cost {_INTERVAL} shortage_probability regret", surges),
        ]

    def _page(self, sheet: str, columns: str, rows: Iterable[Row]) -> Page:
        keys = columns.split()
        return Page(
            spelt(sheet, OUTPUT_SHEETS, self._language),
            [str(HEADINGS[key][self._chinese]) for key in keys],
            [[_shown(row.get(key)) for key in keys] for row in rows],
            {column: style for column, key in enumerate(keys) if (style := HEADINGS[key][2])},
        )

    @staticmethod
    def _facts(columns: str, fields: Row) -> list[tuple[str, Any]]:
        return [(key, fields[key]) for key in columns.split() if fields[key] is not None]

    def _summary(self, facts: list[tuple[str, Any]], warnings: list[Fault]) -> Page:
        facts = [("instance", self._instance.name), *facts, ("note", EDIT_NOTE[self._chinese])]
        facts += [("warning", warning.message) for warning in warnings]
        rows = [{"item": HEADINGS[key][self._chinese], "value": value} for key, value in facts]
        return self._page("summary", "item value", rows)

    def _plan(self, plan: dict[str, str], built: Sequence[str]) -> Page:
        rows = []
        for name, stage in plan.items():
            base = self._bases[name]
            standing = base.existing or name in built
            rows.append(
                {
                    "base": name,
                    "name": base.name,
                    "opening_stage": stage,
                    "standing": YES[self._chinese] if standing else None,
                    "capacity": UNLIMITED[self._chinese] if base.capacity is None else base.capacity,
                    "build": 0.0 if standing else base.build_cost,
                    "operating_rate": base.operating_cost,
                }
            )
        return self._page("plan", "base name opening_stage standing capacity build operating_rate", rows)

    def _shortages(self, stages: Sequence[Any], columns: str) -> Page:
        rows = [
            {"stage": stage.id, "site": site.id, "name": self._site_names[site.id], **dict(site)}
            for stage in stages
            for site in stage.sites
        ]
        return self._page("shortages", f"stage site name {columns}", rows)

    def _flows(self, options: SolveOptions, result: Result) -> tuple[Page, int]:
        """The sheet, and how many scenarios it covers."""
        from railbase.planning.flows import flows  # Loads the compiled kernels, which a template does without.

        per_scenario = sum(len(stage.sites) + len(stage.open_bases) for stage in result.stages)
        likeliest = sorted(result.scenarios, key=lambda scenario: -scenario.probability)
        chosen = likeliest[: max(1, _MOST_FLOWS // per_scenario)]
        found = flows(self._instance, options, result.model_copy(update={"scenarios": chosen}))
        probability = {scenario.id: scenario.probability for scenario in chosen}
        rows = [{**dict(shipment), "probability": probability[shipment.scenario]} for shipment in found.shipments]
        columns = "stage scenario probability path hub base site quantity unit_cost cost"
        return self._page("flows", columns, rows), len(chosen)
