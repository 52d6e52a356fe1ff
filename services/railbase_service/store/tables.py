"""What all tables build on. A change to any table needs a revision in `railbase_migrations`; a test compares the two.

A foreign key without an `ondelete` protects the row it points at: it can be neither deleted nor pruned.
"""

from datetime import datetime
from typing import ClassVar

from sqlalchemy import Double, ForeignKey, LargeBinary, MetaData, Text
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from railbase_service.store.columns import Moment


class Row(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        }
    )
    type_annotation_map: ClassVar = {str: Text, float: Double, bytes: LargeBinary, datetime: Moment}


class WorkspaceRow(Row):
    __tablename__ = "workspaces"

    name: Mapped[str] = mapped_column(primary_key=True)
    last_served_at: Mapped[datetime | None]


class OwnedRow(Row):
    """A row that only its workspace sees."""

    __abstract__ = True

    id: Mapped[str] = mapped_column(primary_key=True, sort_order=-1)
    workspace: Mapped[str] = mapped_column(ForeignKey("workspaces.name"), sort_order=-1)
    created_at: Mapped[datetime] = mapped_column(sort_order=-1)


class ReplyRow(Row):
    """The first reply to a request that carried an Idempotency-Key."""

    __tablename__ = "replies"

    workspace: Mapped[str] = mapped_column(ForeignKey("workspaces.name"), primary_key=True)
    idempotency_key: Mapped[str] = mapped_column(primary_key=True)
    created_at: Mapped[datetime] = mapped_column(index=True)
    fingerprint: Mapped[str]
    status: Mapped[int]
    location: Mapped[str | None]
    body: Mapped[bytes]
