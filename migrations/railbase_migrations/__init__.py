"""The database schema's revisions, and the calls that apply them.

Alembic is loaded only to migrate: the processes that just check the revision would keep its 12 MB for good.
"""

from functools import cache
from pathlib import Path

from sqlalchemy import Connection, Engine, inspect, text

from railbase.errors import RailbaseError

_FOLDER = Path(__file__).parent
_MIGRATION_LOCK = 0x7261696C


class WrongSchema(RailbaseError):
    code = "wrong_schema"


@cache
def revisions() -> list[str]:
    """The revisions that this release knows, oldest first."""
    return sorted(path.name.partition("_")[0] for path in (_FOLDER / "versions").glob("[0-9]*.py"))


def current_revision(connection: Connection) -> str | None:
    """The database's revision, or None if it was never migrated."""
    if not inspect(connection).has_table("alembic_version"):
        return None
    return connection.scalar(text("SELECT version_num FROM alembic_version"))


def _known_revision(connection: Connection) -> str | None:
    revision = current_revision(connection)
    if revision is not None and revision not in revisions():
        raise WrongSchema(f"The database is at revision {revision}, which a newer Railbase wrote. Upgrade this one.")
    return revision


def require_head(connection: Connection) -> None:
    """Raises WrongSchema unless the database has this release's schema."""
    revision, head = _known_revision(connection), revisions()[-1]
    if revision != head:
        raise WrongSchema(f"The database is at revision {revision or 'none'}, not {head}. Run `railbase migrate`.")


def upgrade(engine: Engine, revision: str = "head") -> None:
    """Apply the missing revisions in one transaction. Several processes may call this at once."""
    from alembic import command
    from alembic.config import Config

    with engine.execution_options(writing=True).begin() as connection:
        if connection.dialect.name == "postgresql":
            connection.execute(text("SET LOCAL lock_timeout = 0"))
            connection.execute(text(f"SELECT pg_advisory_xact_lock({_MIGRATION_LOCK})"))
        _known_revision(connection)
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(_FOLDER).replace("%", "%%"))
        command.upgrade(config, revision)
