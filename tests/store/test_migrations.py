from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

import railbase_service.connection  # noqa: F401  (brings the projects' and webhooks' tables with it)
from railbase_migrations import WrongSchema, require_head, upgrade
from railbase_service.store.tables import Row


def test_the_revisions_make_the_tables_that_the_code_declares(database):
    with database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Row.metadata) == []


def test_several_processes_may_migrate_at_once(deployment):
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(deployment.run, ["migrate"] * 2))
    with deployment.database() as database, database.engine.connect() as connection:
        require_head(connection)


def test_a_newer_releases_database_is_left_alone(database):
    with database.engine.begin() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(WrongSchema, match="newer Railbase"):
        upgrade(database.engine)
