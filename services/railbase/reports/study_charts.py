"""A study's charts: the paper's Figures 2 to 5 for the user's instance, and the frontier."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from railbase.analysis.results import Study, StudyPlan
from railbase.i18n import _
from railbase.reports.charts import BLUE, MUTED, ORANGE, RED, TEAL, Chart, chart
from railbase.reports.decision import model_name
from railbase.reports.figures import amount, percent
from railbase.reports.wording import Wording, commas

_OTHER_PLANS = ("#8a63b8", "#b08b2e", "#5fa8d3", "#7d8b94", "#c76b98", "#6a9a3b")
_SURGES = (BLUE, TEAL, ORANGE)


@dataclass(frozen=True)
class _Line:
    """The models and budgets that led to one and the same plan."""

    plans: list[StudyPlan]
    name: str
    colour: str
    recommended: bool


def frontier(words: Wording, study: Study) -> Chart | None:
    """Cost against fill rate. No line joins the points, since no plan is known to lie between two of them."""
    if not study.frontier:
        return None
    kinds = [(False, TEAL, _("A plan that some penalty makes best")), (True, MUTED, _("Another plan does better"))]
    groups = [(colour, name, [p for p in study.frontier if p.dominated is kind]) for kind, colour, name in kinds]

    def draw(axes: Axes) -> None:
        for colour, _name, points in reversed(groups):
            axes.plot([p.fill_rate for p in points], [p.cost for p in points], "o", color=colour, markersize=7)
        if study.highest_fill_rate is not None:
            axes.axvline(study.highest_fill_rate, color=ORANGE, linestyle=(0, (3, 3)), linewidth=1.2)
        axes.xaxis.set_major_locator(MaxNLocator(5))
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        axes.margins(0.06)
        axes.set_xlim(max(axes.get_xlim()[0], -0.03), min(axes.get_xlim()[1], 1.03))
        axes.set_xticks(
            [tick for tick in axes.get_xticks() if axes.get_xlim()[0] <= tick <= min(1, axes.get_xlim()[1])]
        )

    legend = [(colour, name) for colour, name, points in groups if points]
    if study.highest_fill_rate is not None:
        legend.append((ORANGE, _("The most that any plan can meet")))
    return chart(words.with_unit(_("Cost without penalties"), "currency"), draw, legend, _("Demand met"))


def paper_figures(words: Wording, study: Study) -> dict[int, Chart]:
    """By their numbers in the paper. With a single surge there is no Figure 5, and with no theta no Figure 4."""
    lines, count = _lines(study), len(study.surges)
    low = min(len(_SURGES), (count + 1) // 2)
    high = min(len(_SURGES), count - low)
    figures = {2: _calm_costs(words, lines), 3: _disruptions(words, lines)}
    if any(plan.model == "robust" for plan in study.plans):
        figures[4] = _by_theta(words, study, _("Mean cost against θ, for low surges"), range(low))
        if high:
            figures[5] = _by_theta(words, study, _("Mean cost against θ, for high surges"), range(count - high, count))
    return figures


def _lines(study: Study) -> list[_Line]:
    alike: dict[str, list[StudyPlan]] = {}
    for plan in study.plans:
        alike.setdefault(plan.decisions().model_dump_json(), []).append(plan)
    lines, others = [], cycle(_OTHER_PLANS)
    for plans in alike.values():
        names = [model_name(plan.model) for plan in plans if plan.model != "robust"]
        if thetas := [amount(plan.theta) for plan in plans if plan.model == "robust"]:
            names.append(model_name("robust", commas(thetas)))
        recommended = any(plan.key == study.recommendation.key for plan in plans)
        colour = TEAL if recommended else {"deterministic": RED, "stochastic": BLUE}.get(plans[0].model) or next(others)
        lines.append(_Line(plans, " / ".join(names), colour, recommended))
    return lines


def _calm_costs(words: Wording, lines: Sequence[_Line]) -> Chart:
    def draw(axes: Axes) -> None:
        for line in lines:
            surges = line.plans[0].surges
            x, y = [surge.surge for surge in surges], [surge.calm_cost for surge in surges]
            axes.plot(x, y, color=line.colour, marker="o", markersize=3, linewidth=2.8 if line.recommended else 1.5)
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        axes.margins(x=0.04)

    note = _("Plans that are the same share a line.") if any(len(line.plans) > 1 for line in lines) else ""
    legend = [(line.colour, line.name) for line in lines]
    title = words.with_unit(_("Cost as demand rises, with every road open"), "currency")
    return chart(title, draw, legend, _("Surge: share of the deviation by which demand rises"), note)


def _disruptions(words: Wording, lines: Sequence[_Line]) -> Chart:
    """As in the paper, one robust plan stands for all: more lines could not be told apart."""
    shown = [line for line in lines if line.recommended or line.plans[0].model != "robust"]

    def draw(axes: Axes) -> None:
        for line in shown:
            costs = line.plans[0].sample_costs
            axes.plot(range(1, len(costs) + 1), costs, color=line.colour, linewidth=2.2 if line.recommended else 1.2)

    def named(line: _Line) -> str:
        variation = f"{line.plans[0].disruption.coefficient_of_variation:.2f}"
        return _("{plan} (CV {variation})").format(plan=line.name, variation=variation)

    count = len(shown[0].plans[0].sample_costs)
    title = words.with_unit(_("Cost in {count} random disruptions, at forecast demand").format(count=count), "currency")
    note = _("CV is the coefficient of variation over all the draws: the lower, the steadier the cost.")
    return chart(title, draw, [(line.colour, named(line)) for line in shown], _("Disruption"), note)


def _by_theta(words: Wording, study: Study, title: str, surges: range) -> Chart:
    plans = [(plan.theta, plan.surges) for plan in study.plans if plan.theta is not None]
    coloured = list(zip(_SURGES, surges, strict=False))

    def draw(axes: Axes) -> None:
        axes.axvline(study.recommendation.theta, color="#aab6bd", linestyle=(0, (3, 3)), linewidth=1)
        for colour, surge in coloured:
            costs = [at[surge].mean_cost for _theta, at in plans]
            axes.plot([theta for theta, _at in plans], costs, color=colour, marker="o")

    legend = [(colour, _("Surge {surge}").format(surge=percent(plans[0][1][at].surge))) for colour, at in coloured]
    x_label, note = _("θ (0 is the stochastic plan)"), _("The dashed line marks the recommended θ.")
    return chart(words.with_unit(title, "currency"), draw, legend, x_label, note)
