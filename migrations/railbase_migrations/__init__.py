"""The database schema's revisions, and the calls that apply them."""

from functools import cache
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, Engine, text

from railbase.errors import RailbaseError

_MIGRATION_LOCK = 0x7261696C


class WrongSchema(RailbaseError):
    code = "wrong_schema"


def _config(connection: Connection | None = None) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    return config


@cache
def revisions() -> list[str]:
    """The revisions that this release knows, oldest first."""
    return [script.revision for script in ScriptDirectory.from_config(_config()).walk_revisions()][::-1]


def current_revision(connection: Connection) -> str | None:
    return MigrationContext.configure(connection).get_current_revision()


def _known_revision(connection: Connection) -> str | None:
    revision = current_revision(connection)
    if revision is not None and revision not in revisions():
        raise WrongSchema(f"The database is at revision {revision}, which a newer Railbase wrote. Upgrade this one.")
    return revision


def require_head(connection: Connection) -> None:
    revision, head = _known_revision(connection), revisions()[-1]
    if revision != head:
        raise WrongSchema(f"The database is at revision {revision or 'none'}, not {head}. Run `railbase migrate`.")


def upgrade(engine: Engine, revision: str = "head") -> None:
    """Apply the missing revisions in one transaction. Several processes may call this at once."""
    with engine.execution_options(writing=True).begin() as connection:
        if connection.dialect.name == "postgresql":
            connection.execute(text("SET LOCAL lock_timeout = 0"))
            connection.execute(text(f"SELECT pg_advisory_xact_lock({_MIGRATION_LOCK})"))
        _known_revision(connection)
        command.upgrade(_config(connection), revision)
