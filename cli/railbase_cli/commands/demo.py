import os
from contextlib import suppress
from pathlib import Path

import click

from railbase_cli import service_options as shared


@click.command()
@shared.host
@shared.port
@shared.data_dir
@shared.workers
@click.option("--key", envvar="RAILBASE_API_KEY", show_envvar=True, help="Needed once the data folder has API keys.")
def command(host: str | None, port: int | None, data_dir: Path | None, workers: int | None, key: str | None) -> None:
    """Serve, and solve the bundled example to show how.

    It is `railbase serve` with a quieter log, and goes on until Ctrl-C.
    """
    from railbase_cli.demonstration import demonstrate
    from railbase_cli.serving import serve
    from railbase_service.settings import load_settings

    level = os.environ.get("RAILBASE_LOG_LEVEL") or "warning"
    settings = load_settings(host=host, port=port, data_dir=data_dir, workers=workers, log_level=level)
    with suppress(KeyboardInterrupt):
        serve(settings, lambda url: demonstrate(url, key))
