"""The worker process: Celery's consumer on a pool of threads, each job in a solver process."""

import importlib
import logging
import pkgutil
import threading
import time
from contextlib import suppress

from celery.worker import state

from railbase_migrations import WrongSchema, require_head
from railbase_service.connection import open_database
from railbase_service.jobs.statistics import report_gone
from railbase_service.settings import Settings
from railbase_service.store.database import UNAVAILABLE, Database, cause
from railbase_worker import context, tasks
from railbase_worker.broker import Broker
from railbase_worker.runner import Runner
from railbase_worker.upkeep import start_upkeep

log = logging.getLogger(__name__)

_SHORT_TASK_THREADS = 8  # beside the solvers' own, so that a long solve delays no short task
_PATIENCE_SECONDS = 4


def run_worker(settings: Settings, stop: threading.Event) -> bool:
    """Work until `stop` is set, then hand the running jobs back. False if the consumer died first.

    Celery's own shutdown waits for the broker, which may hang: end the process with `os._exit` after this.
    """
    broker = Broker(settings)
    database = open_database(settings, broker.send)
    if not _await_schema(database, stop):
        return True
    worker = context.Worker(settings, database, broker, Runner(database, settings))
    context.install(worker)
    start_upkeep(worker)
    consumer = threading.Thread(target=_consume, args=(worker,), name="consumer", daemon=True)
    consumer.start()
    log.info("Worker started", extra={"worker_id": worker.runner.id, "solvers": settings.workers})
    while consumer.is_alive() and not stop.wait(0.2):
        pass
    _wind_down(worker)
    return stop.is_set()


def _await_schema(database: Database, stop: threading.Event) -> bool:
    """A worker may start before its database, or before the migration."""
    told = None
    while True:
        try:
            with database.engine.connect() as connection:
                require_head(connection)
            return True
        except (WrongSchema, *UNAVAILABLE) as error:
            if told != (told := cause(error)):
                log.warning("Waiting for the database: %s", told)
        if stop.wait(0.5):
            return False


def _consume(worker: context.Worker) -> None:
    for module in pkgutil.iter_modules(tasks.__path__):
        importlib.import_module(f"{tasks.__name__}.{module.name}")
    app = worker.broker.app
    app.set_default()
    app.WorkController(
        hostname=worker.runner.id,
        pool="threads",
        concurrency=worker.settings.workers + _SHORT_TASK_THREADS,
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
    ).start()


def _wind_down(worker: context.Worker) -> None:
    worker.runner.stop(_PATIENCE_SECONDS)
    with suppress(*UNAVAILABLE), worker.database.write() as session:
        report_gone(session, worker.runner.id)
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while state.active_requests and time.monotonic() < deadline:
        time.sleep(0.05)
    worker.database.close()
    log.info("Worker stopped", extra={"worker_id": worker.runner.id})
