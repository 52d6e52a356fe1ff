"""The document that says what changed in an instance."""

from typing import Annotated, Any

from pydantic import ConfigDict, Field, create_model

from railbase.instance.schema import (
    Base,
    Closure,
    Condition,
    Discount,
    History,
    Hub,
    Junction,
    Leg,
    Material,
    Path,
    Road,
    RoadMap,
    Routing,
    Scenario,
    Site,
    Stage,
    Units,
)
from railbase.parsing.fields import Amount, Document, Id, Ids, PositiveAmount, Text

PER_STAGE = ("demand", "deviation")
KEYS = {"legs": ("from", "to"), "closures": ("road", "start")}
"""What finds an entry of a table that has no ids."""


_BY_STAGE = (
    "One number, one per stage, or an object from stage id to number for just those stages. "
    "With materials, an object with any of these for just the materials that change; null takes one away."
)
_Rates = Amount | list[Amount] | dict[Id, Amount]
_CHANGE = "The fields that find the entry, and those to change. Null puts a field back to its default."


def _change_of(entry: type[Document], *keys: str, summary: str = _CHANGE) -> Any:
    """The model of the `keys` that find an `entry`, with any of its other fields."""
    fields: dict[str, Any] = {}
    for name, field in entry.model_fields.items():
        kind: Any = Annotated[(field.annotation, *field.metadata)] if field.metadata else field.annotation
        if (field.alias or name) in keys:
            fields[name] = (Id if name == "id" else kind, Field(alias=field.alias))
        elif name in PER_STAGE:
            fields[name] = (Amount | list[Amount] | dict[Id, _Rates | None] | None, Field(None, description=_BY_STAGE))
        else:
            fields[name] = (kind | None, Field(None, alias=field.alias, description=field.description))
    return create_model(f"{entry.__name__}Change", __base__=Document, __doc__=summary, **fields)


StageChange: Any = _change_of(Stage, "id")
HubChange: Any = _change_of(Hub, "id")
BaseChange: Any = _change_of(Base, "id")
SiteChange: Any = _change_of(Site, "id")
JunctionChange: Any = _change_of(Junction, "id")
RoadChange: Any = _change_of(Road, "id")
PathChange: Any = _change_of(Path, "id")
ScenarioChange: Any = _change_of(Scenario, "id")
MaterialChange: Any = _change_of(Material, "id")
ConditionChange: Any = _change_of(Condition, "id")
LegChange: Any = _change_of(Leg, *KEYS["legs"])
ClosureChange: Any = _change_of(Closure, *KEYS["closures"])
DiscountChange: Any = _change_of(Discount, summary="The fields to change.")
HistoryChange: Any = _change_of(History, summary="The fields to change.")


class Scaling(Document):
    """Factors for every site's figures, in every stage and material. They apply before the other changes."""

    demand: Amount = 1.0
    deviation: Amount = 1.0


class Additions(Document):
    """Whole new entries, put at the end of their lists."""

    stages: list[Stage] = Field(default=[])
    hubs: list[Hub] = Field(default=[])
    bases: list[Base] = Field(default=[])
    sites: list[Site] = Field(default=[])
    junctions: list[Junction] = Field(default=[])
    roads: list[Road] = Field(default=[])
    paths: list[Path] = Field(default=[])
    scenarios: list[Scenario] = Field(default=[])
    materials: list[Material] = Field(default=[])
    conditions: list[Condition] = Field(default=[])
    legs: list[Leg] = Field(default=[])
    closures: list[Closure] = Field(default=[])


class Removals(Document):
    """Ids to take out. What depends on one goes with it, such as the paths through a base."""

    stages: Ids = Field(default=[])
    hubs: Ids = Field(default=[])
    bases: Ids = Field(default=[])
    sites: Ids = Field(default=[])
    junctions: Ids = Field(default=[])
    roads: Ids = Field(default=[])
    paths: Ids = Field(default=[])
    scenarios: Ids = Field(default=[])
    materials: Ids = Field(default=[])
    conditions: Ids = Field(default=[])
    legs: list[LegChange] = Field(default=[], description="Each found by `from` and `to`.")
    closures: list[ClosureChange] = Field(default=[], description="Each found by `road` and `start`.")


class Revision(Document):
    """What changed in an instance. Each list changes entries that exist, found by id; the rest stays as it was."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"name": "Costlier shortages", "shortage_penalty": 300}]})

    name: Text | None = None
    shortage_penalty: Amount | None = None
    units: Units | None = None
    routing: Routing | None = None
    metadata: Any = None
    freight_rate: Amount | None = None
    circuity: PositiveAmount | None = None
    holding_cost: Amount | None = None
    discount: DiscountChange | None = None
    history: HistoryChange | None = None
    road_map: RoadMap | None = None
    scale: Scaling | None = None
    stages: list[StageChange] = Field(default=[])
    hubs: list[HubChange] = Field(default=[])
    bases: list[BaseChange] = Field(default=[])
    sites: list[SiteChange] = Field(default=[])
    junctions: list[JunctionChange] = Field(default=[])
    roads: list[RoadChange] = Field(default=[])
    paths: list[PathChange] = Field(default=[])
    scenarios: list[ScenarioChange] = Field(default=[])
    materials: list[MaterialChange] = Field(default=[])
    conditions: list[ConditionChange] = Field(default=[])
    legs: list[LegChange] = Field(default=[])
    closures: list[ClosureChange] = Field(default=[])
    add: Additions = Additions()
    remove: Removals = Removals()
