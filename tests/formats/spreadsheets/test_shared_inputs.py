"""Ordinary files that are easy to misread, with their right values, and real files of public projects."""

import csv
import gzip
import io

import pytest

import railbase
from railbase.formats.reading import load_instance, read_files
from tests.formats.spreadsheets.files import csv_bytes, notes
from tests.instance.documents import faults_of
from tests.shared import shared_path


def path_of(number):
    return next(shared_path("inputs").glob(f"{number}-*"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("number", "cost", "warning"),
    [
        *((number, 160_131, "") for number in ("00", "03a", "03b", "03c", "05a", "05c", "09a", "11c", "12b")),
        ("04b", 179_548, ""),
        ("04c", 179_548, ""),
        ("04d", 130_131, ""),
        ("05b", 237_236, ""),
        ("06", 151_560, '"Totals"'),
        ("07", 148_131, ""),
        ("08", 161_938, ""),
        ("11a", 160_131, "from 万元 to 元"),
        ("11b", 160_131, "row 2: This is hidden"),
        ("12a", 158_460, ""),
    ],
)
def test_right_values(number, cost, warning):
    instance = load_instance(path_of(number))
    assert railbase.solve(instance).objective == pytest.approx(cost, abs=0.5)
    assert warning in notes(instance)


@pytest.mark.parametrize(
    ("number", "words"),
    [("02", "never calculated"), ("04a", 'Did you mean "failure_probability"?'), ("09b", "footnote mark")],
)
def test_refusals(number, words):
    assert all(words in fault.message for fault in faults_of(load_instance, path_of(number)))


def test_daskins_cities_are_sites_and_candidate_bases_at_once():
    table, settings = shared_path("public", "daskin", "49.csv").read_bytes(), b"freight_rate,0.62\n"
    [fault] = faults_of(read_files, {"49.csv": table, "settings.csv": settings})
    assert '("failable_half"): Unknown column' in fault.message
    instance = read_files({"49.csv": table.replace(b"failable_half", b"# failable"), "settings.csv": settings})
    assert (len(instance.bases), len(instance.sites), len(instance.paths)) == (49, 49, 49 * 49)
    first = instance.sites[0]
    assert (instance.bases[0].build_cost, first.demand, first.shortage_penalty) == (115_800, 297.60021, 10_000)


@pytest.mark.slow
def test_kentuckys_log_is_read_as_it_stands():
    log = gzip.decompress(shared_path("public", "kentucky", "closures.csv.gz").read_bytes())
    reports = list(csv.DictReader(io.StringIO(log.decode())))
    sheets = {
        "settings": [["penalty", 90], ["history_from", "2022-01-01"], ["history_to", "2027-01-01"]],
        "bases": [["id", "capacity", "build cost", "operating cost"], ["B1", 5, 5, 5]],
        "sites": [["id", "demand"], ["K1", 3]],
        "roads": [["id"], *([route] for route in sorted({report["Route"] for report in reports}))],
        "paths": [["base", "site", "cost", "roads"], ["B1", "K1", 2, "US-62"]],
    }
    instance = read_files({f"{name}.csv": csv_bytes(rows) for name, rows in sheets.items()} | {"closures.csv": log})
    assert [(one.road, str(one.start), str(one.end or "")) for one in instance.closures] == [
        (report["Route"], report["Reported_On"], report["End_Date"]) for report in reports
    ]
