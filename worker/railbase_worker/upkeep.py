"""What every worker does by the clock, so that recovery needs neither the scheduler nor the broker."""

import threading
from datetime import timedelta

from railbase_service.jobs.claims import next_workspace
from railbase_service.jobs.statistics import report_alive
from railbase_service.jobs.sweep import Sweeper, prune
from railbase_service.settings import Settings
from railbase_service.store.database import Database
from railbase_service.webhooks.deliveries import Dispatcher
from railbase_service.webhooks.service import prune_deliveries
from railbase_worker.broker import Broker
from railbase_worker.periodic import repeat
from railbase_worker.runner import Runner


def start_upkeep(settings: Settings, database: Database, broker: Broker, runner: Runner) -> None:
    """Start the chores, each on its own thread, until the runner stops."""
    sweeper = Sweeper(database, settings)

    def sweep() -> None:
        sweeper.sweep()
        # Ready jobs beside a free slot mean that a message was lost.
        if runner.free_slots and next_workspace(database) is not None:
            for _ in range(runner.free_slots):
                threading.Thread(target=runner.run_queued, daemon=True).start()

    def heartbeat() -> None:
        with database.write() as session:
            report_alive(session, runner.id, settings.workers, timedelta(seconds=settings.lease_seconds))

    def tidy() -> None:
        broker.prune()
        prune(database, settings)
        prune_deliveries(database, settings)

    repeat(sweep, settings.sweep_seconds, runner.stopping)
    repeat(Dispatcher(database, settings).dispatch, settings.sweep_seconds, runner.stopping)
    repeat(heartbeat, settings.lease_seconds / 3, runner.stopping)
    repeat(runner.retire_idle, settings.solver_idle_seconds / 5, runner.stopping)
    repeat(tidy, settings.prune_seconds, runner.stopping)
