"""A study's charts: the paper's Figures 2 to 5, for the user's instance."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle

from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from railbase.analysis.results import Study, StudyPlan
from railbase.reports.charts import BLUE, ORANGE, RED, TEAL, Chart, chart
from railbase.reports.figures import amount, percent
from railbase.reports.wording import Wording

_OTHER_PLANS = ("#8a63b8", "#b08b2e", "#5fa8d3", "#7d8b94", "#c76b98", "#6a9a3b")
_SURGES = (BLUE, TEAL, ORANGE)


@dataclass(frozen=True)
class _Line:
    """The models and budgets that led to one and the same plan."""

    plans: list[StudyPlan]
    name: str
    colour: str
    recommended: bool


def plan_name(words: Wording, plan: StudyPlan) -> str:
    return words("robust_at", theta=amount(plan.theta)) if plan.model == "robust" else words(plan.model)


def paper_figures(words: Wording, study: Study) -> dict[int, Chart]:
    """By their numbers in the paper. With a single surge there is no Figure 5."""
    lines, count = _lines(words, study), len(study.surges)
    low = min(len(_SURGES), (count + 1) // 2)
    high = min(len(_SURGES), count - low)
    figures = {2: _calm_costs(words, lines), 3: _disruptions(words, lines), 4: _by_theta(words, study, 4, range(low))}
    return figures | ({5: _by_theta(words, study, 5, range(count - high, count))} if high else {})


def _lines(words: Wording, study: Study) -> list[_Line]:
    alike: dict[frozenset[tuple[str, str]], list[StudyPlan]] = {}
    for plan in study.plans:
        alike.setdefault(frozenset(plan.plan.items()), []).append(plan)
    lines, others = [], cycle(_OTHER_PLANS)
    for plans in alike.values():
        names = [words(plan.model) for plan in plans if plan.model != "robust"]
        if thetas := [amount(plan.theta) for plan in plans if plan.model == "robust"]:
            names.append(words("robust_at", theta=words("comma").join(thetas)))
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

    note = words("same_plans") if any(len(line.plans) > 1 for line in lines) else ""
    legend = [(line.colour, line.name) for line in lines]
    return chart(words.titled("figure_2", "currency"), draw, legend, words("surge"), note)


def _disruptions(words: Wording, lines: Sequence[_Line]) -> Chart:
    """As in the paper, one robust plan stands for all: more lines could not be told apart."""
    shown = [line for line in lines if line.recommended or line.plans[0].model != "robust"]

    def draw(axes: Axes) -> None:
        for line in shown:
            costs = line.plans[0].sample_costs
            axes.plot(range(1, len(costs) + 1), costs, color=line.colour, linewidth=2.2 if line.recommended else 1.2)

    def named(line: _Line) -> str:
        return words("varies", plan=line.name, variation=f"{line.plans[0].disruption.coefficient_of_variation:.2f}")

    title = words.titled("figure_3", "currency", count=len(shown[0].plans[0].sample_costs))
    return chart(title, draw, [(line.colour, named(line)) for line in shown], words("disruption"), words("varies_note"))


def _by_theta(words: Wording, study: Study, number: int, surges: range) -> Chart:
    plans = [(plan.theta, plan.surges) for plan in study.plans if plan.theta is not None]
    coloured = list(zip(_SURGES, surges, strict=False))

    def draw(axes: Axes) -> None:
        axes.axvline(study.recommendation.theta, color="#aab6bd", linestyle=(0, (3, 3)), linewidth=1)
        for colour, surge in coloured:
            axes.plot([theta for theta, _ in plans], [at[surge].mean_cost for _, at in plans], color=colour, marker="o")

    legend = [(colour, words("surge_at", surge=percent(plans[0][1][surge].surge))) for colour, surge in coloured]
    return chart(words.titled(f"figure_{number}", "currency"), draw, legend, words("theta_axis"), words("theta_note"))
