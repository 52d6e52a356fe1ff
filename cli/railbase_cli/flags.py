"""The flags that the planner's commands share.

A flag that is left out is None or empty here, so every default is stated once, in the options' own model.
"""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import click

from railbase.i18n import Language, _, speaking

Command = TypeVar("Command", bound=Callable[..., object])


def split(text: str) -> list[str]:
    """The parts between commas, Chinese ones too."""
    return [part.strip() for part in text.replace("，", ",").split(",") if part.strip()]


class Numbers(click.ParamType[float | list[float]]):
    """Numbers with commas between them. Unless `always_list`, one number alone is not a list."""

    name = "N[,N...]"

    def __init__(self, always_list: bool = False) -> None:
        self._always_list = always_list

    def convert(self, value: str, param: click.Parameter | None, ctx: click.Context | None) -> float | list[float]:
        try:
            numbers = [float(part) for part in split(value)]
        except ValueError:
            message = _("{text} is not a number, or numbers with commas between them.")
            self.fail(message.format(text=repr(value)), param, ctx)
        return numbers if self._always_list or len(numbers) != 1 else numbers[0]


def _group(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def add(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return add


def _speak(context: click.Context, _parameter: click.Parameter, language: Language) -> None:
    context.find_root().with_resource(speaking(language))


_OUTPUT = click.Path(dir_okay=False, writable=True, path_type=Path)

language = click.option(
    "--lang",
    type=click.Choice(["en", "zh"]),
    default="en",
    envvar="RAILBASE_LANG",
    show_default=True,
    show_envvar=True,
    is_eager=True,
    expose_value=False,
    callback=_speak,
    help="Of messages, reports, and sheet and column names.",
)
force = click.option("--force", is_flag=True, help="Replace files that are there already.")
road_map = click.option(
    "--road-map", metavar="MAP", help="A Shapefile, GeoJSON, GeoPackage or KML file with the roads, or `example`."
)
file = _group(click.argument("file"), road_map)
budget = _group(
    click.option("--theta", type=Numbers(), help="Share of the sites whose demand may rise at once, or one per stage."),
    click.option("--gamma", type=Numbers(), help="The same budget as a number of sites."),
)
rules = _group(
    click.option("--open", multiple=True, metavar="BASE=STAGE,...", help="Bases fixed in advance."),
    click.option("--exclude", multiple=True, metavar="BASE,...", help="Bases not to build."),
)
standing = _group(
    click.option("--from-stage", metavar="STAGE", help="Start at this stage; earlier ones cost nothing."),
    click.option("--built", multiple=True, metavar="BASE,...", help="Bases that stand already."),
    click.option("--built-sizes", multiple=True, metavar="BASE=SIZE,...", help="The sizes that they have grown to."),
    click.option("--closed", multiple=True, metavar="BASE,...", help="Bases that have closed for good."),
)
search = _group(
    click.option("--algorithm", type=click.Choice(["ccg", "textbook_ccg", "benders"]), help="[default: ccg]"),
    click.option("--solver", type=click.Choice(["scip", "cbc"]), help="[default: scip]"),
    click.option("--gap", type=float, help="Relative gap at which a plan counts as optimal.  [default: 0.0001]"),
    click.option("--time-limit", type=float, metavar="SECONDS", help="For a whole solve.  [default: 300]"),
    click.option(
        "--scenarios",
        type=click.Choice(["sampled", "minimal"]),
        help="How failure probabilities become scenarios.  [default: sampled]",
    ),
    click.option("--scenario-count", type=int, help="Most scenarios to plan on."),
    click.option("--scenario-seed", type=int, help="Seed of the scenarios.  [default: 0]"),
)
solving = _group(
    click.option("--model", type=click.Choice(["deterministic", "stochastic", "robust"]), help="[default: robust]"),
    budget,
    click.option("--penalty-factor", type=float, help="Scales every shortage penalty.  [default: 1]"),
    click.option("--runners-up", type=int, metavar="N", help="Also find the N next-best choices of bases, up to 10."),
    rules,
    standing,
    search,
    click.option("--validation-draws", type=int, help="Fresh draws on which the plan is checked."),
    click.option("--replications", type=int, help="Extra solves that bound the plan's distance from the best."),
)
geojson = click.option("--geojson", type=_OUTPUT, help="Write the plan's places, roads and flows to this GeoJSON file.")
one_run = _group(
    click.option("--label", help="Your name for this run, shown in its report and in the service's list."),
    click.option("--show-input", is_flag=True, help="First show what was read, as `validate` does."),
)
delivery = _group(
    click.option("--json", "as_json", is_flag=True, help="Print the result object alone."),
    click.option("--report", type=_OUTPUT, help="Write the HTML report to this file."),
    click.option("--workbook", type=_OUTPUT, help="Write the result to this xlsx file."),
    language,
    click.option("--threads", type=click.IntRange(min=1), help="For the work in this process.  [default: all cores]"),
    click.option("--url", help="Run on the service at this address, not in this process."),
    click.option("--key", envvar="RAILBASE_API_KEY", show_envvar=True, help="API key for --url."),
)
