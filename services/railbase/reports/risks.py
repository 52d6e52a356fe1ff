"""An explanation's risks by name: the roads to make safe first, and the few that a summary has room for."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from railbase.analysis.results import Explanation, RoadRisk
from railbase.i18n import _
from railbase.instance.schema import Road
from railbase.reports.figures import amount, percent, signed
from railbase.reports.wording import Wording, shorten

_NAMED = 2


@dataclass(frozen=True)
class RankedLink:
    """A path, a road or a stretch of roads. `detail` tells it from others of its name, and `length` is in km."""

    risk: RoadRisk
    name: str
    detail: str
    length: float | None = None


def ranked_links(words: Wording, explanation: Explanation) -> list[RankedLink]:
    """The roads, stretches and paths whose closures cost the plan something, the costliest first."""
    roads = {road.id: road for road in words.instance.roads}
    links = [stretch(words, risk, roads) for risk in explanation.roads]
    links += [RankedLink(risk, _("Path {id}").format(id=shorten(risk.id, 60)), "") for risk in explanation.paths]
    return sorted((link for link in links if link.risk.saving), key=lambda link: -link.risk.saving)


def stretch(words: Wording, risk: RoadRisk, all_roads: Mapping[str, Road]) -> RankedLink:
    """A stretch goes by the names of its roads, which on a map it often shares with other stretches."""
    roads = [all_roads[id] for id in risk.roads or [risk.id]]
    names = list(dict.fromkeys(shorten(road.name, 40) for road in roads if road.name))
    id = shorten(risk.id, 60)
    details = [id] if names and names != [id] else []
    if len(roads) > 1:
        details.append(_("a stretch of {count:,} roads").format(count=len(roads)))
    lengths = [road.length for road in roads if road.length is not None]
    length = sum(lengths) if len(lengths) == len(roads) else None
    if length:
        details.append(_("{length} km").format(length=amount(length, 2)).replace(" ", "\N{NO-BREAK SPACE}"))
    return RankedLink(risk, words.series(names[:_NAMED], len(names)) or id, " · ".join(details), length)


def main_risks(words: Wording, explanation: Explanation) -> Iterator[str]:
    """A sentence each on the site most at risk, the road to make safe first, and the cost of a delay."""
    for site in explanation.sites[:1]:
        yield _("{site} has most to lose: its chance of a shortage is {chance} in {stage}.").format(
            site=words.name("sites", site.id),
            chance=percent(site.shortage_probability),
            stage=words.name("stages", site.worst_stage),
        )
    for link in ranked_links(words, explanation)[:1]:
        sentence = (
            _("Make “{road}” ({detail}) safe first: if it never closed, that would save {saving}.")
            if link.detail
            else _("Make “{road}” safe first: if it never closed, that would save {saving}.")
        )
        yield sentence.format(road=link.name, detail=link.detail, saving=words.money(link.risk.saving))
    if len(explanation.delays) > 1:
        first, last = explanation.delays[0], explanation.delays[-1]
        yield _("If all work runs {delay} late, the cost changes by {change}.").format(
            delay=words.time(last.delay), change=signed(words.money)(last.mean_cost - first.mean_cost)
        )
