"""Which column of a map holds which field of a road, and what its values mean."""

import math
import re
import unicodedata
from collections.abc import Mapping

from railbase.errors import Fault
from railbase.formats.maps.layer import listed, note, refusal
from railbase.i18n import _
from railbase.instance.schema import RoadMap
from railbase.parsing import Suggester, quote, refuse
from railbase.parsing.faults import printable
from railbase.parsing.fields import LARGEST_AMOUNT, as_text

# Each field, with the columns that hold it unless `columns` says otherwise, without case and punctuation.
FIELDS = {
    "id": ("id", "roadid", "osmid", "编号", "道路编号"),
    "name": ("name", "roadname", "名称", "道路名称", "路线名称", "ref"),
    "class": ("highway", "fclass", "class", "roadclass", "等级", "道路等级"),
    "one_way": ("oneway", "单行", "单向"),
    "bridge": ("bridge", "桥梁"),
    "tunnel": ("tunnel", "隧道"),
    "failure_probability": ("failureprobability", "中断概率"),
    "failure_probability_per_km": ("failureprobabilityperkm",),
    "closure_duration": ("closureduration", "closuredu"),
    "freight_rate": ("freightrate", "freightra"),
    "unit_cost": ("unitcost",),
    "length": (),  # A column of that name is as often in metres or degrees as in km.
}

_NO = {"", "no", "n", "false", "f", "0", "none", "null", "nan", "否", "无", "-"}
_BOTH_WAYS = _NO - {"f"} | {"b", "both", "reversible", "alternating", "双向"}
_FORWARD = {"yes", "y", "true", "1", "ft", "forward", "是", "单向", "单行"}
_BACKWARD = {"-1", "tf", "reverse", "backward"}
_TAG = re.compile(r'"(oneway|bridge|tunnel|junction|ref)"=>"([^"]*)"')
_LONGEST_TEXT = 200


def text_of(value: object) -> str:
    """A value as one short line of text; empty for none. A whole number has no decimals."""
    if value is None or value != value:
        return ""
    if isinstance(value, list):
        return ";".join(text_of(item) for item in value[:20] if not isinstance(item, list))[:_LONGEST_TEXT]
    return printable(" ".join(str(as_text(value))[:_LONGEST_TEXT].split()))


def folded(text: str) -> str:
    """The text without case and differences of width."""
    return unicodedata.normalize("NFKC", text).casefold()


class Columns:
    """The attributes of a layer's features, by field."""

    def __init__(self, rows: Mapping[int, dict[str, object]], settings: RoadMap) -> None:
        self.numbers_in_file = [position + 1 for position in rows]
        self._rows = [
            row | dict(_TAG.findall(tags)) if isinstance(tags := row.get("other_tags"), str) else row
            for row in rows.values()
        ]
        self._present = list({column: None for row in self._rows for column in row})
        spelt = {"".join(filter(str.isalnum, folded(column))): column for column in reversed(self._present)}
        self.used = {
            field: column
            for field, usual in FIELDS.items()
            if (column := next((spelt[name] for name in usual if name in spelt), None))
        }
        if asked := self._asked(settings):
            self.used = {field: column for field, column in self.used.items() if column not in asked.values()} | asked
        if "id" not in self.used and (column := self._likely_id()):
            self.used["id"] = column
        if "failurepr" in spelt and spelt["failurepr"] not in self.used.values():
            message = _(
                "The map's column {column} may hold `failure_probability` or `failure_probability_per_km`. "
                "Say which in `columns`."
            )
            raise refusal(message.format(column=quote(spelt["failurepr"])), "columns", code="ambiguous")

    def _asked(self, settings: RoadMap) -> dict[str, str]:
        wanted = {field: (column, f"/road_map/columns/{field}") for field, column in settings.columns.items()}
        if settings.class_column is not None:
            wanted["class"] = settings.class_column, "/road_map/class_column"
        suggester, known, found, faults = Suggester(), {folded(name): name for name in self._present}, {}, []
        for field, (column, at) in wanted.items():
            if field not in FIELDS:
                faults.append(suggester.unknown_id(at, _("field of a road"), field, FIELDS))
            # A Shapefile keeps ten letters of a column's name.
            elif (
                name := column if column in self._present else known.get(folded(column), known.get(folded(column[:10])))
            ):
                found[field] = name
            else:
                faults.append(suggester.unknown_id(at, _("column of the map"), column, self._present))
        refuse(faults)
        return found

    def _likely_id(self) -> str | None:
        """The first column named like an id whose values mostly differ."""
        named = [name for name in self._present if re.search(r"(?i)(_|^f|^g|^object)id$", name)]
        return next((name for name in named[:10] if 2 * len(set(self._texts(name))) > len(self._rows)), None)

    def _texts(self, column: str) -> list[str]:
        return [text_of(row.get(column)) for row in self._rows] if column in self._present else [""] * len(self._rows)

    def texts(self, field: str) -> list[str]:
        """Each feature's value, or an empty text. One without a name goes by its OpenStreetMap route number."""
        texts = self._texts(self.used[field]) if field in self.used else [""] * len(self._rows)
        return [text or ref for text, ref in zip(texts, self._texts("ref"), strict=True)] if field == "name" else texts

    def flags(self, field: str) -> list[bool]:
        """Whatever is not a way of saying no is a yes: OpenStreetMap has "viaduct" and "culvert"."""
        return [text.casefold() not in _NO for text in self.texts(field)]

    def directions(self) -> list[int]:
        """1 where a feature is one-way along its vertices, -1 against them, and else 0."""
        texts = [text.casefold() for text in self.texts("one_way")]
        meaning = dict.fromkeys(_BOTH_WAYS, 0) | dict.fromkeys(_FORWARD, 1) | dict.fromkeys(_BACKWARD, -1)
        if "b" in texts or "fclass" in self._present:  # Geofabrik's extracts have B, F and T: both, from and to.
            meaning |= {"f": 1, "t": -1}
        for feature, text in enumerate(texts):
            if text not in meaning:
                raise self._invalid("one_way", feature, _("yes, no, or -1 for one-way against the line's direction"))
        circles = (kind == "roundabout" for kind in self._texts("junction"))
        return [meaning[text] if text else int(circle) for text, circle in zip(texts, circles, strict=True)]

    def numbers(self, field: str) -> list[float | None]:
        """Each feature's number, or None where it has none."""
        is_share = field.startswith("failure_probability")
        found: list[float | None] = []
        for feature, text in enumerate(self.texts(field)):
            number = _number(text) if text else None
            if number is not None and not 0 <= number <= (1 if is_share else LARGEST_AMOUNT):
                raise self._invalid(field, feature, _("a number from 0 to 1") if is_share else _("a number, 0 or more"))
            found.append(number)
        return found

    def _invalid(self, field: str, feature: int, wanted: str) -> Exception:
        column = self.used[field]
        message = _("Feature {feature} of the map has {value} in column {column}. As `{field}` it must be {wanted}.")
        value = quote(text_of(self._rows[feature][column]))
        return refusal(
            message.format(
                feature=self.numbers_in_file[feature], value=value, column=quote(column), field=field, wanted=wanted
            ),
            "columns",
        )

    def notes(self) -> list[Fault]:
        """Which columns were used, where some were not."""
        unused = [name for name in self._present if name not in (*self.used.values(), "ref", "folder")]
        if not unused:
            return []
        used = ", ".join(f"{quote(column)} → {field}" for field, column in self.used.items()) or _("none")
        message = _(
            "Columns of the map that were used: {used}. Not used: {unused}. `columns` in `road_map` assigns them."
        )
        return [note(message.format(used=used, unused=listed(unused)), "map_columns", "columns")]


def _number(text: str) -> float:
    """NaN for what is no number. A comma is a decimal mark only where it cannot be one between thousands."""
    text = folded(text).replace(" ", "")
    divisor = {"%": 100, "‰": 1000}.get(text[-1:], 1)
    text = text[:-1] if divisor > 1 else text
    try:
        return float(text if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text) else text.replace(",", ".")) / divisor
    except ValueError:
        return math.nan
