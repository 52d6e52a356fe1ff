import os
import socket
from pathlib import Path

import click

from railbase_cli import service_options as shared


@click.command()
@shared.data_dir
@shared.workers
@click.option("--check", is_flag=True, help="Start nothing: succeed only if a worker on this machine is alive.")
@click.option("--with-scheduler", is_flag=True, help="Fire the projects' schedules too.")
def command(data_dir: Path | None, workers: int | None, with_scheduler: bool, check: bool) -> None:
    """Run a worker alone. On SIGTERM it hands its jobs back."""
    if check:
        return _check(data_dir)
    stop = shared.stop_signal()

    from railbase_service.logs import configure_logging
    from railbase_service.settings import load_settings
    from railbase_worker.main import run_worker

    settings = load_settings(data_dir=data_dir, workers=workers)
    configure_logging(settings)
    with shared.plain_errors():
        os._exit(0 if run_worker(settings, stop, with_scheduler=with_scheduler) else 1)


def _check(data_dir: Path | None) -> None:
    from railbase_service.jobs.statistics import live_workers
    from railbase_service.settings import load_settings
    from railbase_service.store.database import Database

    settings = load_settings(data_dir=data_dir)
    with shared.plain_errors(), Database(settings.database) as database, database.read() as session:
        here = [id for id in live_workers(session) if id.rsplit("-", 2)[0] == socket.gethostname()]
    if not here:
        raise click.ClickException("No worker on this machine has reported to the database within its lease.")
    click.echo("\n".join(here))
