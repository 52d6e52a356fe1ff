"""The table of API keys."""

from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column

from railbase_service.store.tables import OwnedRow


class KeyRow(OwnedRow):
    __tablename__ = "api_keys"

    name: Mapped[str | None]
    digest: Mapped[str] = mapped_column(unique=True)
    read_only: Mapped[bool]
    revoked_at: Mapped[datetime | None]
