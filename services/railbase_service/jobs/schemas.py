"""What is stored with a job, and what a worker is given of it."""

from dataclasses import dataclass, field

from pydantic import BaseModel, Field

from railbase.analysis.options import EvaluateOptions, StudyOptions
from railbase.analysis.results import RunChanges
from railbase.client.documents.jobs import Kind
from railbase.errors import Fault
from railbase.i18n import Language
from railbase.options import SolveOptions
from railbase.result import Checkpoint, Decisions, TracePoint
from railbase_service.store import JsonObject

Options = SolveOptions | EvaluateOptions | StudyOptions

OPTION_TYPES: dict[str, type[Options]] = {"solve": SolveOptions, "evaluate": EvaluateOptions, "study": StudyOptions}

# The first release's command reads a job's options back into models that refuse these keys.
_LATER_OPTIONS = (
    "built_sizes",
    "closed",
    "runners_up",
    "penalty_factor",
    "penalty_factors",
    "growth",
    "closing",
    "stock",
    "delay",
)


def options_document(options: BaseModel) -> JsonObject:
    """The options with their defaults filled in, but for the later ones, which appear only where they are used."""
    fields = type(options).model_fields
    unused = {name for name in _LATER_OPTIONS if name in fields and getattr(options, name) == fields[name].default}
    return options.model_dump(mode="json", exclude=unused)


@dataclass(frozen=True)
class Origin:
    """The earlier job that a job was made from, and how the two differ."""

    job_id: str
    changes: RunChanges


@dataclass(frozen=True)
class StoredRun:
    """A finished job with its instance. The two large documents are JSON text, for whoever needs them to read."""

    id: str
    kind: str = field(compare=False)
    instance: str = field(compare=False)
    notes: list[Fault] = field(compare=False)
    options: JsonObject = field(compare=False)
    result: str = field(compare=False)
    trace: list[TracePoint] = field(compare=False)


class Work(BaseModel):
    """All that the solver process needs to know. The large documents pass through the worker unread."""

    kind: Kind
    instance: JsonObject
    notes: list[Fault] = Field(default=[], description="What the reader of the instance's file had to say.")
    options: JsonObject
    language: Language = Field(default="en", description="Of the result's warnings.")
    start: Checkpoint = Checkpoint()
    baseline: Decisions | None = Field(default=None, description="A plan to price beside the new one.")
    results: dict[str, JsonObject] = Field(default={}, description="Those of a study's solves, by part.")
