"""What the tasks of this worker process work with."""

from dataclasses import dataclass

from railbase_service.settings import Settings
from railbase_service.store.database import Database
from railbase_worker.broker import Broker
from railbase_worker.runner import Runner


@dataclass(frozen=True)
class Worker:
    settings: Settings
    database: Database
    broker: Broker
    runner: Runner


_current: Worker | None = None


def install(worker: Worker) -> None:
    global _current
    _current = worker


def current() -> Worker:
    assert _current is not None, "tasks run only inside `railbase worker`"
    return _current
