import csv

import pytest

import railbase
from railbase.formats.orlib import read_orlib
from tests.shared import shared_case, shared_path


def rows(*parts):
    return list(csv.DictReader(shared_path(*parts).read_text().splitlines()))


def options_of(row):
    return {"model": row["model"], **{key: float(row[key]) for key in ("theta", "gamma") if row.get(key)}}


@pytest.mark.slow
def test_every_case_reaches_its_proven_optimum():
    for row in rows("cases", "optima.csv"):
        result = railbase.solve(shared_case(row["instance"]), options_of(row))
        assert result.termination == "optimal", row
        assert result.objective == pytest.approx(float(row["optimum"]), rel=2e-4), row
        assert result.lower_bound <= float(row["optimum"]) * (1 + 1e-7), row


@pytest.mark.slow
def test_every_case_of_the_full_model_reaches_its_proven_optimum():
    for row in rows("cases", "full", "optima.csv"):
        result = railbase.solve(shared_case(f"full/{row['instance']}"), options_of(row))
        assert result.termination == "optimal", row
        assert result.objective == pytest.approx(float(row["optimum"]), rel=2e-4), row
        assert result.costs.total == pytest.approx(result.objective, rel=1e-8), row


@pytest.mark.slow
def test_every_or_library_instance_reaches_its_published_optimum():
    for row in rows("public", "orlib", "optima.csv"):
        instance = read_orlib(shared_path("public", "orlib", f"{row['name']}.txt").read_bytes())
        result = railbase.solve(instance, {"model": "deterministic", "gap": 1e-7})
        assert result.termination == "optimal", row
        assert result.objective == pytest.approx(float(row["optimum"]), rel=1e-6), row
