"""The flags that `solve`, `evaluate` and `study` share, and the options document that they make.

A flag that is left out is None or empty here, so every default is stated once, in the options' own model.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

if TYPE_CHECKING:
    from railbase.instance import Instance

Command = TypeVar("Command", bound=Callable[..., Any])

# The flags that set a field of an object within the options.
NESTED = {
    "scenarios": ("scenarios", "method"),
    "scenario_count": ("scenarios", "count"),
    "scenario_seed": ("scenarios", "seed"),
    "validation_draws": ("validation", "draws"),
    "replications": ("validation", "replications"),
}


class Numbers(click.ParamType):
    """Numbers with commas between them. Unless `always_list`, one number alone is not a list."""

    name = "N[,N...]"

    def __init__(self, always_list: bool = False) -> None:
        self._always_list = always_list

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float | list[float]:
        try:
            numbers = [float(part) for part in _split(value)]
        except ValueError:
            self.fail(f"{value!r} is not a number, or numbers with commas between them.", param, ctx)
        return numbers if self._always_list or len(numbers) != 1 else numbers[0]


def _group(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def add(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return add


_OUTPUT = click.Path(dir_okay=False, writable=True, path_type=Path)

file = click.argument("file")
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
delivery = _group(
    click.option("--json", "as_json", is_flag=True, help="Print the result object alone."),
    click.option("--report", type=_OUTPUT, help="Write the HTML report to this file."),
    click.option("--lang", type=click.Choice(["en", "zh"]), default="en", help="Of both files.  [default: en]"),
    click.option("--workbook", type=_OUTPUT, help="Write the result and the input to this xlsx file."),
    click.option("--url", help="Run on the service at this address, not in this process."),
    click.option("--key", envvar="RAILBASE_API_KEY", show_envvar=True, help="API key for --url."),
)


def options_document(instance: "Instance", flags: Mapping[str, Any]) -> dict[str, Any]:
    """The options that the flags stand for, still to be checked."""
    bases, stages = {base.id for base in instance.bases}, {stage.id for stage in instance.stages}
    document: dict[str, Any] = {}
    for name, value in flags.items():
        if value is None or value == ():
            continue
        if name in NESTED:
            outer, inner = NESTED[name]
            document.setdefault(outer, {})[inner] = value
        elif name in ("exclude", "built"):
            document[name] = [base for text in value for base in ([text] if text in bases else _split(text))]
        elif name in ("open", "plan") and not isinstance(value, Mapping):
            document[name] = _openings(value, bases, stages, f"--{name}")
        else:
            document[name] = value
    return document


def _split(text: str) -> list[str]:
    return [part.strip() for part in text.replace("，", ",").split(",") if part.strip()]


def _openings(texts: Iterable[str], bases: Collection[str], stages: Collection[str], flag: str) -> dict[str, str]:
    """Ids may hold commas and equals signs, so a text that names a known base and stage as a whole is not split."""

    def known(text: str) -> tuple[str, str] | None:
        cuts = ((text[:at], text[at + 1 :]) for at, sign in enumerate(text) if sign == "=")
        return next(((base, stage) for base, stage in cuts if base in bases and stage in stages), None)

    plan: dict[str, str] = {}
    for pair in (pair for text in texts for pair in ([text] if known(text) else _split(text))):
        if "=" not in pair:
            raise click.BadParameter(f"{pair!r} is not BASE=STAGE.", param_hint=flag)
        base, stage = known(pair) or (part.strip() for part in pair.rsplit("=", 1))
        if plan.setdefault(base, stage) != stage:
            raise click.BadParameter(f"{base!r} is given two stages, {plan[base]!r} and {stage!r}.", param_hint=flag)
    return plan
