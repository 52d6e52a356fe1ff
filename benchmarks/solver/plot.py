"""The bounds over time, as a picture."""

from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.solver.records import MAIN, TableRow

_SUITES = ("case", "medium", "large", "huge", "sampled", "rerouted", "full")
_PANELS = 4


def plot(rows: list[TableRow], file: Path) -> None:
    """Draw the first instance of up to four suites that solve the robust model, or else the first of all."""
    measured = [row for row in rows if MAIN in row.runs and row.main.objective]
    firsts = {row.heading.suite: row for row in reversed(measured)}
    shown = [firsts[suite] for suite in _SUITES if suite in firsts][:_PANELS] or measured[:1]
    if not shown:
        return
    figure = Figure(figsize=(3.2 * len(shown), 3), layout="constrained")
    for row, axes in zip(shown, figure.subplots(1, len(shown), squeeze=False)[0], strict=True):
        best = row.main.objective or 1.0
        for colour, (label, run) in enumerate(item for item in row.runs.items() if item[1].trace):
            for bound, legend in (("upper_bound", label), ("lower_bound", None)):
                points = [point for point in run.trace if getattr(point, bound)]
                offsets = [100 * (getattr(point, bound) / best - 1) for point in points]
                seconds = [point.seconds for point in points]
                axes.step(seconds, offsets, ".-", where="post", color=f"C{colour}", label=legend)
        axes.set(title=row.heading.name, xscale="log", xlabel="seconds", ylim=(-15, 15))
        axes.set_xlim(min(0.05, row.main.seconds / 20), None)  # over a decade, so that only powers of ten are labelled
        axes.grid(alpha=0.3)
        axes.legend(fontsize="small")
    figure.supylabel("bounds, % from the best plan", fontsize="medium")
    figure.savefig(file, dpi=90)
