"""What changed from one plan to the next, and what it would mean to keep the previous one."""

from pydantic import BaseModel

from railbase.analysis.results import PlanCost
from railbase.client.documents.projects import Changes, Move
from railbase.parsing import quote
from railbase_service.projects.rules import Rules


class Basis(BaseModel):
    """What a re-solve is compared on. It is fixed at the start, so that the job's end needs no instance."""

    stages: list[str]
    standing: dict[str, str | None]  # existing and built bases, with the stage they were built in
    previous_number: int | None = None
    previous: dict[str, str] = {}  # the previous plan's openings of the bases that do not stand
    kept: dict[str, str] = {}  # those that the forecast still has, each as near to its stage as is still possible
    broken_rules: list[str] = []


def first_basis(rules: Rules, built: dict[str, str | None]) -> Basis:
    existing: dict[str, str | None] = {base.id: None for base in rules.instance.bases if base.existing}
    return Basis(stages=[stage.id for stage in rules.instance.stages], standing=existing | built)


def next_basis(rules: Rules, built: dict[str, str | None], number: int, plan: dict[str, str], then: Basis) -> Basis:
    """The basis of the re-solve that follows plan `number`, which was made on the basis `then`."""
    basis = first_basis(rules, built)
    # A plan lists standing bases at its first stage. If one turns out not to stand, it was expected earlier than that.
    expected = {base: then.standing.get(base, stage) for base, stage in plan.items() if base not in basis.standing}
    previous = {base: stage for base, stage in expected.items() if stage is not None}
    first = basis.stages.index(rules.options.from_stage or basis.stages[0])
    bases = {base.id for base in rules.instance.bases}
    places = {base: _place(stage, then.stages, basis.stages) for base, stage in previous.items() if base in bases}
    kept = {base: basis.stages[max(place, first)] for base, place in places.items() if place is not None}
    unmet = [
        f"`open` puts base {quote(base)} in stage {quote(stage)}."
        for base, stage in rules.options.open.items()
        if base not in basis.standing and kept.get(base) != stage
    ]
    alone = Rules(rules.instance, rules.options.model_copy(update={"open": {}}), [])
    broken = unmet + [_of_previous_plan(objection) for objection in alone.objections(kept)]
    return basis.model_copy(
        update={"previous_number": number, "previous": previous, "kept": kept, "broken_rules": broken}
    )


def _of_previous_plan(objection: str) -> str:
    """The checks were given the previous plan as `open`, and call it that."""
    reworded = objection.replace("`open`", "the previous plan")
    return reworded[0].upper() + reworded[1:]


def _place(stage: str, old_stages: list[str], stages: list[str]) -> int | None:
    """A stage's position in the new forecast. One that was taken out gives way to the next that is left."""
    onward = old_stages[old_stages.index(stage) :] if stage in old_stages else old_stages
    return next((stages.index(one) for one in [stage, *onward] if one in stages), None)


def compare(basis: Basis, plan: dict[str, str], objective: float, keeping: PlanCost | None) -> Changes | None:
    if basis.previous_number is None:
        return None
    new = {base: stage for base, stage in plan.items() if base not in basis.standing}
    moves: dict[str, list[Move]] = {"added": [], "dropped": [], "brought_forward": [], "put_off": []}
    for base in new | basis.previous:
        move = Move(base=base, previous_stage=basis.previous.get(base), stage=new.get(base))
        if move.stage != move.previous_stage:
            moves[_kind(move, basis)].append(move)
    saving = None
    if keeping is not None:
        # The same plan priced twice may differ by rounding, which is no reason to change anything.
        saving = 0.0 if new == basis.kept else keeping.objective - objective
    return Changes(
        previous_number=basis.previous_number,
        keeping_previous=keeping,
        saving=saving,
        broken_rules=basis.broken_rules,
        **moves,
    )


def _kind(move: Move, basis: Basis) -> str:
    if move.previous_stage is None:
        return "added"
    if move.stage is None:
        return "dropped"
    earlier = move.base not in basis.kept or basis.stages.index(move.stage) < basis.stages.index(basis.kept[move.base])
    return "brought_forward" if earlier else "put_off"
