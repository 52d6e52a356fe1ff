"""The workbook to fill in."""

from railbase.formats.spreadsheets.grid import OutputSheet
from railbase.formats.spreadsheets.headings import sheet_name_of
from railbase.formats.spreadsheets.sheets_of import instance_sheets
from railbase.formats.spreadsheets.synonyms import OUTPUT_SHEETS
from railbase.formats.spreadsheets.vocabulary import spelt, table_named
from railbase.formats.spreadsheets.xlsx_writing import write_xlsx
from railbase.i18n import N_, Language, _, pgettext, speaking
from railbase.instance.examples import template
from railbase.instance.routing import has_road_network
from railbase.instance.schema import Instance

_GUIDE = {
    "settings": N_(
        "The cost of each unit of demand left unmet, and your units. A heading may state another, such as (k$)."
    ),
    "stages": N_(
        "The stages in order, each with its duration in time units. The budget and start date may stay empty."
    ),
    "materials": N_(
        "What is supplied. Space is the capacity that a unit takes, and freight multiplies a route's unit cost."
    ),
    "hubs": N_("Where material comes from. Names, lat and lon are optional, here and on the other sheets."),
    "prices": N_("What each hub sells, at what price. A hub with no row here has every material, at no price."),
    "bases": N_(
        "Candidate bases. Capacity (or “unlimited”) and operating cost are per time unit; build cost is paid once."
    ),
    "sizes": N_("Larger sizes that a base can open at or grow to, smallest first. Their figures are totals."),
    "sites": N_("The construction sites. A site's own shortage penalty replaces the general one."),
    "demand": N_("Each site's demand per time unit, with a column for each stage. Write 0 for none."),
    "deviation": N_("How far that demand may rise, as an amount. Empty means not at all."),
    "penalties": N_("A site's own shortage penalty for a material."),
    "junctions": N_("Points where roads meet. A road may also end at a hub, a base or a site."),
    "roads": N_("Roads that can close, each with its chance of being closed, such as 0.1 or 10%."),
    "road_classes": N_("The freight rate and the risk per km of each class of road on the map."),
    "legs": N_("The cost per unit from each hub to each base, and from each base to each site."),
    "paths": N_("Each way from a hub through a base to a site, its cost per unit, and its roads parted by semicolons."),
    "conditions": N_("Seasons or storms, each with its share of the time and a factor on every failure probability."),
    "condition_risks": N_("Failure probabilities that hold in a condition as they stand, without its factor."),
    "scenarios": N_(
        "Optional: closures to plan on, with probabilities that add up to 1. If empty, those of the roads are used."
    ),
    "closure_durations": N_("How many time units each road stays closed in a scenario."),
    "closures": N_("A log of past closures. It gives a road its failure probability and closure durations."),
    "seasons": N_("The months of each season. The log gives each season its own failure probabilities."),
}
_GUIDE_WITH_ROADS = _GUIDE | {
    "roads": N_(
        "Every road, with its two ends, its cost per unit carried, and its chance of being closed, such as 10%."
    ),
    "paths": N_("Leave this empty: whatever is closed, material then takes the cheapest route that is still open."),
}


def template_workbook(language: Language = "en", *, roads: bool = False, full: bool = False) -> bytes:
    """A small instance to overwrite. With `roads` it needs no paths; with `full` it has every part of the model."""
    return guided_workbook(template(language, roads=roads, full=full), language)


def guided_workbook(instance: Instance, language: Language = "en") -> bytes:
    """The instance's sheets, after one that explains each of them."""
    sheets = instance_sheets(instance, language, derived_paths=False)
    guide = _GUIDE_WITH_ROADS if has_road_network(instance) or instance.road_map else _GUIDE
    roles = [role for sheet in sheets if (role := table_named(sheet.name))]
    with speaking(language):
        header = [pgettext("heading", "sheet"), pgettext("heading", "what goes in it")]
        rows: list[list[object]] = [[sheet_name_of(role), _(guide[role])] for role in roles]
    return write_xlsx([OutputSheet(spelt("guide", OUTPUT_SHEETS, language), header, rows), *sheets])
