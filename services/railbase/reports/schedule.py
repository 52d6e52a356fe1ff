"""A plan base by base and stage by stage: what opens, grows and closes, and the stock that it keeps."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from railbase.analysis.options import EvaluateOptions, StudyOptions
from railbase.analysis.results import Evaluation, FrontierPoint, StudyPlan
from railbase.instance.schema import Base, Instance, Stage
from railbase.options import SolveOptions
from railbase.result import Decisions, Result

RunOptions = SolveOptions | EvaluateOptions | StudyOptions


@dataclass(frozen=True)
class BaseInStage:
    """An open base in one stage. `size` is None at its smallest, and `build_cost` is what is paid as it starts."""

    stage: str
    event: Literal["standing", "opens", "grows"] | None
    size: str | None
    capacity: float | None
    build_cost: float
    operating_cost: float


@dataclass(frozen=True)
class StockLine:
    """One material at one base, by stage id: the quantity and, where known, the time units that it lasts."""

    material: str | None
    quantities: dict[str, float]
    covers: dict[str, float | None]

    @property
    def lasts(self) -> bool:
        """Whether it is known for any stage how long the stock lasts."""
        return any(self.covers.values())

    @property
    def fullest_stage(self) -> str:
        return max(self.quantities, key=self.quantities.__getitem__)


@dataclass(frozen=True)
class PlannedBase:
    """`open` has the stages in which it is open, by id and in order. `closes` is its first stage closed."""

    base: Base
    standing: bool
    opens: str
    closes: str | None
    open: dict[str, BaseInStage]
    stock: list[StockLine]

    @property
    def build_cost(self) -> float:
        """All that is paid to build and enlarge it, not discounted."""
        return sum(state.build_cost for state in self.open.values())

    @property
    def first_size(self) -> str | None:
        return self.open[self.opens].size if self.open else None

    @property
    def growth(self) -> list[BaseInStage]:
        return [state for state in self.open.values() if state.event == "grows"]

    @property
    def capacities(self) -> list[float | None]:
        """Each capacity that it has in turn."""
        return list(dict.fromkeys(state.capacity for state in self.open.values()))


def planned_stages(instance: Instance, options: RunOptions) -> list[Stage]:
    """The stages from `from_stage` on."""
    ids = [stage.id for stage in instance.stages]
    return instance.stages[ids.index(options.from_stage) if options.from_stage else 0 :]


def schedule(instance: Instance, options: RunOptions, decisions: Decisions) -> list[PlannedBase]:
    """The plan's bases: those that stand already, then the others as they open."""
    stages = [stage.id for stage in planned_stages(instance, options)]
    covers, bases = _covers(decisions), []
    for base in instance.bases:
        if base.id in decisions.plan and base.id not in options.closed:
            standing, closes = base.existing or base.id in options.built, decisions.closing.get(base.id)
            first = 0 if standing else _position(stages, decisions.plan[base.id])
            span = stages[first : _position(stages, closes) if closes else None]
            growth = {size: _position(span, stage) for size, stage in decisions.growth.get(base.id, {}).items()}
            states = _states(base, span, growth, standing, options.built_sizes.get(base.id))
            stock = [
                StockLine(material, held, {stage: covers.get((base.id, material, stage)) for stage in held})
                for material, held in _stock(instance, decisions, base.id).items()
            ]
            bases.append(PlannedBase(base, standing, stages[first], closes, {at.stage: at for at in states}, stock))
    return sorted(bases, key=lambda planned: (not planned.standing, stages.index(planned.opens)))


def by_material(held: float | dict[str, float]) -> list[tuple[str | None, float]]:
    """What a base holds in a stage, without the zeros. The material is None in an instance that has none."""
    pairs: Iterable[tuple[str | None, float]] = held.items() if isinstance(held, dict) else [(None, held)]
    return [(material, quantity) for material, quantity in pairs if quantity > 0]


def _covers(decisions: Decisions) -> dict[tuple[str, str | None, str], float | None]:
    """By base, material and stage: the time units that the stock lasts."""
    if isinstance(decisions, Result):
        return {
            (use.id, held.material, stage.id): held.cover
            for stage in decisions.stages
            for use in stage.bases
            for held in use.stock
        }
    known = decisions.stock_cover if isinstance(decisions, Evaluation | StudyPlan | FrontierPoint) else {}
    return {
        (base, material, stage): cover
        for base, stages in known.items()
        for stage, covers in stages.items()
        for material, cover in by_material(covers)
    }


def _position(stages: Sequence[str], stage: str) -> int:
    """What happened before the first of these stages holds from it on."""
    return stages.index(stage) if stage in stages else 0


def _states(
    base: Base, stages: Sequence[str], growth: dict[str, int], standing: bool, built_size: str | None
) -> Iterator[BaseInStage]:
    ids = [None, *(size.id for size in base.sizes)]
    figures = [(size.capacity, size.build_cost, size.operating_cost) for size in base.sizes]
    figures.insert(0, (base.capacity, base.build_cost, base.operating_cost))
    level = ids.index(built_size)
    paid = figures[level][1] if standing else 0.0
    for position, stage in enumerate(stages):
        reached = max([level, *(ids.index(size) for size, since in growth.items() if since <= position)])
        capacity, build_cost, operating_cost = figures[reached]
        event: Literal["standing", "opens", "grows"] | None = "grows" if reached > level else None
        if position == 0:
            event = (event or "standing") if standing else "opens"
        yield BaseInStage(stage, event, ids[reached], capacity, build_cost - paid, operating_cost)
        level, paid = reached, build_cost


def _stock(instance: Instance, decisions: Decisions, base: str) -> dict[str | None, dict[str, float]]:
    """By material, in the instance's order, and by stage."""
    found: dict[str | None, dict[str, float]] = {material.id: {} for material in instance.materials}
    for stage, held in decisions.stock.get(base, {}).items():
        for material, quantity in by_material(held):
            found.setdefault(material, {})[stage] = quantity
    return {material: held for material, held in found.items() if held}
