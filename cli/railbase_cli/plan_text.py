"""A solve's result for people at a terminal."""

from railbase.instance import Instance
from railbase.options import SolveOptions
from railbase.reports.decision import Decision, solve_decision
from railbase.reports.figures import amount, column, percent
from railbase.reports.wording import Wording
from railbase.result import Costs, Result
from railbase_cli.terminal import say, show, table, warn

_STYLES = {"proven": "green", "caution": "yellow", "neutral": ""}
_SHOWN_SITES = 5


def show_decision(instance: Instance, decision: Decision) -> None:
    if instance.name:
        say(instance.name, "dim")
    say(decision.action, "bold")
    say(decision.cost)
    say(f"{decision.verdict}. {' '.join(decision.sureness)}", _STYLES[decision.tone])


def show_plan(instance: Instance, options: SolveOptions, result: Result) -> None:
    words = Wording(instance, "en")
    show_decision(instance, solve_decision(words, options, result))
    if result.plan:
        say()
        _show_bases(words, options, result)
    say()
    _show_costs(result)
    _show_shortages(words, result)
    say()
    bounds = f"Lower bound {amount(result.lower_bound)}, upper bound {amount(result.upper_bound)}"
    say(f"{bounds}, {words('iterations', count=result.iterations)}, {result.solve_seconds:.1f} s.", "dim")
    warn(result.warnings)


def _show_bases(words: Wording, options: SolveOptions, result: Result) -> None:
    bases = {base.id: base for base in words.instance.bases}
    peaks = dict.fromkeys(result.plan, 0.0)
    for use in (use for stage in result.stages for use in stage.bases):
        peaks[use.id] = max(peaks[use.id], use.peak_throughput)
    rows = []
    for id, stage in result.plan.items():
        base, standing = bases[id], bases[id].existing or id in options.built
        capacity = words("unlimited") if base.capacity is None else amount(base.capacity)
        opens, cost = (words("standing"), None) if standing else (words.label("stages", stage), base.build_cost)
        rows.append([words.label("bases", id), opens, amount(cost), capacity, amount(peaks[id])])
    show(table(["Base", "Opens", "Build cost", "Capacity", "Peak load"], rows, left=2))


def _show_costs(result: Result) -> None:
    write = column([result.objective])

    def row(name: str, costs: Costs) -> list[str]:
        parts = list(costs.model_dump().values())
        return [name, *map(write, parts), write(sum(parts))]

    headers = ["Stage", *(kind.capitalize() for kind in Costs.model_fields), "Total"]
    show(table(headers, [row(stage.id, stage.costs) for stage in result.stages], total=row("Total", result.costs)))


def _show_shortages(words: Wording, result: Result) -> None:
    worst: dict[str, tuple[float, str]] = {}
    for stage in result.stages:
        for site in stage.sites:
            if site.shortage_probability > worst.get(site.id, (0.0,))[0]:
                worst[site.id] = site.shortage_probability, stage.id
    if worst:
        ranked = sorted(worst.items(), key=lambda item: -item[1][0])
        shown = [
            f"{words.name('sites', site)} ({percent(chance)} in {words.name('stages', stage)})"
            for site, (chance, stage) in ranked[:_SHOWN_SITES]
        ]
        say()
        say(f"Most likely to run short, in the scenarios planned on: {words.series(shown, len(ranked))}.")
