"""The Celery task by which a message wakes a worker."""

from railbase_service.jobs.service import RUN_JOBS
from railbase_service.jobs.statistics import current_load
from railbase_service.store.database import Database
from railbase_worker.broker import Broker
from railbase_worker.runner import Runner

_MOST_PASSES = 5


def register_tasks(broker: Broker, database: Database, runner: Runner) -> None:
    """Have the broker's app give its messages to this runner."""

    @broker.app.task(name=RUN_JOBS, shared=False)
    def run_jobs(passes: int = 0) -> None:
        """Run whatever is ready. A message names no job, so that workspaces are served in turn, not as they came."""
        if runner.run_queued() or passes >= _MOST_PASSES:
            return
        with database.read() as session:
            load = current_load(session)
        if load.ready and load.workers > 1 and load.running < load.slots:
            broker.send(RUN_JOBS, passes + 1)  # for a worker that has room
