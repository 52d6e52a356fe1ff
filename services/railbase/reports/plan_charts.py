"""The charts of one plan."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from railbase.analysis.results import DelayCost
from railbase.i18n import _
from railbase.reports.charts import BLUE, INK, ORANGE, RED, TEAL, Chart, chart
from railbase.reports.figures import amount
from railbase.reports.wording import Wording, cost_kinds, safe, sentences, shorten
from railbase.result import Costs, StageResult, TracePoint

COST_COLOURS = {
    "build": ORANGE,
    "operating": "#8fb3d9",
    "purchase": "#7d8b94",
    "transport": TEAL,
    "holding": "#8a63b8",
    "overstock": "#d8b84a",
    "shortage": RED,
}
_MOST_TICKS = 10
_AXIS_LETTERS = 60


def costs_by_stage(words: Wording, stages: Sequence[StageResult]) -> Chart:
    """A stacked bar for each stage."""
    kinds = cost_kinds(stage.costs for stage in stages)

    def draw(axes: Axes) -> None:
        places, below = np.arange(len(stages)), np.zeros(len(stages))
        for kind in kinds:
            costs = [getattr(stage.costs, kind) for stage in stages]
            axes.bar(places, costs, 0.62, below, color=COST_COLOURS[kind])
            below = below + costs
        named = places[:: math.ceil(len(stages) / _MOST_TICKS)]
        names = [words.name("stages", stages[place].id) for place in named]
        room = _AXIS_LETTERS // len(named) // (1 if "".join(names).isascii() else 2)
        if max(map(len, names)) > room:
            names = [stages[place].id for place in named]
        axes.set_xticks(named, [shorten(safe(name), room) for name in names])
        axes.set(xlim=(-0.6, len(stages) - 0.4), ylim=(0, 1.05 * below.max() or 1))

    legend = [(COST_COLOURS[kind], name) for kind, name in kinds.items()]
    return chart(words.with_unit(_("Cost by stage"), "currency"), draw, legend)


def costs_by_kind(words: Wording, costs: Costs) -> Chart:
    """A bar for each kind of cost."""
    kinds = cost_kinds([costs])

    def draw(axes: Axes) -> None:
        values, size = [getattr(costs, kind) for kind in kinds], 11 if len(kinds) <= 4 else 8.5
        bars = axes.bar(list(kinds.values()), values, 0.62, color=[COST_COLOURS[kind] for kind in kinds])
        axes.bar_label(bars, [amount(value) for value in values], padding=3, color=INK, fontsize=size)
        axes.tick_params("x", labelsize=size)
        axes.set_ylim(0, 1.12 * max(values) or 1)

    return chart(words.with_unit(_("Mean cost"), "currency"), draw, [])


def cost_against_delay(words: Wording, delays: Sequence[DelayCost]) -> Chart | None:
    """The plan's cost as the work slips, with and without its overstock."""
    if not delays:
        return None
    lines = [(TEAL, _("Mean cost"), [point.mean_cost for point in delays])]
    if any(point.overstock for point in delays):
        lines.append((BLUE, _("Without overstock"), [point.mean_cost - point.overstock for point in delays]))

    def draw(axes: Axes) -> None:
        for colour, _name, costs in reversed(lines):
            axes.plot([point.delay for point in delays], costs, color=colour, marker="o")

    legend = [(colour, name) for colour, name, _costs in lines]
    title = words.with_unit(_("Cost against delay"), "currency")
    return chart(title, draw, legend, words.with_unit(_("Delay"), "time"))


def bounds(words: Wording, trace: Iterable[TracePoint]) -> Chart | None:
    """The lower and upper bound by iteration, or None if there are none."""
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

    legend = [(ORANGE, _("Upper bound")), (BLUE, _("Lower bound"))]
    note = sentences(
        _("The best plan's cost lies between the two lines, on the scenarios planned on."),
        _("Early bounds lie off the scale.") if len(shown) < len(known) else "",
    )
    return chart(words.with_unit(_("Bounds by iteration"), "currency"), draw, legend, _("Iteration"), note)
