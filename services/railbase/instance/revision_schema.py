"""The document that says what changed in an instance."""

from typing import Annotated, Any

from pydantic import ConfigDict, Field, create_model

from railbase.instance.schema import (
    Base,
    Hub,
    Junction,
    Path,
    Road,
    Routing,
    Scenario,
    Site,
    Stage,
    Units,
)
from railbase.parsing.fields import Amount, Document, Id, Ids, Text

PER_STAGE = ("demand", "deviation")


def _change_of(entry: type[Document]) -> Any:
    """The model of an `entry`'s id with any of its other fields."""
    fields: dict[str, Any] = {}
    for name, field in entry.model_fields.items():
        kind: Any = Annotated[(field.annotation, *field.metadata)] if field.metadata else field.annotation
        if name in PER_STAGE:
            by_stage = "One number, one per stage, or an object from stage id to number for just those stages."
            fields[name] = (kind | dict[Id, Amount] | None, Field(default=None, description=by_stage))
        else:
            fields[name] = (kind | None, Field(default=None, description=field.description))
    fields["id"] = (Id, ...)
    summary = "The id, and the fields to change. Null puts a field back to its default."
    return create_model(f"{entry.__name__}Change", __base__=Document, __doc__=summary, **fields)


StageChange: Any = _change_of(Stage)
HubChange: Any = _change_of(Hub)
BaseChange: Any = _change_of(Base)
SiteChange: Any = _change_of(Site)
JunctionChange: Any = _change_of(Junction)
RoadChange: Any = _change_of(Road)
PathChange: Any = _change_of(Path)
ScenarioChange: Any = _change_of(Scenario)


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


class Removals(Document):
    """Ids to take out. The paths through a removed hub, base, site or road go with it."""

    stages: Ids = Field(default=[])
    hubs: Ids = Field(default=[])
    bases: Ids = Field(default=[])
    sites: Ids = Field(default=[])
    junctions: Ids = Field(default=[])
    roads: Ids = Field(default=[])
    paths: Ids = Field(default=[])
    scenarios: Ids = Field(default=[])


class Revision(Document):
    """What changed in an instance. Each list changes entries that exist, found by id; the rest stays as it was."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"name": "Dearer shortages", "shortage_penalty": 300}]})

    name: Text | None = None
    shortage_penalty: Amount | None = None
    units: Units | None = None
    routing: Routing | None = None
    metadata: Any = None
    stages: list[StageChange] = Field(default=[])
    hubs: list[HubChange] = Field(default=[])
    bases: list[BaseChange] = Field(default=[])
    sites: list[SiteChange] = Field(default=[])
    junctions: list[JunctionChange] = Field(default=[])
    roads: list[RoadChange] = Field(default=[])
    paths: list[PathChange] = Field(default=[])
    scenarios: list[ScenarioChange] = Field(default=[])
    add: Additions = Additions()
    remove: Removals = Removals()
