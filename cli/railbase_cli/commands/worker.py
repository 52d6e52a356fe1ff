import os
from pathlib import Path

import click

from railbase_cli import service_options as shared


@click.command()
@shared.data_dir
@shared.workers
def command(data_dir: Path | None, workers: int | None) -> None:
    """Run a worker alone. On SIGTERM it hands its jobs back."""
    stop = shared.stop_signal()

    from railbase.logs import configure_logging
    from railbase.settings import load_settings
    from railbase_worker.main import run_worker

    settings = load_settings(data_dir=data_dir, workers=workers)
    configure_logging(settings)
    with shared.plain_errors():
        os._exit(0 if run_worker(settings, stop) else 1)
