"""What changed from one plan of a project to the next."""

import math
from collections.abc import Mapping

from railbase.analysis.results import PlanCost
from railbase.client.documents.projects import Changes, Move, SizeMove, StockChange
from railbase.result import Decisions
from railbase_service.projects.previous_plan import ComparisonBasis


def plan_changes(
    basis: ComparisonBasis, decisions: Decisions, objective: float, keeping: PlanCost | None
) -> Changes | None:
    """How the new decisions differ from the previous ones, which would cost `keeping`. None for a first plan."""
    if basis.previous_number is None:
        return None
    old, new = basis.previous, basis.still_to_do(decisions)
    openings: dict[str, list[Move]] = {"added": [], "dropped": [], "brought_forward": [], "put_off": []}
    for move in _moves(old.plan, new.plan):
        openings[_kind(move, basis)].append(move)
    growth = [
        SizeMove(base=base, size=size, previous_stage=previous_stage, stage=stage)
        for base in new.growth | old.growth
        for size, previous_stage, stage in _differences(old.growth.get(base, {}), new.growth.get(base, {}))
    ]
    saving = None
    if keeping is not None:
        # The same plan priced twice may differ by rounding, which is no reason to change anything.
        saving = 0.0 if same_decisions(new, basis.kept) else keeping.objective - objective
    return Changes(
        previous_number=basis.previous_number,
        **openings,
        growth=growth,
        closing=_moves(old.closing, new.closing),
        stock=[change for change in _stock_changes(old, new) if change.stage in basis.planned],
        keeping_previous=keeping,
        saving=saving,
        broken_rules=basis.broken_rules,
    )


def same_decisions(one: Decisions, other: Decisions) -> bool:
    """Whether they differ by no more than the rounding of stock."""
    built_alike = (one.plan, one.growth, one.closing) == (other.plan, other.growth, other.closing)
    return built_alike and not _stock_changes(one, other)


def _differences(old: Mapping[str, str], new: Mapping[str, str]) -> list[tuple[str, str | None, str | None]]:
    return [(name, old.get(name), new.get(name)) for name in {**new, **old} if old.get(name) != new.get(name)]


def _moves(old: Mapping[str, str], new: Mapping[str, str]) -> list[Move]:
    return [Move(base=base, previous_stage=before, stage=after) for base, before, after in _differences(old, new)]


def _kind(move: Move, basis: ComparisonBasis) -> str:
    if move.previous_stage is None:
        return "added"
    if move.stage is None:
        return "dropped"
    due = basis.kept.plan.get(move.base) or move.previous_stage
    earlier = due not in basis.stages or basis.stages.index(move.stage) < basis.stages.index(due)
    return "brought_forward" if earlier else "put_off"


def _quantities(decisions: Decisions) -> dict[tuple[str, str, str | None], float]:
    """The stock by base, stage and material."""
    quantities: dict[tuple[str, str, str | None], float] = {}
    for base, by_stage in decisions.stock.items():
        for stage, held in by_stage.items():
            for material, quantity in held.items() if isinstance(held, dict) else [(None, held)]:
                quantities[base, stage, material] = quantity
    return quantities


def _stock_changes(old: Decisions, new: Decisions) -> list[StockChange]:
    before, after = _quantities(old), _quantities(new)
    pairs = {key: (before.get(key, 0.0), after.get(key, 0.0)) for key in after | before}
    return [
        StockChange(base=base, stage=stage, material=material, previous_quantity=previous, quantity=quantity)
        for (base, stage, material), (previous, quantity) in pairs.items()
        if not math.isclose(previous, quantity, rel_tol=1e-6, abs_tol=1e-9)
    ]
