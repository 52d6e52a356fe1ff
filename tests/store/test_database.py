"""How writers share SQLite's one write lock."""

import threading
from concurrent.futures import ThreadPoolExecutor, wait

import pytest
from sqlalchemy import func, select

from railbase_service.store import database as module
from railbase_service.store.tables import WorkspaceRow


@pytest.fixture
def mode():
    return "embedded"


def test_a_crowd_of_writers_queues_outside_sqlite_and_leaves_the_connections_to_readers(database):
    crowd = 30
    arrived = threading.Barrier(crowd + 1)

    def write():
        arrived.wait()
        with database.write():
            return database.engine.pool.checkedout()

    with ThreadPoolExecutor(crowd) as pool, database.write():
        writers = [pool.submit(write) for _ in range(crowd)]
        arrived.wait()
        assert not wait(writers, 0.3).done
        with database.read() as session:
            assert session.scalar(select(func.count()).select_from(WorkspaceRow)) == 1

    assert [writer.result() for writer in writers] == [1] * crowd


def test_a_writer_gives_up_on_a_turn_that_never_comes_and_a_failed_one_passes_it_on(database, monkeypatch):
    monkeypatch.setattr(module, "_PATIENCE", 0.01)

    with pytest.raises(module.UNAVAILABLE, match="locked"), database.write(), database.write():
        pass

    with database.write() as session:
        assert session.in_transaction()
