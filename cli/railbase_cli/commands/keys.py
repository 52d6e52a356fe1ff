import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from railbase_cli import service_options as shared

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

    from railbase_service.keys.tables import KeyRow

_ELSEWHERE = "If the service keeps its data elsewhere, run this with its --data-dir or RAILBASE_DATABASE_URL."

_as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


@click.group()
def command() -> None:
    """Make, list and revoke API keys."""


@command.command()
@click.option("--workspace", default="default", show_default=True, help="The key sees only this workspace's data.")
@click.option("--name", help="A note of whom the key is for.")
@click.option("--read-only", is_flag=True, help="The key may not start, change or delete anything.")
@_as_json
@shared.data_dir
def create(workspace: str, name: str | None, read_only: bool, as_json: bool, data_dir: Path | None) -> None:
    """Make a key and print it. From the first key on, every request needs one."""
    from railbase_service.keys.repository import create_key

    with _transaction(data_dir) as session:
        key, secret = create_key(session, workspace, name, read_only)
    click.echo(json.dumps({**_facts(key), "key": secret}) if as_json else secret)
    click.echo(f"That is {key.id}, in the workspace {key.workspace}. Keep it: it cannot be shown again.", err=True)


@command.command("list")
@_as_json
@shared.data_dir
def list_keys(as_json: bool, data_dir: Path | None) -> None:
    """Show every key's id, workspace and state."""
    from railbase_service.keys.repository import all_keys

    keys: Sequence[KeyRow] = []
    if missing := _missing_file(data_dir):
        click.echo(missing, err=True)
    else:
        with _transaction(data_dir) as session:
            keys = all_keys(session)
    if as_json:
        click.echo(json.dumps([_facts(key) for key in keys]))
        return
    for key in keys:
        state = "revoked" if key.revoked_at else "read-only" if key.read_only else "full"
        click.echo(f"{key.id}  {key.created_at:%Y-%m-%d}  {state:<9}  {key.workspace}  {key.name or ''}".rstrip())
    if not keys:
        click.echo("There are no keys. Make one with `railbase keys create`.", err=True)


@command.command()
@click.argument("key")
@shared.data_dir
def revoke(key: str, data_dir: Path | None) -> None:
    """Stop KEY from working, at once. Give its id, or the key itself."""
    from railbase_service.keys.repository import revoke_key

    if missing := _missing_file(data_dir):
        raise click.ClickException(missing)
    with _transaction(data_dir) as session:
        revoked = revoke_key(session, key)
    click.echo(f"Revoked {revoked.id}.")


def _missing_file(data_dir: Path | None) -> str | None:
    """What to say if the embedded database does not exist. Only `create` may make one."""
    from railbase_service.settings import load_settings

    settings = load_settings(data_dir=data_dir)
    if settings.database_url is None and not settings.database_file.exists():
        return f"There is no Railbase database at {settings.database_file}. {_ELSEWHERE}"
    return None


@contextmanager
def _transaction(data_dir: Path | None) -> Iterator["Session"]:
    """A new database gets its tables here, since the first key may have to be made before the service can start.

    The default data folder is relative, so a command run in the wrong folder finds none. That is never left unsaid.
    """
    from railbase_migrations import current_revision, upgrade
    from railbase_service.settings import load_settings
    from railbase_service.store.database import Database

    settings = load_settings(data_dir=data_dir)
    with shared.plain_errors(), Database(settings.database) as database:
        with database.read() as session:
            new = current_revision(session.connection()) is None
        if new:
            upgrade(database.engine)
            place = "RAILBASE_DATABASE_URL" if settings.database_url else settings.database_file
            click.echo(f"There was no Railbase database at {place}, so a new one was made. {_ELSEWHERE}", err=True)
        with database.write() as session:
            yield session


def _facts(key: "KeyRow") -> dict[str, object]:
    moments = {"created_at": key.created_at, "revoked_at": key.revoked_at}
    facts = {"id": key.id, "workspace": key.workspace, "name": key.name, "read_only": key.read_only}
    return {**facts, **{name: moment and moment.isoformat() for name, moment in moments.items()}}
