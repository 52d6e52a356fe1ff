"""The entry point: gathers the commands and turns Railbase's errors into messages."""

import importlib

import click

# Each is the `command` of a module in `railbase_cli.commands`, which is imported only when it is needed.
_PLANNING = ("template", "validate", "solve", "evaluate", "study", "compare", "convert")
_SERVICE = ("demo", "serve", "api", "worker", "scheduler", "migrate", "keys", "openapi")


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*_PLANNING, *_SERVICE]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = importlib.import_module(f"railbase_cli.commands.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> object:
        from railbase.errors import InvalidInput, RailbaseError
        from railbase.i18n import _

        try:
            return super().invoke(ctx)
        except RailbaseError as error:
            from railbase.reports.wording import safe

            click.echo(_("Error: {message}").format(message=safe(str(error))), err=True)
            ctx.exit(2 if isinstance(error, InvalidInput) else 1)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="railbase")
def main() -> None:
    """Plan which material reserve bases to build, in which stage, and how to supply each site."""
