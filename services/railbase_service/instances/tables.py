"""The table of instances."""

from sqlalchemy import Index
from sqlalchemy.orm import Mapped, mapped_column

from railbase.errors import Fault
from railbase.instance.overview import InstanceOverview
from railbase_service.store import JsonObject
from railbase_service.store.columns import Json, Typed
from railbase_service.store.tables import OwnedRow


class InstanceRow(OwnedRow):
    __tablename__ = "instances"
    __table_args__ = (Index(None, "workspace", "id"),)

    # No foreign key: a revision is whole by itself, and goes on naming its parent after that is deleted.
    parent_id: Mapped[str | None]
    inline: Mapped[bool]  # it came inside a job's request, and is pruned with its last job
    summary: Mapped[JsonObject] = mapped_column(Json)
    language: Mapped[str | None]  # of the three that follow
    warnings: Mapped[list[Fault]] = mapped_column(Typed(list[Fault]))
    notes: Mapped[list[Fault] | None] = mapped_column(Typed(list[Fault]))  # the warnings that its file's reader gave
    overview: Mapped[InstanceOverview | None] = mapped_column(Typed(InstanceOverview))
    document: Mapped[JsonObject] = mapped_column(Json, deferred=True)
