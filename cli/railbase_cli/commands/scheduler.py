import os
from pathlib import Path

import click

from railbase_cli import service_options as shared


@click.command()
@shared.data_dir
def command(data_dir: Path | None) -> None:
    """Run the projects' schedules alone. Several may run at once."""
    stop = shared.stop_signal()

    from railbase_service.logs import configure_logging
    from railbase_service.settings import load_settings
    from railbase_worker.scheduler import run_scheduler

    settings = load_settings(data_dir=data_dir)
    configure_logging(settings)
    with shared.plain_errors():
        os._exit(0 if run_scheduler(settings, stop) else 1)
