from pathlib import Path

import click

from railbase_cli import service_options as shared


@click.command()
@shared.host
@shared.port
@shared.data_dir
@shared.workers
def command(host: str | None, port: int | None, data_dir: Path | None, workers: int | None) -> None:
    """Run the API, a worker and the scheduler together.

    With no settings it keeps everything in one folder and needs no other server. Set RAILBASE_DATABASE_URL and
    RAILBASE_BROKER_URL to use Postgres and Redis.
    """
    from railbase_cli.serving import serve
    from railbase_service.settings import load_settings

    serve(load_settings(host=host, port=port, data_dir=data_dir, workers=workers))
