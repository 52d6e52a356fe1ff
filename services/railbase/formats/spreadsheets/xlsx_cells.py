"""The cells of a workbook's XML, with what their styles add to their values."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from defusedxml.ElementTree import iterparse as guarded_iterparse
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.xml.constants import SHEET_MAIN_NS

from railbase.formats.spreadsheets.grid import (
    Broken,
    Percent,
)
from railbase.formats.spreadsheets.numbers import read_number
from railbase.formats.spreadsheets.units import is_unit
from railbase.i18n import _
from railbase.parsing import quote

NS = f"{{{SHEET_MAIN_NS}}}"
_RAISED_DIGITS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
# In a number format, a quoted or escaped percent sign does not multiply the number that it shows.
_LITERAL = re.compile(r'"[^"]*"|\\.')
# A comma behind the digits would show the value in thousands, so that the label is not the value's unit.
_LABELLED = re.compile(r'(?:General|[#0,.]*[#0])\\? ?" ?([^"]{2,20}|[^\W\d])"(?:_.)?')
# Built into East Asian editions of Excel, such as 2030年3月1日, and so not spelt out in their files.
_EAST_ASIAN_DATES = dict.fromkeys((*range(27, 37), *range(50, 59)), "yyyy-mm-dd")


@dataclass
class Styles:
    """The cell styles, by number, that change what a value means."""

    dates: set[int] = field(default_factory=set)
    percents: set[int] = field(default_factory=set)
    signs: dict[int, str] = field(default_factory=dict)
    """The % or ‰ that stands behind a number as a mere label."""
    labels: dict[int, str] = field(default_factory=dict)
    """The unit that stands behind a number, as in 0.0"万元"."""
    struck: set[int] = field(default_factory=set)


def elements(xml: bytes, *tags: str) -> Iterator[Element]:
    """Entities can only be declared before the root, so past it the quicker parser is safe."""
    next(guarded_iterparse(io.BytesIO(xml), ("start",), forbid_dtd=True))
    wanted = {NS + tag for tag in tags}
    for _event, element in iterparse(io.BytesIO(xml)):
        if element.tag in wanted:
            yield element
            element.clear()


def string_text(item: Element) -> str:
    """Plain or in formatted runs, without the phonetic guide. Raised digits stay raised, as no part of a number."""

    def text(run: Element) -> str:
        raised = run.find(f"{NS}rPr/{NS}vertAlign[@val='superscript']") is not None
        return run.findtext(f"{NS}t", "").translate(_RAISED_DIGITS if raised else {})

    return unescape(item.findtext(f"{NS}t", "") + "".join(map(text, item.findall(f"{NS}r"))))


def is_on(value: str | None) -> bool:
    """Whether an XML attribute is true."""
    return value in ("1", "true")


def read_styles(xml: bytes) -> Styles:
    """From the workbook's styles part."""
    codes, fonts, used = BUILTIN_FORMATS | _EAST_ASIAN_DATES, [], []
    for group in elements(xml, "numFmts", "fonts", "cellXfs"):
        codes |= {int(one.get("numFmtId", 0)): one.get("formatCode", "") for one in group.findall(f"{NS}numFmt")}
        fonts += [font.find(f"{NS}strike") for font in group.findall(f"{NS}font")]
        used += [(int(style.get("numFmtId", 0)), int(style.get("fontId", 0))) for style in group.findall(f"{NS}xf")]
    struck = {font for font, strike in enumerate(fonts) if strike is not None and is_on(strike.get("val", "1"))}
    dates = {number for number, code in codes.items() if is_date_format(code)}
    percents = {number for number, code in codes.items() if "%" in _LITERAL.sub("", code)}
    signs = {number: sign for number, code in codes.items() for sign in "%‰" if sign in code}
    labelled = {number: _LABELLED.fullmatch(code.partition(";")[0]) for number, code in codes.items()}
    labels = {
        number: found[1] for number, found in labelled.items() if found and number not in signs and is_unit(found[1])
    }
    return Styles(
        dates={style for style, (number, _font) in enumerate(used) if number in dates},
        percents={style for style, (number, _font) in enumerate(used) if number in percents},
        signs={style: signs[number] for style, (number, _font) in enumerate(used) if number in signs},
        labels={style: labels[number] for style, (number, _font) in enumerate(used) if number in labels},
        struck={style for style, (_number, font) in enumerate(used) if font in struck},
    )


class CellParser(WorkSheetParser):
    """openpyxl's private parser of rows, with errors, formulas and percentages kept apart from plain values."""

    def __init__(self, strings: list[str], styles: Styles, epoch: datetime) -> None:
        super().__init__(None, strings, data_only=True, epoch=epoch, date_formats=styles.dates)
        self.styles = styles
        self.zeros: list[tuple[int, int]] = []
        """The cells of the formulas whose saved result is 0."""
        self.calculated = False
        """Whether any formula has another result."""

    def parse_cell(self, element: Element) -> dict[str, Any]:
        if (inline := element.find(f"{NS}is")) is not None:
            element.set("t", "str")
            return {**super().parse_cell(element), "value": string_text(inline)}
        cell: dict[str, Any] = super().parse_cell(element)
        value, kind, style = cell["value"], cell["data_type"], cell["style_id"]
        if element.find(f"{NS}f") is not None:
            if kind == "n" and value is None:
                return cell | {"value": never_calculated()}
            if kind != "b" and (value == 0 or (kind == "d" and element.findtext(f"{NS}v") == "0")):
                self.zeros.append((cell["row"], cell["column"]))
            else:
                self.calculated |= value is not None
        if kind == "e":
            cell["value"] = Broken(_("The cell shows the error {text}.").format(text=quote(value)))
        elif kind == "n" and value is not None and style in self.styles.signs:
            cell["value"] = (
                Percent(value) if style in self.styles.percents else _labelled(value, self.styles.signs[style])
            )
        return cell


def _labelled(number: float, sign: str) -> Percent:
    return Percent(read_number(f"{number!r}{sign}", "."))


def never_calculated() -> Broken:
    """What stands for a formula that has no true result."""
    return Broken(_("The formula has no saved result: it was never calculated. Open the workbook and save it again."))
