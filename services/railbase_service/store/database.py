"""Connections and transactions, alike on Postgres and SQLite."""

import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, func, select
from sqlalchemy.orm import Session

from railbase_service.settings.database_url import parse_database_url
from railbase_service.store.tables import WorkspaceRow

DEFAULT_WORKSPACE = "default"

UNAVAILABLE = (exc.OperationalError, exc.InterfaceError, exc.InternalError, exc.ProgrammingError, exc.TimeoutError)
"""What is raised while the database is down, locked, read-only or not yet migrated. The same call may work later."""

_PATIENCE = 10  # seconds to wait for a lock or a pooled connection
_POOL = {"pool_size": 10, "max_overflow": 10, "pool_timeout": _PATIENCE, "hide_parameters": True}


class Database:
    """`send(task, *args)` is given the messages of each transaction once it has committed. It must not block.

    `on_job_end(session, job_id)` runs inside the transaction that ends a job.
    """

    def __init__(
        self,
        url: str,
        send: Callable[..., None] | None = None,
        on_job_end: Callable[[Session, str], None] | None = None,
    ) -> None:
        address = parse_database_url(url)
        self.embedded = address.get_backend_name() == "sqlite"
        self.engine = _sqlite(address) if self.embedded else _postgres(address)
        self._send, self._on_job_end = send, on_job_end
        self._writer = threading.Lock()

    @contextmanager
    def read(self) -> Iterator[Session]:
        """One consistent view, which blocks no writer. Rows stay usable afterwards, but for deferred columns."""
        view: dict[str, str] = {} if self.embedded else {"isolation_level": "REPEATABLE READ"}
        with Session(self.engine) as session:
            session.connection(execution_options=view)
            yield session

    @contextmanager
    def write(self, workspace: str | None = None) -> Iterator[Session]:
        """A transaction that commits unless the block raises.

        Name the workspace to submit, cancel, end or delete anything in it. Such transactions run one at a time, so a
        check holds until the commit and no two of them can deadlock.
        """
        listeners = {"on_job_end": self._on_job_end}
        with self._turn(), Session(self.engine, expire_on_commit=False, info=listeners) as session:
            session.connection(execution_options={"writing": True})
            if workspace is not None:
                session.get_one(WorkspaceRow, workspace, with_for_update={"key_share": True})
            yield session
            session.commit()
        if self._send is not None:
            for message in session.info.get("messages", ()):
                self._send(*message)

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """Queue this process's writers. SQLite's own waiters poll ever more slowly, so newcomers would starve them."""
        if not self.embedded:
            yield
            return
        if not self._writer.acquire(timeout=_PATIENCE):
            raise exc.TimeoutError("database is locked")
        try:
            yield
        finally:
            self._writer.release()

    def close(self) -> None:
        self.engine.dispose()

    def __enter__(self) -> "Database":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def send_after_commit(session: Session, task: str, *args: str) -> None:
    """Wake a worker for this task. The message may be lost or doubled, so the rows must say what there is to do."""
    session.info.setdefault("messages", []).append((task, *args))


def report_job_end(session: Session, job_id: str) -> None:
    """Let the job's project take up its plan, and record the webhooks' events, in the transaction that ends it."""
    if (listener := session.info.get("on_job_end")) is None:
        raise RuntimeError("A job can end only on a database from `open_database`, or its project would never learn.")
    listener(session, job_id)


def now(session: Session) -> datetime:
    """The database's clock, which is the only one that workers on several machines share."""
    if session.get_bind().dialect.name == "sqlite":
        return datetime.now(UTC)
    return session.execute(select(func.clock_timestamp())).scalar_one().astimezone(UTC)


def cause(error: Exception) -> str:
    """The driver's own words for a database error, without the statement."""
    return str(getattr(error, "orig", error)).strip().partition("\n")[0]


def _postgres(url: URL) -> Engine:
    """Nothing is kept in the server's session, so that a pool in transaction mode, such as PgBouncer, may share it."""
    timeouts = {"connect_timeout": 2, "keepalives_idle": 5, "keepalives_interval": 2, "tcp_user_timeout": 10_000}
    arguments = {
        **{name: value for name, value in timeouts.items() if name not in url.query},
        "client_encoding": "utf8",  # from a SQL_ASCII database psycopg would otherwise return bytes
        "prepare_threshold": None,
    }
    engine = create_engine(url, connect_args=arguments, pool_pre_ping=True, **_POOL)

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        # A process that freezes inside a transaction must not keep its locks.
        connection.exec_driver_sql(
            f"SET LOCAL idle_in_transaction_session_timeout = '{2 * _PATIENCE}s';"
            f"SET LOCAL lock_timeout = '{_PATIENCE}s'"
        )

    return engine


def _sqlite(url: URL) -> Engine:
    Path(url.database or "").parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    engine = create_engine(url, connect_args={"timeout": _PATIENCE, "isolation_level": None}, **_POOL)

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: object) -> None:
        for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
            connection.execute(f"PRAGMA {pragma}")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        # A transaction that reads first and asks for the write lock later fails at once instead of waiting.
        connection.exec_driver_sql("BEGIN IMMEDIATE" if connection.get_execution_options().get("writing") else "BEGIN")

    return engine
