import pytest

import railbase
from railbase.formats.orlib import is_orlib, read_orlib
from tests.instance.documents import faults_of

TEXT = " 2 2\n 49 100.\n 40 9000.\n 30\n 60 90\n 20\n 100 40\n"


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
def test_costs_of_whole_demands_become_unit_costs(encoding):
    assert is_orlib(TEXT.encode(encoding))
    paths = read_orlib(TEXT.encode(encoding)).paths
    assert [(path.base, path.site, path.unit_cost) for path in paths] == [
        ("B1", "K1", 2),
        ("B2", "K1", 3),
        ("B1", "K2", 5),
        ("B2", "K2", 2),
    ]


def test_even_one_unit_short_is_worth_a_dear_warehouse():
    result = railbase.solve(read_orlib(TEXT), {"model": "deterministic", "gap": 1e-9})
    assert result.costs.shortage == 0
    assert result.objective == pytest.approx(100 + 9000 + 60 + 40)


@pytest.mark.parametrize(
    ("text", "words"),
    [("", "starts with"), (TEXT + "7", "take 12 numbers, not 13"), (TEXT.replace("49", "capacity"), "Line 2")],
)
def test_says_what_is_wrong(text, words):
    assert words in faults_of(read_orlib, text)[0].message
