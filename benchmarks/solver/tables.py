"""The benchmark's records as Markdown tables and a plot."""

import itertools
import math
import statistics
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.solver.measure import HIGHS_FORMS

Row = dict[str, Any]  # suite, name, and `runs` by method
_WORK = ("master", "worst_case", "proof", "model_building")


def tables(rows: list[Row]) -> Iterator[str]:
    for suite, group in itertools.groupby(rows, key=lambda row: row["suite"]):
        members = list(group)
        baselines = [_baselines(row) for row in members]
        yield f"\n### {suite}\n"
        header = ["Instance", "Seconds", "Master / search / proof / building", "Iterations", "Gap", "Both bounds at"]
        header += ["MB", *baselines[0]]
        yield _line(header)
        yield _line(["---"] * len(header))
        for row, others in zip(members, baselines, strict=True):
            run = row["runs"]["ccg"]
            split = " / ".join(f"{run['timings'].get(work, 0):.2f}" for work in _WORK)
            first = next(step["seconds"] for step in run["trace"] if step["gap"] is not None)
            cells = [row["name"], f"{run['seconds']:.2f}", split, str(run["iterations"]), f"{run['gap']:.2%}"]
            cells += [f"{first:.2f} s", f"{run['megabytes']:.0f}", *(_against(run, other) for other in others.values())]
            yield _line(cells)
        if suite == "scaling":
            yield from map(_growth, members[::2], members[1::2])
        ours = [row["runs"]["ccg"]["seconds"] for row in members]
        for method in baselines[0]:
            theirs = [others[method]["seconds"] for others in baselines]
            ratios = [slow / fast for slow, fast in zip(theirs, ours, strict=True)]
            yield (
                f"\nAgainst {method}: geometric mean {statistics.geometric_mean(ratios):.1f}x, "
                f"least {min(ratios):.1f}x, in total {sum(ours):.1f} s against {sum(theirs):.1f} s."
            )


def disagreements(rows: list[Row]) -> Iterator[str]:
    """The instances on which two methods ended optimal at different costs."""
    for row in rows:
        costs = [run["objective"] for run in row["runs"].values() if run["termination"] == "optimal"]
        if costs and not math.isclose(min(costs), max(costs), rel_tol=2e-4):
            yield f"{row['suite']}, {row['name']}: {costs}"


def plot(rows: list[Row], file: Path) -> None:
    """The bounds over time on the first instance of each robust suite."""
    from matplotlib.figure import Figure

    firsts = {row["suite"]: row for row in reversed(rows)}
    shown = [firsts[suite] for suite in ("case", "medium", "large", "huge") if suite in firsts] or rows[:1]
    figure = Figure(figsize=(3.2 * len(shown), 3), layout="constrained")
    for row, axes in zip(shown, figure.subplots(1, len(shown), squeeze=False)[0], strict=True):
        best = row["runs"]["ccg"]["objective"]
        traces = {method: run["trace"] for method, run in row["runs"].items() if run.get("trace")}
        for colour, (method, trace) in enumerate(traces.items()):
            for bound, label in (("upper_bound", method), ("lower_bound", None)):
                points = [(step["seconds"], 100 * (step[bound] / best - 1)) for step in trace if step[bound]]
                axes.step(*zip(*points, strict=True), ".-", where="post", color=f"C{colour}", label=label)
        axes.set(title=f"{row['suite']}: {row['name']}", xscale="log", xlabel="seconds", ylim=(-15, 15))
        axes.grid(alpha=0.3)
        axes.legend(fontsize="small")
    figure.supylabel("bounds, % from the best plan", fontsize="medium")
    figure.savefig(file, dpi=90)


def _baselines(row: Row) -> dict[str, dict[str, Any]]:
    """The runs to compare with. Of HiGHS's two forms, the faster one stands for it."""
    runs = {method: run for method, run in row["runs"].items() if method not in ("ccg", *HIGHS_FORMS)}
    if forms := [run for method, run in row["runs"].items() if method in HIGHS_FORMS]:
        runs["HiGHS"] = min(forms, key=lambda run: run["seconds"])
    return runs


def _growth(few: Row, many: Row) -> str:
    small, large = few["runs"]["ccg"], many["runs"]["ccg"]
    pace = (large["seconds"] / large["iterations"]) / (small["seconds"] / small["iterations"])
    memory = large["megabytes"] / small["megabytes"]
    return f"\n{many['name']}: {pace:.1f}x the time per iteration of a tenth as many, and {memory:.2f}x the memory."


def _against(ours: dict[str, Any], theirs: dict[str, Any]) -> str:
    text = f"{theirs['seconds']:.2f} s, {theirs['seconds'] / ours['seconds']:.1f}x"
    if "iterations" in theirs:
        text += f", {theirs['iterations']} iterations"
    if theirs["termination"] != "optimal":
        text += ", cut off" + ("" if theirs["gap"] is None else f" at gap {theirs['gap']:.1%}")
    return text


def _line(cells: list[str]) -> str:
    return f"| {' | '.join(cells)} |"
