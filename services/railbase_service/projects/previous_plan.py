"""What it would mean to keep a project's previous plan, once its stage, forecast or rules have changed."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import BaseModel, BeforeValidator

from railbase.analysis.decisions import carried_over
from railbase.instance.schema import Base
from railbase.result import Decisions
from railbase_service.projects.rules import ProjectHistory, RulesInForce


def _whole(stored: object) -> object:
    """Rows written under schema 0002 hold the openings alone."""
    return {"plan": stored} if isinstance(stored, dict) and not isinstance(stored.get("plan"), dict) else stored


_StoredDecisions = Annotated[Decisions, BeforeValidator(_whole)]


class ComparisonBasis(BaseModel):
    """What a re-solve is compared on. It is fixed at the start, so that the job's end needs no instance."""

    stages: list[str]
    first_stage: str | None = None
    standing: dict[str, str | None]  # existing and built bases, closed ones too, with the stage they were built in
    reached: dict[str, list[str]] = {}  # by base: the size that it has and those below it
    closed: list[str] = []
    previous_number: int | None = None
    previous: _StoredDecisions = Decisions(plan={})  # what the previous plan wanted that has not happened
    kept: _StoredDecisions = Decisions(plan={})  # what the forecast still allows of that, each as near to its stage
    broken_rules: list[str] = []

    @property
    def planned(self) -> list[str]:
        """The stages from the project's own on."""
        return self.stages[self.stages.index(self.first_stage or self.stages[0]) :]

    def still_to_do(self, decisions: Decisions) -> Decisions:
        """The decisions without what has happened."""
        growth = {
            base: {size: stage for size, stage in sizes.items() if size not in self.reached.get(base, ())}
            for base, sizes in decisions.growth.items()
        }
        return Decisions(
            plan={base: stage for base, stage in decisions.plan.items() if base not in self.standing},
            growth={base: sizes for base, sizes in growth.items() if sizes and base not in self.closed},
            closing={base: stage for base, stage in decisions.closing.items() if base not in self.closed},
            stock=decisions.stock,
        )


def first_basis(rules: RulesInForce, history: ProjectHistory) -> ComparisonBasis:
    """The basis of a re-solve that has no plan before it."""
    bases, options = rules.instance.bases, rules.options
    existing = {base.id: None for base in bases if base.existing}
    return ComparisonBasis(
        stages=[stage.id for stage in rules.instance.stages],
        first_stage=history.stage,
        standing={**existing, **history.built},
        reached={base.id: _sizes_up_to(base, size) for base in bases if (size := options.built_sizes.get(base.id))},
        closed=options.closed,
    )


def _sizes_up_to(base: Base, size: str) -> list[str]:
    """The ids of the base's sizes, from the smallest to this one."""
    sizes = [one.id for one in base.sizes]
    return sizes[: sizes.index(size) + 1]


def next_basis(
    rules: RulesInForce, history: ProjectHistory, number: int, decisions: Decisions, then: ComparisonBasis
) -> ComparisonBasis:
    """The basis of the re-solve that follows plan `number`, which was made on the basis `then`."""
    from railbase.analysis.rules import broken_rules  # loads NumPy, which a service without projects never needs

    basis = first_basis(rules, history)
    previous = basis.still_to_do(_expected(decisions, then))
    kept = _fitted(previous, rules, basis, then.stages)
    broken = [fault.message for fault in broken_rules(rules.instance, in_full(kept, basis), rules.options)]
    return basis.model_copy(
        update={"previous_number": number, "previous": previous, "kept": kept, "broken_rules": broken}
    )


def in_full(kept: Decisions, basis: ComparisonBasis) -> Decisions:
    """The kept decisions, with each standing base in the plan that their growth, closing or stock names."""
    named = [base for base in basis.standing if base in {*kept.growth, *kept.closing, *kept.stock}]
    return kept.model_copy(update={"plan": dict.fromkeys(named, basis.planned[0]) | kept.plan})


def _expected(decisions: Decisions, then: ComparisonBasis) -> Decisions:
    """The decisions with what they took to have happened, since a correction may have taken that back."""
    first = then.planned[0]
    # A plan lists standing bases at its first stage. If one turns out not to stand, it was expected earlier than that.
    openings = {base: then.standing.get(base, stage) for base, stage in decisions.plan.items()}
    grown = {base: {sizes[-1]: first} | decisions.growth.get(base, {}) for base, sizes in then.reached.items()}
    return Decisions(
        plan={base: stage for base, stage in openings.items() if stage is not None},
        growth=decisions.growth | grown,
        closing=dict.fromkeys(then.closed, first) | decisions.closing,
        stock=decisions.stock,
    )


def _fitted(previous: Decisions, rules: RulesInForce, basis: ComparisonBasis, old_stages: list[str]) -> Decisions:
    """What is overdue happens now. What names a base, size or material that the forecast has lost is left out."""
    stages, first = basis.stages, basis.stages.index(basis.planned[0])
    bases = {base.id: base for base in rules.instance.bases if base.id not in basis.closed}

    def placed(due: Mapping[str, str]) -> dict[str, int]:
        places = {name: _place(stage, old_stages, stages) for name, stage in due.items()}
        return {name: max(place, first) for name, place in places.items() if place is not None}

    def named(places: Mapping[str, int]) -> dict[str, str]:
        return {name: stages[place] for name, place in places.items()}

    closing = placed(previous.closing)
    never = len(stages)
    opening = {b: place for b, place in placed(previous.plan).items() if b in bases and place < closing.get(b, never)}
    since = {base: first for base in basis.standing if base in bases} | opening
    growth = {}
    for base in since.keys() & previous.growth.keys():
        wanted = placed(previous.growth[base])
        # Of the sizes that fall into one stage only the largest is built.
        by_stage = {max(wanted[size.id], since[base]): size.id for size in bases[base].sizes if size.id in wanted}
        growth[base] = named({size: place for place, size in by_stage.items() if place < closing.get(base, never)})
    stock = {
        base: {
            stage: held
            for stage, held in previous.stock[base].items()
            if stage in stages[since[base] : closing.get(base, never)]
        }
        for base in since.keys() & previous.stock.keys()
    }
    held, _left_out = carried_over(rules.instance, Decisions(plan=named(since), stock=stock))
    return Decisions(
        plan=named(opening),
        growth={base: sizes for base, sizes in sorted(growth.items()) if sizes},
        closing=named({base: place for base, place in closing.items() if base in since}),
        stock={base: by_stage for base, by_stage in sorted(held.stock.items()) if by_stage},
    )


def _place(stage: str, old_stages: list[str], stages: list[str]) -> int | None:
    """A stage's position in the new forecast. One that was taken out gives way to the next that is left."""
    onward = old_stages[old_stages.index(stage) :] if stage in old_stages else old_stages
    return next((stages.index(one) for one in [stage, *onward] if one in stages), None)
