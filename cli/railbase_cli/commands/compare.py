import shlex

import click

from railbase.i18n import _
from railbase_cli import flags


@click.command(add_help_option=False)
@flags.solving
def _solve_flags(**given: object) -> None:
    """Only parses the flags of one side."""


@click.command()
@click.argument("before")
@click.argument("after", required=False)
@flags.road_map
@click.option("--before-with", default="", metavar="FLAGS", help="Flags of `solve` for the first solve alone.")
@click.option("--after-with", default="", metavar="FLAGS", help="Likewise for the second, such as '--exclude B3'.")
@flags.solving
@flags.delivery
def command(
    before: str, after: str | None, road_map: str | None, before_with: str, after_with: str, **given: object
) -> None:
    """Show how two solves differ: in inputs, decisions, costs and fill rates.

    BEFORE and AFTER are instances, as for `solve`, and each is solved with the flags given. Without AFTER, BEFORE is
    solved twice, and --after-with says what to change. With --url, either may be the id of a finished solve.
    """
    if after is None and not (before_with or after_with):
        raise click.UsageError(_("Give a second instance, or say with --after-with what to change."))
    from railbase_cli.comparing import compare
    from railbase_cli.delivery import DeliveryFlags

    delivery = DeliveryFlags.taken_from(given)
    sides = [_with(given, before_with, "--before-with"), _with(given, after_with, "--after-with")]
    compare([before, after or before], road_map, sides, delivery)


def _with(shared: dict[str, object], text: str, flag: str) -> dict[str, object]:
    """The shared flags, overridden by those in `text`."""
    try:
        parsed = _solve_flags.make_context(flag, shlex.split(text)).params
    except (ValueError, click.UsageError) as error:
        message = error.format_message() if isinstance(error, click.UsageError) else str(error)
        raise click.BadParameter(message, param_hint=flag) from None
    own = {name: value for name, value in parsed.items() if value not in (None, ())}
    budget = dict.fromkeys(("theta", "gamma")) if own.keys() & {"theta", "gamma"} else {}
    return shared | budget | own
