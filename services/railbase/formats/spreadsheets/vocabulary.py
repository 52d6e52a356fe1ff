"""Which field a heading stands for, and which table a sheet's name does."""

import re
from functools import cache
from typing import NamedTuple

from railbase.formats.spreadsheets.fields import ALSO_READ, FIELDS, KEYED, NOUNS, REFERENCES
from railbase.formats.spreadsheets.spelling import LONGEST_HEADING, fold, plain, spaced
from railbase.formats.spreadsheets.synonyms import (
    AMOUNTS,
    COLUMNS,
    CONTINUED,
    OUTPUT_SHEETS,
    SHEETS,
    SUPERSEDED,
)
from railbase.formats.spreadsheets.units import names_and_units, split_brackets
from railbase.i18n import Language

_NOTES = re.compile(
    r"(.*\W)?(notes?|comments?|remarks?|description|memo|source)(\W.*)?|.*(备注|说明|注释|描述|来源).*"
    r"|no\.?|nr\.?|row|index|序号|unnamed: \d+|totals?|sum|[合总小]\s*计"
)
_ROLES = {fold(name): role for role, names in SHEETS.items() for name in names}
_OUTPUTS = {fold(name): key for key, names in OUTPUT_SHEETS.items() for name in names}
_WORD = re.compile(r"[一-鿿]|\d+|[^\W\d_一-鿿]+")
_LONGEST_NAME = 8


def spelt(key: str, names: dict[str, list[str]], language: Language) -> str:
    """The name under which a sheet of results is written."""
    return names[key][language == "zh"]


def is_comment(text: object) -> bool:
    """What starts with # is left out without a word."""
    return isinstance(text, str) and text.lstrip().startswith(("#", "＃"))


def is_note(heading: str) -> bool:
    """Whether it heads remarks, row numbers or sums, which are not meant to count."""
    return bool(_NOTES.fullmatch(spaced(heading[:LONGEST_HEADING])))


def qualifiers(table: str) -> tuple[str, ...]:
    """The columns that say which stage, material or road the figures in their row are for."""
    return ("stage",) * (table == "sites") + KEYED.get(table, ())[:1]


@cache
def headings(table: str, subject: str | None = None) -> dict[str, str]:
    """The field for each folded heading. `subject` is the field that the sheet is named for, if any."""
    fields = (*FIELDS[table], *ALSO_READ.get(table, ()), *(qualifiers(table) if subject or table == "sites" else ()))
    found = {fold(name): field for field in reversed(fields) for name in COLUMNS[field]}
    noun = NOUNS[table]
    if table == "settings":
        found |= {fold(f"road map {name}"): field for field in fields for name in (field, COLUMNS[field][0])}
        return found | {fold(name): "name" for name in ("project name", "项目名称")}
    # "base id" is the id on the sheet of bases, and the base on the sheet of paths. So is "base" alone.
    for field in (field for field in fields if field in REFERENCES):
        found |= {fold(name + suffix): field for name in COLUMNS[field] for suffix in ("", *COLUMNS["id"])}
    if table in ("paths", "sizes"):
        for field in ("hub", "base", "site"):
            spellings = (f"{name} name|from {name}|to {name}|{name}名称" for name in COLUMNS[field] if field in fields)
            found |= {fold(text): field for texts in spellings for text in texts.split("|")}
    for name in COLUMNS.get(noun, ()):
        found |= {fold(name + suffix): "id" for suffix in ("", "no", "number", *COLUMNS["id"])}
        # As in "warehouse capacity" and "客户名称".
        for field in (field for field in FIELDS[table] if field != "id" and field not in REFERENCES):
            found = {fold(name + word): field for word in COLUMNS[field][:8]} | found
    return found | ({fold(name): subject for name in AMOUNTS} if subject else {})


def field_and_unit(table: str, heading: object, subject: str | None = None) -> tuple[str, str] | None:
    """What a column of this heading holds in `table`, and the text of its unit."""
    if isinstance(heading, str) and len(heading) <= LONGEST_HEADING and not is_comment(heading):
        known = headings(table, subject)
        return next(((known[name], unit) for name, unit in names_and_units(heading) if name in known), None)
    return None


def field_headed(table: str, heading: object, subject: str | None = None) -> str | None:
    """As `field_and_unit`, without the unit."""
    found = field_and_unit(table, heading, subject)
    return found[0] if found else None


def is_among(heading: object, names: list[str]) -> bool:
    """Whether the heading is one of these, with or without a unit."""
    text = str(heading)[:LONGEST_HEADING]
    return not {name for name, _ in names_and_units(text)}.isdisjoint(map(fold, names))


class SheetName(NamedTuple):
    """What the name of a sheet or file says of its content."""

    role: str | None
    """A key of SHEETS."""
    exact: bool = False
    """The name is the role's, but for a number or prefix before it or brackets after it."""
    rest: str = ""
    """What else the name says, such as the "2" of "paths 2"."""
    rank: int = 0
    """Of several sheets with one role, the lowest is the likeliest."""

    @property
    def continues(self) -> bool:
        return bool(fold(self.rest)) and re.sub(r"\d{1,2}$", "", fold(self.rest)) in CONTINUED

    @property
    def superseded(self) -> bool:
        words = _WORD.findall(self.rest)
        return any(word in words or (not word.isascii() and word in fold(self.rest)) for word in SUPERSEDED)


def stem(name: str) -> str:
    """A sheet's name, or a file's without its folder and extension."""
    return re.sub(r"(?i)^(?:.*/)?(.*)\.(?:csv|tsv|txt)$", r"\1", name[-LONGEST_HEADING:])


def output_named(name: str) -> str | None:
    """The key in OUTPUT_SHEETS of a sheet with this name."""
    return _OUTPUTS.get(fold(stem(name)))


def is_output(name: str) -> bool:
    """Whether only a sheet of results is called so. "costs" can be either."""
    return output_named(name) not in (None, "costs")


def read_sheet_name(name: str) -> SheetName:
    """The role of "Bases", "3. bases.csv", "储备基地表", "plan(bases).csv", "line3_bases.csv" or "paths 2"."""
    text = stem(name)
    if is_comment(text):
        return SheetName(None)
    outside, inside = split_brackets(text)
    ways = [(text, ""), (outside, inside), (inside, ""), (plain(text).rsplit("-", 1)[-1], "")]
    if _ROLES.get(fold(outside)) == "settings":
        ways.insert(1, (inside, ""))  # As in "project (bases)".
    for part, rest in ways:
        word = fold(part).lstrip("0123456789").removesuffix("表")
        if role := _ROLES.get(word):
            return SheetName(role, True, rest, list(map(fold, SHEETS[role])).index(word))
    words = _WORD.findall(spaced(text))
    # The longest name among its words; of two, the later, as in "project_bases" and "warehouse_capacity".
    spans = [
        (start, end)
        for end in range(len(words), 0, -1)
        for start in range(max(0, end - _LONGEST_NAME), end)
        if fold("".join(words[start:end])) in _ROLES
    ]
    if not spans:
        return SheetName(None, rest=" ".join(words))
    start, end = max(spans, key=lambda span: span[1] - span[0])
    return SheetName(_ROLES[fold("".join(words[start:end]))], False, " ".join(words[:start] + words[end:]))


def table_named(name: str) -> str | None:
    """The role of a sheet or file whose name leaves no doubt of it."""
    found = read_sheet_name(name)
    return found.role if found.exact else None
