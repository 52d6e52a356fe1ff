from pathlib import Path

import click

from railbase_cli import service_options as shared


@click.command()
@shared.data_dir
def command(data_dir: Path | None) -> None:
    """Bring the database's schema up to this release."""
    from railbase_migrations import revisions, upgrade
    from railbase_service.settings import load_settings
    from railbase_service.store.database import Database

    with shared.plain_errors(), Database(load_settings(data_dir=data_dir).database) as database:
        upgrade(database.engine)
    click.echo(f"The database is at revision {revisions()[-1]}.")
