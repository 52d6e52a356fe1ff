"""The scheduler: Celery beat, with the projects' table as its schedule."""

import logging
import threading
from functools import partial

from celery import beat

from railbase_service.connection import open_database
from railbase_service.projects.scheduler import fire_due
from railbase_service.settings import Settings
from railbase_service.store.database import UNAVAILABLE, Database, cause
from railbase_worker.broker import Broker

log = logging.getLogger(__name__)


class ProjectScheduler(beat.Scheduler):
    """Keeps no state of its own. A firing and its job are one transaction, so any number of these may run."""

    def __init__(self, database: Database, settings: Settings, **arguments: object) -> None:
        self._database, self._settings = database, settings
        self._waiting = False
        super().__init__(**arguments)

    def setup_schedule(self) -> None:
        """Celery's own entries tidy a result store, and there is none."""

    def tick(self) -> float:
        try:
            fire_due(self._database, self._settings)
            self._waiting = False
        except UNAVAILABLE as error:
            if not self._waiting:
                log.warning("Waiting for the database: %s", cause(error))
            self._waiting = True
        return self.max_interval


def start_scheduler(settings: Settings, database: Database, broker: Broker) -> threading.Thread:
    """Fire schedules on a thread of their own, for as long as the process lives."""
    scheduler = partial(ProjectScheduler, database, settings)
    service = beat.Service(broker.app, max_interval=settings.schedule_seconds, scheduler_cls=scheduler)
    # Nothing is waited for at the end: a firing that is cut off has not happened, and is still due.
    ticking = threading.Thread(target=service.start, name="beat", daemon=True)
    ticking.start()
    log.info("Scheduler started")
    return ticking


def run_scheduler(settings: Settings, stop: threading.Event) -> bool:
    """Fire schedules until `stop` is set. False if beat died first."""
    broker = Broker(settings)
    ticking = start_scheduler(settings, open_database(settings, broker.send), broker)
    while ticking.is_alive() and not stop.wait(0.2):
        pass
    log.info("Scheduler stopped")
    return stop.is_set()
