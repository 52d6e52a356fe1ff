"""The worker process: Celery's consumer on a pool of threads, each job in a solver process."""

import logging
import threading
import time
from contextlib import suppress

from celery.worker import state

from railbase_migrations import WrongSchema, require_head
from railbase_service.connection import open_database
from railbase_service.jobs.statistics import report_gone
from railbase_service.settings import Settings
from railbase_service.store.database import UNAVAILABLE, Database, cause
from railbase_worker.broker import Broker
from railbase_worker.runner import Runner
from railbase_worker.scheduler import start_scheduler
from railbase_worker.tasks import register_tasks
from railbase_worker.upkeep import start_upkeep

log = logging.getLogger(__name__)

_SHORT_TASK_THREADS = 8  # beside the solvers' own, so that a long solve delays no short task
_PATIENCE_SECONDS = 4


def run_worker(settings: Settings, stop: threading.Event, *, with_scheduler: bool = False) -> bool:
    """Work until `stop` is set, then hand the running jobs back. False if the consumer or the scheduler died first.

    Celery's own shutdown waits for the broker, which may hang: end the process with `os._exit` after this.
    """
    broker = Broker(settings)
    database = open_database(settings, broker.send)
    if not _await_schema(database, stop):
        return True
    runner = Runner(database, settings)
    register_tasks(broker, database, runner)
    start_upkeep(settings, database, broker, runner)
    threads = [threading.Thread(target=_consume, args=(settings, broker, runner), name="consumer", daemon=True)]
    threads[0].start()
    if with_scheduler:
        threads.append(start_scheduler(settings, database, broker))
    log.info("Worker started", extra={"worker_id": runner.id, "solvers": settings.workers})
    while all(thread.is_alive() for thread in threads) and not stop.wait(0.2):
        pass
    _wind_down(database, runner)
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


def _consume(settings: Settings, broker: Broker, runner: Runner) -> None:
    app = broker.app
    app.set_default()
    app.WorkController(
        hostname=runner.id,
        pool="threads",
        concurrency=settings.workers + _SHORT_TASK_THREADS,
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
    ).start()


def _wind_down(database: Database, runner: Runner) -> None:
    runner.stop(_PATIENCE_SECONDS)
    with suppress(*UNAVAILABLE), database.write() as session:
        report_gone(session, runner.id)
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while state.active_requests and time.monotonic() < deadline:
        time.sleep(0.05)
    database.close()
    log.info("Worker stopped", extra={"worker_id": runner.id})
