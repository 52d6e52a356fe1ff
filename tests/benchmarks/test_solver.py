import json
import subprocess
import sys
from pathlib import Path

from railbase.instance.examples import TINY_EXAMPLE


def test_the_benchmark_runs_every_method_on_a_folder(tmp_path):
    (tmp_path / "mine.json").write_text(json.dumps(TINY_EXAMPLE))
    command = [sys.executable, "-m", "benchmarks.solver", tmp_path, "--suite", "files", "--out", tmp_path / "out"]
    printed = subprocess.check_output(command, cwd=Path(__file__).parents[2], text=True)
    for baseline in ("textbook_ccg", "benders", "HiGHS"):
        assert f"Against {baseline}: geometric mean" in printed
    runs = [run for row in json.loads((tmp_path / "out/runs.json").read_text()) for run in row["runs"].values()]
    assert [run["termination"] for run in runs] == ["optimal"] * 6
    assert (tmp_path / "out/bounds.png").read_bytes().startswith(b"\x89PNG")
