"""The entry point: gathers the commands and turns Railbase's errors into messages."""

import importlib
import pkgutil
from typing import Any

import click

from railbase_cli import commands


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        return importlib.import_module(f"{commands.__name__}.{cmd_name}").command

    def invoke(self, ctx: click.Context) -> Any:
        from railbase.errors import InvalidInput, RailbaseError

        try:
            return super().invoke(ctx)
        except RailbaseError as error:
            from railbase_cli.terminal import safe

            click.echo(f"Error: {safe(str(error))}", err=True)
            ctx.exit(2 if isinstance(error, InvalidInput) else 1)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="railbase")
def main() -> None:
    """Plan which material reserve bases to build, in which stage, and how to supply each site."""
