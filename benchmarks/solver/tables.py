"""The benchmark's records as Markdown tables."""

import statistics
from collections.abc import Callable, Iterable, Iterator

from benchmarks.solver.records import MAIN, Measurement, TableRow

_SEARCH = ("master", "worst_case", "proof", "model_building")


def _shown(value: float | None, style: str) -> str:
    return "" if value is None else format(value, style)


def _split(run: Measurement, kinds: Iterable[str]) -> str:
    return " / ".join(f"{run.timings.get(kind, 0):.2f}" for kind in kinds)


def _excess(row: TableRow, seconds: float) -> str:
    cost, best = row.main.bounds_at(seconds).upper_bound, row.best_known
    return f"{max(0.0, cost / best - 1):.2%}" if cost and best else "no plan"


def _against(row: TableRow, label: str, text: Callable[[Measurement, Measurement], str]) -> str:
    return text(row.main, row.runs[label]) if label in row.runs else ""


_COLUMNS: dict[str, Callable[[TableRow], str]] = {
    "Instance": lambda row: row.heading.name,
    "Seconds": lambda row: f"{row.main.seconds:.2f}",
    "Gap": lambda row: "optimal" if row.main.termination == "optimal" else _shown(row.main.gap, ".2%"),
    "Iterations": lambda row: _shown(row.main.iterations, "d"),
    "MB": lambda row: f"{row.main.megabytes:.0f}",
    "Master / search / proof / building": lambda row: _split(row.main, _SEARCH),
    "Scenarios / validation": lambda row: _split(row.main, ("scenarios", "validation")),
    "Both bounds at": lambda row: _shown(row.main.seconds_to(), ".2f"),
    "Gap of 1% at": lambda row: _shown(row.main.seconds_to(0.01), ".2f"),
    "Gap at 60 s": lambda row: _shown(row.main.bounds_at(60).gap, ".2%") if row.main.seconds > 60 else "",
    "Excess at 5 s": lambda row: _excess(row, 5),
    "Limit kept": lambda row: f"{'yes' if row.main.kept_limit else 'NO'}, {row.main.time_limit:g} s",
    "Published seconds": lambda row: _shown(row.heading.published_seconds, ".2f"),
    "Validation's error": lambda row: _shown(row.main.validation_error, "+.2%"),
    "Seconds to cancel": lambda row: _shown(row.main.cancel_delay, ".2f") or "ended first",
    "Runners-up proven": lambda row: f"{row.main.runners_up.count('optimal')} of {len(row.main.runners_up)}",
    "Times one solve": lambda row: _against(row, "one solve", lambda five, one: f"{five.seconds / one.seconds:.1f}"),
    "Same result": lambda row: _against(
        row, "one thread", lambda two, one: "yes" if two.digest == one.digest else "NO"
    ),
    "Growth per iteration": lambda row: _against(
        row, "a tenth", lambda many, few: f"{many.iteration_seconds / few.iteration_seconds:.1f}x"
    ),
    "Growth in memory": lambda row: _against(
        row, "a tenth", lambda many, few: f"{many.megabytes / few.megabytes:.2f}x"
    ),
}
_USUAL = ("Iterations", "Both bounds at", "Gap of 1% at", "Master / search / proof / building", "MB")
_SAMPLED = ("Gap of 1% at", "Gap at 60 s", "Validation's error", "Scenarios / validation", "Limit kept", "MB")
_COLUMNS_OF = {
    "hard": ("Excess at 5 s", "Limit kept", "Published seconds"),
    "sampled": _SAMPLED,
    "rerouted": _SAMPLED,
    "full": _SAMPLED,
    "scaling": ("Iterations", "Growth per iteration", "Growth in memory"),
    "threads": ("Same result",),
    "runners-up": ("Runners-up proven", "Times one solve"),
    "cancel": ("Seconds to cancel",),
}
_LESS_WORK = ("a tenth", "one solve")  # baselines that solve something smaller, and so are not raced


def tables(rows: list[TableRow]) -> Iterator[str]:
    """The lines of every table. A row whose baselines alone have been measured is left out."""
    by_table: dict[str, list[TableRow]] = {}
    for row in rows:
        if MAIN in row.runs:
            by_table.setdefault(row.heading.table, []).append(row)
    for title, members in by_table.items():
        columns = ["Instance", "Seconds", "Gap", *_COLUMNS_OF.get(members[0].heading.suite, _USUAL)]
        baselines = sorted({label for row in members for label in row.baselines})
        yield f"\n### {title}\n"
        yield _line(columns + baselines)
        yield _line(["---"] * len(columns + baselines))
        for row in members:
            yield _line([_COLUMNS[name](row) for name in columns] + [_baseline(row, label) for label in baselines])
        yield from (_summary(members, label) for label in baselines if label not in _LESS_WORK)


def _baseline(row: TableRow, label: str) -> str:
    if (run := row.baselines.get(label)) is None:
        return ""
    text = f"{run.seconds:.2f} s"
    if label not in _LESS_WORK:
        text += f", {run.seconds / row.main.seconds:.1f}x"
    if run.iterations is not None:
        text += f", {run.iterations} iterations"
    if run.termination != "optimal":
        text += ", cut off" + ("" if run.gap is None else f" at gap {run.gap:.2%}")
    return text


def _summary(rows: list[TableRow], label: str) -> str:
    ours, theirs = zip(*((row.main, row.baselines[label]) for row in rows if label in row.baselines), strict=True)
    ratios = [other.seconds / own.seconds for own, other in zip(ours, theirs, strict=True)]
    own_total, other_total = (
        f"{sum(run.seconds for run in runs):.1f} s ({sum(run.termination == 'optimal' for run in runs)} optimal)"
        for runs in (ours, theirs)
    )
    return (
        f"\nAgainst {label}: geometric mean {statistics.geometric_mean(ratios):.1f}x of {len(ratios)}, "
        f"least {min(ratios):.1f}x, in total {own_total} against {other_total}."
    )


def _line(cells: list[str]) -> str:
    return f"| {' | '.join(cells)} |"
