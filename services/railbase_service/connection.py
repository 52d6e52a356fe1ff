"""Opening the database with the features joined up, so that a lower one need not know of those above it."""

from collections.abc import Callable

from railbase_service.projects.solves import job_ended
from railbase_service.settings import Settings
from railbase_service.store.database import Database


def open_database(settings: Settings, send: Callable[..., None] | None = None) -> Database:
    """The database for a process that may end jobs. `send` passes messages to the broker."""
    return Database(settings.database, send, on_job_end=job_ended)
