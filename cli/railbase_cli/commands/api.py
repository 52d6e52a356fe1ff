from pathlib import Path

import click

from railbase_cli import service_options as shared


@click.command()
@shared.host
@shared.port
@shared.data_dir
def command(host: str | None, port: int | None, data_dir: Path | None) -> None:
    """Run the HTTP API alone."""
    from railbase_api.server import listen, run_api
    from railbase_service.logs import configure_logging
    from railbase_service.settings import load_settings

    settings = load_settings(host=host, port=port, data_dir=data_dir)
    configure_logging(settings)
    with shared.plain_errors():
        run_api(settings, listen(settings), shared.stop_signal())
