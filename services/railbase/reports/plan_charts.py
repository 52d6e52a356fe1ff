"""The charts of one plan."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from railbase.reports.charts import BLUE, INK, ORANGE, RED, TEAL, Chart, chart
from railbase.reports.figures import amount
from railbase.reports.wording import Wording, safe, shorten
from railbase.result import Costs, StageResult, TracePoint

_COSTS = {"build": ORANGE, "operating": "#8fb3d9", "transport": TEAL, "shortage": RED}
_MOST_TICKS = 10
_AXIS_LETTERS = 60


def costs_by_stage(words: Wording, stages: Sequence[StageResult]) -> Chart:
    def draw(axes: Axes) -> None:
        places, below = np.arange(len(stages)), np.zeros(len(stages))
        for kind, colour in _COSTS.items():
            costs = [getattr(stage.costs, kind) for stage in stages]
            axes.bar(places, costs, 0.62, below, color=colour)
            below = below + costs
        named = places[:: math.ceil(len(stages) / _MOST_TICKS)]
        names = [words.name("stages", stages[place].id) for place in named]
        room = _AXIS_LETTERS // len(named) // (1 if "".join(names).isascii() else 2)
        if max(map(len, names)) > room:
            names = [stages[place].id for place in named]
        axes.set_xticks(named, [shorten(safe(name), room) for name in names])
        axes.set(xlim=(-0.6, len(stages) - 0.4), ylim=(0, 1.05 * below.max() or 1))

    legend = [(colour, words(f"cost_{kind}")) for kind, colour in _COSTS.items()]
    return chart(words.titled("costs_by_stage", "currency"), draw, legend)


def costs_by_kind(words: Wording, costs: Costs) -> Chart:
    def draw(axes: Axes) -> None:
        values = [getattr(costs, kind) for kind in _COSTS]
        bars = axes.bar([words(f"cost_{kind}") for kind in _COSTS], values, 0.62, color=list(_COSTS.values()))
        axes.bar_label(bars, [amount(value) for value in values], padding=3, color=INK)
        axes.set_ylim(0, 1.12 * max(values) or 1)

    return chart(words.titled("mean_cost", "currency"), draw, [])


def bounds(words: Wording, trace: Sequence[TracePoint]) -> Chart | None:
    points = list({point.iteration: point for point in trace}.values())
    iterations = [point.iteration for point in points]
    lower, upper = (
        np.array([getattr(point, side) for point in points], float) for side in ("lower_bound", "upper_bound")
    )
    known = np.concatenate([lower, upper])
    known = known[~np.isnan(known)]
    if not len(known):
        return None
    # The first bounds can be so loose that the closing of the gap would not show on a scale that holds them.
    last = np.array([lower[-1], upper[-1]])
    shown = known[(known >= 0.5 * np.nanmin(last)) & (known <= 1.5 * np.nanmax(last))]
    margin = 0.08 * np.ptp(shown) or 0.01 * shown.max() or 1

    def draw(axes: Axes) -> None:
        marker = "o" if len(points) <= 40 else ""
        axes.fill_between(iterations, lower, upper, color=BLUE, alpha=0.09, linewidth=0)
        axes.plot(iterations, upper, color=ORANGE, marker=marker, markersize=6)
        axes.plot(iterations, lower, color=BLUE, marker=marker)
        axes.set_ylim(max(0, shown.min() - margin), shown.max() + margin)
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, min_n_ticks=1))

    legend = [(ORANGE, words("upper_bound")), (BLUE, words("lower_bound"))]
    note = words("bounds_note") + (words("space") + words("bounds_cut") if len(shown) < len(known) else "")
    return chart(words.titled("bounds", "currency"), draw, legend, words("iteration"), note)
