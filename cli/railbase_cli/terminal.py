"""Text for people. What users wrote is shown as it is, and never read as markup or as terminal escapes."""

import sys
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from railbase.errors import Fault
from railbase.i18n import _
from railbase.reports.wording import safe

_PIPE_WIDTH = 120


def console(*, err: bool = False) -> Console:
    """Standard output, or standard error, at a fixed width where it is a pipe."""
    stream = sys.stderr if err else sys.stdout
    width = None if stream.isatty() else _PIPE_WIDTH
    return Console(file=stream, width=width, markup=False, emoji=False, highlight=False)


def _text(text: str, style: str = "") -> Text:
    """Characters that the terminal's encoding lacks are spelt out, since failing on one would lose the result."""
    encoding = sys.stdout.encoding or "utf-8"
    return Text(safe(text).encode(encoding, "backslashreplace").decode(encoding), style, overflow="fold")


def say(text: str = "", style: str = "", *, err: bool = False) -> None:
    """Print a paragraph. It is left to the terminal to wrap, so that addresses and sentences can be copied whole."""
    console(err=err).print(_text(text, style), soft_wrap=True)


def section(headers: Sequence[str], rows: Sequence[Sequence[str]], *, left: int = 1, total: Sequence[str] = ()) -> None:
    """Print a table after an empty line, unless it has no rows. The first `left` columns hold words, others numbers."""
    if not rows:
        return
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, header in enumerate(headers):
        grid.add_column(_text(header), justify="left" if index < left else "right", overflow="fold")
    for row in rows:
        grid.add_row(*map(_text, row))
    if total:
        grid.add_row(*map(_text, total), style="bold")
    say()
    console().print(grid)


def pairs(rows: Iterable[tuple[str, str]], *, err: bool = False) -> None:
    """Print labels and their values, lined up."""
    grid = Table.grid(padding=(0, 2))
    for label, value in rows:
        grid.add_row(_text(label, "dim"), _text(value))
    console(err=err).print(grid)


def warn(warnings: Sequence[Fault], most: int = 10, *, err: bool = False) -> None:
    """Print the first `most` warnings, and how many more there are."""
    if warnings:
        say(err=err)
    for warning in warnings[:most]:
        say(_("Warning: {message}").format(message=warning.message), "yellow", err=err)
    if len(warnings) > most:
        message = _("There are {count} more warnings. --json lists them all.").format(count=len(warnings) - most)
        say(message, "yellow", err=err)
