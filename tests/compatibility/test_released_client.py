"""The Python client of release de3372e, taken from git, against today's service."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import railbase
from tests.harness.processes import PATIENCE

RELEASE = "de3372e"
HERE = Path(__file__).parent

# The way to the site over the pass is the cheaper one, and the valley road is its detour.
NETWORK = {
    "shortage_penalty": 100,
    "stages": [{"id": "T1", "duration": 10}],
    "hubs": [{"id": "yard"}],
    "bases": [{"id": "camp", "capacity": 50, "build_cost": 100, "operating_cost": 1}],
    "sites": [{"id": "tunnel", "demand": 10}],
    "roads": [
        {"id": "access", "ends": ["yard", "camp"], "unit_cost": 1},
        {"id": "pass", "ends": ["camp", "tunnel"], "unit_cost": 2, "failure_probability": 0.3},
        {"id": "valley", "ends": ["camp", "tunnel"], "unit_cost": 5},
    ],
}


@pytest.fixture
def released_library(tmp_path):
    command = ["git", "archive", "--output", tmp_path / "release.tar", RELEASE, "services"]
    if not shutil.which("git") or subprocess.run(command, cwd=HERE.parents[1], capture_output=True).returncode:
        pytest.skip(f"needs the commit {RELEASE} in git")
    subprocess.run(["tar", "-xf", "release.tar"], cwd=tmp_path, check=True)
    return tmp_path / "services"


@pytest.mark.parametrize("mode", ["embedded"])
def test_a_program_written_against_the_release_works(released_library, service, api, tmp_path):
    (network := tmp_path / "network.json").write_text(json.dumps(NETWORK))
    command = [sys.executable, "-P", HERE / "released_program.py", service.url, released_library, network]
    environment = os.environ | {"PYTHONPATH": str(released_library), "RAILBASE_API_KEY": ""}

    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=2 * PATIENCE)

    assert done.returncode == 0, done.stderr
    expected = railbase.solve(railbase.example(), {"model": "stochastic", "gap": 1e-7})
    assert json.loads(done.stdout) == {
        "solve": {"plan": expected.plan, "objective": pytest.approx(expected.objective)},
        "project": {"stage": "T2", "reasons": ["advance", "forecast", "created"]},
        "suggestion": "theta",
    }
