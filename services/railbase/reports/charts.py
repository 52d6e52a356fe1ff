"""Charts as inline SVG, drawn by Matplotlib. Titles and legends are left to the page, which can wrap them."""

import io
import re
import threading
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from markupsafe import Markup
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from railbase.reports.figures import amount

INK, MUTED, TEAL, ORANGE, RED, BLUE = "#17252f", "#5b6b76", "#0e6f6c", "#d9700f", "#bf3429", "#2f62ad"

_WIDTH, _HEIGHT = 440, 250  # points: legible on a phone, and two fit across a page
_STYLE = {
    "svg.fonttype": "none",  # text stays text, in the reader's fonts, which have Chinese
    "text.parse_math": False,
    "font.size": 11,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.spines.left": False,
    "axes.edgecolor": "#aab6bd",
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "axes.xmargin": 0.03,
    "grid.color": "#e3e9ec",
    "xtick.color": "#aab6bd",
    "xtick.labelcolor": MUTED,
    "ytick.labelcolor": MUTED,
    "ytick.left": False,
    "lines.linewidth": 1.8,
    "lines.markersize": 4,
}
# What only a file of its own needs, and what would clash between two charts in one page.
_STANDALONE = re.compile(r'^.*?<svg[^>]*>|<style.*?</style>|(?<=<g) id="[^"]*"', re.DOTALL)
_drawing = threading.Lock()  # Matplotlib's settings are global


@dataclass(frozen=True)
class Chart:
    svg: Markup
    title: str
    legend: Sequence[tuple[str, str]]  # colour and name
    x_label: str
    note: str


def chart(
    title: str, draw: Callable[[Axes], object], legend: Sequence[tuple[str, str]], x_label: str = "", note: str = ""
) -> Chart:
    """A chart with amounts up its side."""
    text = io.StringIO()
    with _drawing, style.context(["default", _STYLE | {"svg.hashsalt": title}]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # its own font only measures
        figure = Figure(figsize=(_WIDTH / 72, _HEIGHT / 72))
        axes = figure.add_subplot()
        draw(axes)
        axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10]))
        low, high = axes.get_ylim()
        ticks = [tick for tick in axes.get_yticks() if low <= tick <= high]
        labels = [amount(tick, 8) for tick in ticks]
        axes.set_yticks(ticks, labels)
        left = (12 + 6.6 * max(map(len, labels))) / _WIDTH
        figure.subplots_adjust(left=left, right=0.975, bottom=24 / _HEIGHT, top=0.96)
        untraced = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(text, format="svg", transparent=True, metadata=untraced)
    body = Markup(re.sub(r"\s*\n\s*", " ", _STANDALONE.sub("", text.getvalue())))  # Matplotlib has escaped its text
    opening = Markup('<svg viewBox="0 0 {} {}" role="img" aria-label="{}">').format(_WIDTH, _HEIGHT, title)
    return Chart(opening + body, title, legend, x_label, note)
