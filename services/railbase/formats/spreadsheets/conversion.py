"""Bringing the columns of one kind to one unit."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from railbase.formats.spreadsheets.fields import SHARES
from railbase.formats.spreadsheets.findings import Findings, sentences
from railbase.formats.spreadsheets.grid import Cell, Content, Unreadable
from railbase.formats.spreadsheets.headers import Column
from railbase.formats.spreadsheets.headings import heading_of
from railbase.formats.spreadsheets.numbers import is_percentage, read_number
from railbase.formats.spreadsheets.units import DIMENSIONS, Measure, is_unit, measures
from railbase.i18n import _
from railbase.parsing import quote

# The setting that names the unit of each dimension, and a field that is of it alone.
_LABELS = {"money": ("currency", "build_cost"), "quantity": ("quantity", "storage"), "time": ("time", "duration")}
# The fields whose unit the others take if no setting names one, the most telling first.
_ANCHORS = {"quantity": ("demand",), "time": ("demand", "capacity", "operating_cost", "duration")}
_CURRENCY_SIGNS = "$€£¥￥₹"
# No road is closed half of the time, so from here on a figure under "%" is beyond doubt a percentage.
_CLEARLY_PERCENT = 0.5


class Figures(NamedTuple):
    """A column of numbers, or one setting."""

    place: Cell
    column: Column
    values: list[Content]

    @property
    def measures(self) -> dict[str, Measure]:
        found = measures(self.column.unit, self.column.field)
        return {key: one for key, one in found.items() if one.family or one.size != 1}


class Conversion:
    """The factor for each column. Columns that all state the same unit, or none, are left as they are."""

    def __init__(
        self, columns: Iterable[Figures], labels: Mapping[str, str], findings: Findings, *, staged: bool, mixed: bool
    ) -> None:
        """`labels` are the settings that name units. `mixed` materials may each have their own kind of quantity."""
        self._findings = findings
        self._targets: dict[str, Measure] = {}
        columns = [figures for figures in columns if figures.values]
        for figures in columns:
            self._check_kind(figures, staged)
            self._check_percentages(figures)
        self._check_currency_signs(columns)
        for dimension, (setting, field) in _LABELS.items():
            label = labels.get(setting, "")
            named = measures(label, field).get(dimension) if is_unit(label) else None
            having = [figures for figures in columns if dimension in DIMENSIONS.get(figures.column.field, ())]
            self._settle(dimension, [one for one in having if "share" not in one.measures], named, mixed)

    def factor(self, column: Column) -> Fraction:
        """What a figure in this column is multiplied by. Lengths become km, and `join_within` metres."""
        found, factor = measures(column.unit, column.field), Fraction(1)
        if "share" in found and column.field in (*SHARES, "deviation"):
            factor = found["share"].size
            if column.field == "deviation":
                return factor
        for dimension, power in DIMENSIONS.get(column.field, {}).items():
            one = found.get(dimension)
            if one and dimension == "length":
                factor *= (one.size * (1000 if column.field == "join_within" else 1)) ** power
            elif one and (one.family or one.size != 1) and dimension in self._targets:
                factor *= (one.size / self._targets[dimension].size) ** power
        return factor

    def _check_kind(self, figures: Figures, staged: bool) -> None:
        """Refuses a unit that shows the column to hold something else, such as a cost per km."""
        field = figures.column.field
        found, own = measures(figures.column.unit, field), DIMENSIONS.get(field, {})
        # A title's unit is for whichever columns it suits.
        heading = measures(figures.column.unit.split("\n")[0], field)
        if "length" in heading and "length" not in own and ("money" in own or field in SHARES):
            message = _('This is per {unit}. Give the figure for the whole way, or a length and a "{rate}".')
            rate = heading_of("failure_probability_per_km" if field in SHARES else "freight_rate")
            self._findings.refuse(figures.place, "wrong_unit", message.format(unit=found["length"].text, rate=rate))
        elif field in ("build_cost", "operating_cost") and "quantity" in heading:
            message = _("This is a cost for each unit handled. Add it to the unit costs of the base's paths.")
            self._findings.refuse(figures.place, "wrong_unit", message)
        elif field == "build_cost" and "time" in heading and staged:
            message = _('A build cost is paid once. A cost per {unit} goes under "{name}".')
            text = message.format(unit=found["time"].text, name=heading_of("operating_cost"))
            self._findings.refuse(figures.place, "wrong_unit", text)
        elif field in SHARES and "" in heading:
            message = _("This scale could multiply or divide. Write % or ‰ in the heading, or give plain fractions.")
            self._findings.refuse(figures.place, "ambiguous", message)
        elif "share" in heading and field not in (*SHARES, "deviation"):
            self._findings.refuse(figures.place, "wrong_unit", _("Must be an amount, not a percentage."))

    def _check_percentages(self, figures: Figures) -> None:
        """Fractions that were shown as percentages keep their heading when they are exported."""
        share = figures.measures.get("share")
        if not share or figures.column.field not in SHARES or share.size != Fraction(1, 100):
            return
        try:
            bare = [read_number(value, None, small=True) for value in figures.values if not is_percentage(value)]
        except Unreadable:
            return  # Reported when its row is read.
        largest = max(bare, default=0)
        if 0 < largest < _CLEARLY_PERCENT and {"%", "％"} & set(figures.column.heading):
            message = _('The heading says %, but every number is below 1. Write "{number:g}%", or drop the %.')
            self._findings.refuse(figures.place, "ambiguous", message.format(number=largest))
        elif 0 < largest < 1:
            message = _("These are read as percentages, so {number:g} is {share:g}.")
            self._findings.warn(figures.place, "units_converted", message.format(number=largest, share=largest / 100))

    def _check_currency_signs(self, columns: list[Figures]) -> None:
        def signs() -> Iterator[tuple[str, Figures]]:
            for figures in (figures for figures in columns if "money" in DIMENSIONS.get(figures.column.field, ())):
                texts = "".join(value for value in figures.values if isinstance(value, str))
                yield from ((measures(sign, "")["money"].family, figures) for sign in _CURRENCY_SIGNS if sign in texts)

        shown = dict(signs())
        headed = {one.family: figures for figures in columns if (one := figures.measures.get("money")) and one.family}
        if shown and len(both := headed | shown) > 1:
            (unit, first), (other_unit, second), *_more = both.items()
            self._refuse_mixture(second.place, other_unit, first.place, unit)

    def _refuse_mixture(self, place: Cell, unit: str, other: Cell, other_unit: str) -> None:
        message = _("This is in {unit}, and {other} is in {other_unit}. Give both in one unit.")
        self._findings.refuse(place, "units_differ", message.format(unit=unit, other=other, other_unit=other_unit))

    def _settle(self, dimension: str, columns: list[Figures], named: Measure | None, mixed: bool) -> None:
        stated = [(figures, one) for figures in columns if (one := figures.measures.get(dimension))]
        silent = [figures for figures in columns if dimension not in figures.measures]
        families = {one.family: (figures, one) for figures, one in stated if one.family}
        if len(families) > 1:
            (first, unit), (second, other_unit), *_more = families.values()
            if not (mixed and dimension == "quantity"):
                self._refuse_mixture(second.place, other_unit.text, first.place, unit.text)
            return
        if not stated or (named and families and named.family not in ("", *families)):
            named = None
        differ = len({one.size for _figures, one in stated}) > 1
        anchors = (
            one for field in _ANCHORS.get(dimension, ()) for figures, one in stated if figures.column.field == field
        )
        target = named if named and (differ or silent) else next(anchors, None)
        if target is None and differ:
            amounts = [one for figures, one in stated if DIMENSIONS[figures.column.field][dimension] > 0]
            # Costs per unit convert only to a unit that demand is known to be in.
            if dimension != "quantity" or len({one.size for one in amounts}) > 1:
                target = min((one for _figures, one in stated), key=lambda one: one.size)
        if target and any(one.size != target.size for _figures, one in stated):
            self._targets[dimension] = target
            self._tell_converted(stated, silent, target, named is target)
        elif stated and silent and not named:
            self._tell_assumed(stated, silent, differ)

    def _tell_converted(
        self, stated: list[tuple[Figures, Measure]], silent: list[Figures], target: Measure, by_setting: bool
    ) -> None:
        source = next((figures.column.heading for figures, one in stated if one.size == target.size), "")
        for figures, one in stated:
            if one.size != target.size:
                message = (
                    _("Converted from {unit} to {target}, the unit in the settings.")
                    if by_setting and not source
                    else _("Converted from {unit} to {target}, the unit of {source}.")
                ).format(unit=one.text, target=target.text, source=quote(source))
                rest = None if by_setting else _taken_to_be(silent, target)
                self._findings.warn(figures.place, "units_converted", sentences(message, rest))

    def _tell_assumed(self, stated: list[tuple[Figures, Measure]], silent: list[Figures], differ: bool) -> None:
        """Thousands in one heading and no unit in the next are likely two units. So are days for closures alone."""
        figures, one = max(stated, key=lambda pair: pair[1].size)
        only_closures = all(figures.column.field in ("closure_duration", "durations") for figures, _one in stated)
        if differ or (only_closures if one.dimension == "time" else one.size != 1):
            units = ", ".join(dict.fromkeys(f"{quote(figures.column.heading)}: {one.text}" for figures, one in stated))
            message = _("Not every column states its unit, so nothing is converted ({units}).").format(units=units)
            self._findings.warn(figures.place, "units_assumed", sentences(message, _taken_to_be(silent, one)))


def _taken_to_be(silent: list[Figures], unit: Measure) -> str | None:
    names = ", ".join(dict.fromkeys(heading_of(figures.column.field) for figures in silent))
    return (
        _("These state no unit, and are taken to be in {unit}: {names}.").format(unit=unit.text, names=names)
        if names
        else None
    )
