from celery import shared_task

from railbase_service.jobs.statistics import current_load
from railbase_service.jobs.submission import RUN_JOBS
from railbase_worker.context import current

_MOST_PASSES = 5


@shared_task(name=RUN_JOBS)
def run_jobs(passes: int = 0) -> None:
    """Run whatever is ready. The message names no job, so that workspaces are served in turn and not as they came."""
    worker = current()
    if worker.runner.run_queued() or passes >= _MOST_PASSES:
        return
    with worker.database.read() as session:
        load = current_load(session)
    if load.ready and load.workers > 1 and load.running < load.slots:
        worker.broker.send(RUN_JOBS, passes + 1)
