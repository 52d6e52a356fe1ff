"""A small project as rows of cells, and ways to save and vary it."""

import copy
import csv
import io

from openpyxl import Workbook

from railbase.formats.reading import read_instance
from railbase.formats.spreadsheets.archive import pack
from railbase.instance import parse_instance
from tests.instance.documents import faults_of, put

SHEETS = {
    "settings": [["setting", "value"], ["shortage_penalty", 900]],
    "stages": [["id", "duration"], ["T1", 12], ["T2", 24]],
    "hubs": [["id"], ["H1"]],
    "bases": [["id", "capacity", "build_cost", "operating_cost"], ["B1", 600, 20000, 50], ["B2", 800, 45000, 70]],
    "sites": [["id"], ["K1"], ["K2"]],
    "demand": [["site", "T1", "T2"], ["K1", 200, 400], ["K2", 100, 300]],
    "deviation": [["site", "T1", "T2"], ["K1", 20, 40], ["K2", 25, 75]],
    "roads": [["id", "failure_probability"], ["R1", 0.004], ["R2", 0.02]],
    "paths": [
        ["hub", "base", "site", "unit_cost", "roads"],
        ["H1", "B1", "K1", 11, "R1"],
        ["H1", "B1", "K2", 12, "R1"],
        ["H1", "B2", "K1", 13, "R2"],
        ["H1", "B2", "K2", 14, "R2"],
    ],
}
DOCUMENT = {
    "shortage_penalty": 900,
    "stages": [{"id": "T1", "duration": 12}, {"id": "T2", "duration": 24}],
    "hubs": [{"id": "H1"}],
    "bases": [
        {"id": "B1", "capacity": 600, "build_cost": 20000, "operating_cost": 50},
        {"id": "B2", "capacity": 800, "build_cost": 45000, "operating_cost": 70},
    ],
    "sites": [
        {"id": "K1", "demand": [200, 400], "deviation": [20, 40]},
        {"id": "K2", "demand": [100, 300], "deviation": [25, 75]},
    ],
    "roads": [{"id": "R1", "failure_probability": 0.004}, {"id": "R2", "failure_probability": 0.02}],
    "paths": [
        {"hub": hub, "base": base, "site": site, "unit_cost": cost, "roads": [road]}
        for hub, base, site, cost, road in SHEETS["paths"][1:]
    ],
}


def csv_bytes(rows, encoding="utf-8", delimiter=",", newline="\r\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=newline).writerows(rows)
    return text.getvalue().encode(encoding)


def zipped(sheets, **dialect):
    return pack({f"{name}.csv": csv_bytes(rows, **dialect) for name, rows in sheets.items()})


def workbook(sheets, finish=lambda book: None):
    book = Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    finish(book)
    body = io.BytesIO()
    book.save(body)
    return body.getvalue()


def project(more=None, **sheets):
    """The project's sheets with these in place of its own. None removes one."""
    return {name: rows for name, rows in (copy.deepcopy(SHEETS) | sheets | (more or {})).items() if rows is not None}


def with_column(sheet, *cells):
    """The rows of one of the project's sheets, with one more column."""
    return [[*row, cell] for row, cell in zip(SHEETS[sheet], cells, strict=True)]


def expected(changes=None):
    """The project's instance, with these values at these JSON pointers."""
    document = copy.deepcopy(DOCUMENT)
    for pointer, value in (changes or {}).items():
        put(document, pointer, value)
    return parse_instance(document)


def read(sheets, finish=lambda book: None):
    return read_instance(workbook(sheets, finish))


def notes(instance):
    return "\n".join(note.message for note in instance.notes)


def refusal(sheets, finish=lambda book: None):
    return "\n".join(fault.message for fault in faults_of(read, sheets, finish))
