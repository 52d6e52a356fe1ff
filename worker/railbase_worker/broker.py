"""The Celery app, on Redis or on a SQLite file, and a way to send to it that never holds up the sender."""

import logging
import queue
import sqlite3
import threading
import warnings
from contextlib import closing, suppress
from pathlib import Path

from celery import Celery
from kombu.transport import sqlalchemy as sql_transport
from sqlalchemy import QueuePool

from railbase_service.settings import Settings
from railbase_service.settings.broker_url import SQLITE_SCHEME, parse_broker_url

log = logging.getLogger(__name__)

QUEUE = "railbase"

# As a transport option this would be passed on to SQLAlchemy, which refuses it.
sql_transport.Transport.polling_interval = 0.05
warnings.filterwarnings("ignore", "The ``noload`` loader", module="kombu")


def create_celery(settings: Settings) -> Celery:
    """An app for the settings' broker that keeps no results and never retries a send."""
    app = Celery("railbase", set_as_current=False)
    address = parse_broker_url(settings.broker)
    embedded = settings.broker.startswith(SQLITE_SCHEME)
    app.conf.update(
        # These two win over CELERY_BROKER_URL, which another application on the machine may have set.
        broker_read_url=address.url,
        broker_write_url=address.url,
        broker_transport_options={"max_retries": 0, **(_sqlite_options(settings) if embedded else address.options)},
        broker_use_ssl=address.tls,
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        broker_channel_error_retry=True,
        task_default_queue=QUEUE,
        task_ignore_result=True,
        task_publish_retry=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_enable_remote_control=False,
        worker_prefetch_multiplier=0,
    )
    return app


def _open_sqlite(settings: Settings) -> sqlite3.Connection:
    path = Path(settings.broker.removeprefix(SQLITE_SCHEME))
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    connection = sqlite3.connect(path, timeout=2, check_same_thread=False)
    connection.execute("PRAGMA journal_mode = WAL")
    connection.execute("PRAGMA synchronous = NORMAL")  # a power cut may lose a message, which does no harm
    return connection


def _sqlite_options(settings: Settings) -> dict[str, object]:
    return {"creator": lambda: _open_sqlite(settings), "poolclass": QueuePool}


class Broker:
    """Sends from a thread of its own, so that a broker that hangs delays no request and no job."""

    def __init__(self, settings: Settings) -> None:
        self.app = create_celery(settings)
        self._settings = settings
        self._outbox: queue.Queue[tuple[str, tuple[object, ...]]] = queue.Queue(1000)
        threading.Thread(target=self._send_forever, name="broker", daemon=True).start()

    def send(self, task: str, *args: object) -> None:
        with suppress(queue.Full):  # the sweep finds the work that a dropped message stood for
            self._outbox.put_nowait((task, args))

    def check(self) -> None:
        """Raise unless the broker answers. A SQLite broker's tables are made if they are missing."""
        with self.app.connection_for_write() as connection:
            connection.connect()
            connection.default_channel.queue_declare(QUEUE)

    def prune(self) -> None:
        """Delete the delivered messages, which the SQLite transport keeps for ever."""
        if self._settings.broker.startswith(SQLITE_SCHEME):
            with suppress(sqlite3.OperationalError), closing(_open_sqlite(self._settings)) as connection, connection:
                connection.execute("DELETE FROM kombu_message WHERE NOT visible")

    def _send_forever(self) -> None:
        working = True
        while True:
            task, args = self._outbox.get()
            try:
                self.app.send_task(task, args, ignore_result=True)
                working = True
            except Exception as error:  # each transport raises its own
                if working:
                    log.warning("The broker does not answer, so work waits for the sweep: %s", error)
                working = False
