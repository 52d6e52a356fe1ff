"""Each site's demand and deviation, gathered from cells that may lie on several sheets."""

from typing import NamedTuple

from railbase.formats.spreadsheets.grid import Cell
from railbase.formats.spreadsheets.headings import heading_of
from railbase.formats.spreadsheets.transcript import Transcript
from railbase.i18n import _
from railbase.parsing import quote


class Given(NamedTuple):
    cell: Cell
    value: object
    """None for a cell that is empty or cannot be read."""
    is_share: bool
    """Of the demand."""


class _SiteCells(NamedTuple):
    """One field of one site, for one material if there are any."""

    site: dict[str, object]
    field: str
    material: str | None
    by_stage: dict[str | None, Given]
    """Under None, what holds for every stage."""


class Series:
    """Collects the cells, and then writes one number or one per stage into each site."""

    def __init__(self, transcript: Transcript, stages: list[str]) -> None:
        self._refuse, self._places = transcript.refuse, transcript.places
        self._stages = {stage: position for position, stage in enumerate(stages)}
        self._figures: dict[str, _SiteCells] = {}

    def step(self, stage: str | None) -> str:
        """What a stage adds to the pointer of a site's figures."""
        return "" if stage is None else f"/{self._stages[stage]}"

    def note(
        self, site: dict[str, object], at: str, field: str, material: str | None, stage: str | None, given: Given
    ) -> None:
        """`at` points to the site's figures of this field and material."""
        cells = self._figures.setdefault(at, _SiteCells(site, field, material, {})).by_stage
        if given.cell.value is not None:
            rivals = cells.values() if stage is None else [cells[key] for key in (stage, None) if key in cells]
            if rival := next((other.cell for other in rivals if other.cell.value is not None), None):
                self._refuse(given.cell, "ambiguous", _("Given already. {other} has it.").format(other=rival), at)
        if stage not in cells or cells[stage].cell.value is None:
            cells[stage] = given

    def finish(self) -> None:
        # Demand first: a deviation may be a share of it.
        for at, figures in sorted(self._figures.items(), key=lambda item: item[1].field != "demand"):
            given = {stage: one for stage, one in figures.by_stage.items() if one.cell.value is not None}
            if not given:
                continue
            first = next(iter(given.values())).cell
            value = self._amount(figures, given[None], None) if None in given else self._per_stage(at, figures, first)
            self._places[at] = first if None in given else Cell(first.sheet, first.row)
            earlier = figures.site.get(figures.field)
            if figures.material is not None and isinstance(earlier, dict | None):
                figures.site[figures.field] = (earlier or {}) | {figures.material: value}
            elif earlier is None:
                figures.site[figures.field] = value
            else:
                self._refuse(first, "ambiguous", _("This is given both for each material and for all together."), at)

    def _per_stage(self, at: str, figures: _SiteCells, first: Cell) -> list[object]:
        amounts = []
        for stage, position in self._stages.items():
            one = figures.by_stage.get(stage)
            amounts.append(self._amount(figures, one, position) if one and one.cell.value is not None else 0.0)
            # An empty deviation is none. Demand left out is more likely forgotten, and so is a whole column.
            if one is None or (figures.field == "demand" and one.cell.value is None):
                message = _("Site {id} has no {field} for stage {stage}. Write 0 for none.").format(
                    id=quote(figures.site.get("id")), field=heading_of(figures.field), stage=quote(stage)
                )
                self._refuse(one.cell if one else Cell(first.sheet, first.row), "missing", message, f"{at}/{position}")
        return amounts

    def _amount(self, figures: _SiteCells, given: Given, position: int | None) -> object:
        """The figure itself, or that share of the demand. A cell with a fault stands as 0, so as to have only one."""
        if given.value is None:
            return 0.0
        if not given.is_share or figures.field != "deviation" or not isinstance(given.value, float):
            return given.value
        demand = figures.site.get("demand")
        if isinstance(demand, dict) and figures.material is not None:
            demand = demand.get(figures.material)
        if isinstance(demand, list) and position is not None:
            demand = demand[position]
        return _times(demand, given.value)


def _times(demand: object, share: float) -> object:
    if isinstance(demand, dict):
        return {material: _times(amount, share) for material, amount in demand.items()}
    if isinstance(demand, list):
        return [_times(amount, share) for amount in demand]
    return float(f"{demand * share:.14g}") if isinstance(demand, int | float) else 0.0
