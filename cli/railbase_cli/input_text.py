"""What was read, for people at a terminal."""

from railbase.instance import Instance
from railbase.instance.summary import summarise
from railbase_cli.terminal import pairs


def show_overview(instance: Instance, *, counts: bool = True, err: bool = False) -> None:
    """The overview's lines. Without `counts`, the caller has printed the first."""
    lines = summarise(instance).lines
    pairs([(line.label, line.value) for line in lines if counts or line.key != "counts"], err=err)
