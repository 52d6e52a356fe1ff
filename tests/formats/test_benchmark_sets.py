import csv
import gzip
import json

import pytest

import railbase
from railbase.formats.benchmark_sets import is_benchmark, read_benchmark
from tests.instance.documents import faults_of, tiny
from tests.shared import shared_path

ORLIB = "2 3\n49 100\n40 900\n30\n60 90\n20\n100 40\n10\n70 10\n"
KLOSE = """[CFLP-PROBLEMFILE]
#customers: 3 ; #depot sites: 2

[DEPOTS]
capacity fixcost varcost xcoord ycoord name
49 100 0 1 1 Depot0
40 900 1 2 2 Depot1

[CUSTOMERS]
demand xcoord ycoord name
30 1 2 Customer0
20 2 1 Customer1
10 2 3 Customer2

[COSTMATRIX]
c= d_eucli(a,b) * 0.01
[MATRIX]
Dim 2 3
60 100 70
60 20 0
"""
PARAMS = {"I": 2, "J": 3, "D": [30, 20, 10], "Q": [49, 40], "F": [100, 900], "c": [[2, 5, 7], [3, 2, 1]]}
JSON = json.dumps({"info": {"name": "x"}, "params": PARAMS}, indent=4)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("text", [ORLIB, KLOSE, JSON], ids=["orlib", "klose", "json"])
def test_each_format_of_one_problem_gives_the_same_instance(text, pack):
    body = pack(text.encode())
    assert is_benchmark(body)
    instance = read_benchmark(body)
    assert [(base.capacity, base.build_cost) for base in instance.bases] == [(49, 100), (40, 900)]
    assert [path.unit_cost for path in instance.paths] == [2, 3, 5, 2, 7, 1]
    assert [base.capacity for base in read_benchmark(body, capacity=70).bases] == [70, 70]


def test_an_instance_is_no_benchmark_file():
    assert not is_benchmark(json.dumps(tiny(metadata={"params": 1})).encode())


def test_a_capacity_that_is_left_open_must_be_given():
    body = ORLIB.replace("49 ", "capacity ").replace("40 9", "capacity 9").encode()
    assert "--capacity" in faults_of(read_benchmark, body)[0].message
    assert read_benchmark(body, capacity=35).bases[1].capacity == 35


def test_capacities_of_zero_mean_no_limit_and_no_shortage():
    instance = read_benchmark(ORLIB.replace("49 ", "0 ").replace("40 9", "0 9").encode())
    assert railbase.solve(instance, {"model": "deterministic"}).objective == pytest.approx(100 + 60 + 100 + 70)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (KLOSE.replace("60 20 0", "60 20").encode(), "take 6 numbers, not 5"),
        (KLOSE.replace("[CUSTOMERS]", "[OTHERS]").encode(), "[CUSTOMERS]"),
        (json.dumps({"params": PARAMS | {"F": [1]}}).encode(), "2 fixed costs"),
        (gzip.compress(ORLIB.encode())[:-12], "damaged"),
    ],
    ids=["matrix", "section", "lengths", "gzip"],
)
def test_says_what_is_wrong(body, words):
    assert words in faults_of(read_benchmark, body)[0].message


@pytest.mark.slow
def test_a_klose_file_has_its_known_optimum():
    folder = shared_path("public", "hard")
    rows = csv.DictReader((folder / "optima.csv").read_text().splitlines())
    row = next(row for row in rows if row["name"] == "T100x100_10_1")
    result = railbase.solve(read_benchmark((folder / row["file"]).read_bytes()), {"model": "deterministic"})
    assert result.objective == pytest.approx(float(row["optimum"]), rel=2e-4)
