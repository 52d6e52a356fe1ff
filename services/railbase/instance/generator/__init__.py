"""Seeded random instances, for benchmarks and tests. They describe no real railway."""

from collections.abc import Collection
from random import Random

from railbase.i18n import N_
from railbase.instance.generator.corridors import CORRIDORS, Corridor, corridor, road_scenarios
from railbase.instance.generator.grids import on_a_grid
from railbase.instance.generator.paper import PAPER_SCENARIOS, paper
from railbase.instance.generator.parts import PARTS, add_parts
from railbase.instance.schema import Instance
from railbase.instance.validation import parse_instance
from railbase.parsing import Suggester, refuse

__all__ = ["CORRIDORS", "FAMILIES", "PARTS", "Corridor", "generate"]

FAMILIES = ("paper", *(family + kind for kind in ("", "-roads", "-grid") for family in CORRIDORS))
_GRID_ROADS_PER_SITE = 25


def generate(
    family: str,
    seed: int,
    *,
    scenarios: int | None = None,
    roads: int | None = None,
    parts: Collection[str] = (),
    materials: int = 3,
) -> Instance:
    """An instance of one of the `FAMILIES`, with those `PARTS` of the full model that are named.

    `scenarios` sets how many are listed. A `-roads` family lists none by default, and has only failure probabilities.
    Nor does a `-grid` family, which is rerouted on a grid of about so many `roads` (by default 25 for each site).
    The network depends on the seed alone, so that `case` and `case-roads` share theirs at any count of scenarios and
    with any parts. `materials` is how many the part "materials" has.
    """
    suggester = Suggester()
    if family not in FAMILIES:
        refuse([suggester.unknown_id("/family", N_("family"), family, FAMILIES)])
    refuse(suggester.unknown_id("/parts", N_("part"), part, PARTS) for part in parts if part not in PARTS)
    shape, _dash, kind = family.partition("-")
    random = Random(f"{shape}-{seed}")
    if shape == "paper":
        data = paper(random, len(PAPER_SCENARIOS) if scenarios is None else scenarios)
    else:
        size = CORRIDORS[shape]
        data = corridor(random, size)
        if kind == "grid":
            data = on_a_grid(random, data, roads or _GRID_ROADS_PER_SITE * size.sites)
        usual = 0 if kind else size.scenarios
        data["scenarios"] = road_scenarios(random, data["roads"], usual if scenarios is None else scenarios)
    add_parts(data, f"{shape}-{seed}", parts, materials)
    return parse_instance({"name": f"Generated {family}, seed {seed}", **data})
