"""Where compiled kernels are kept. A file in a folder's place stands for read-only, which would not stop root."""

import os
import subprocess
import sys

import pytest

KERNEL = """
from railbase.planning.compiled import compiled

@compiled
def double(number):
    return 2 * number

print(double(21), sum(double.stats.cache_hits.values()))
"""


@pytest.mark.parametrize(("blocked", "hits"), [([], 1), (["__pycache__"], 1), (["__pycache__", "home"], 0)])
def test_kernels_compile_once_where_they_can_be_kept_and_work_where_not(tmp_path, blocked, hits):
    (tmp_path / "kernel.py").write_text(KERNEL)
    for name in blocked:
        (tmp_path / name).touch()
    environment = {name: value for name, value in os.environ.items() if "CACHE" not in name}
    environment["HOME"] = str(tmp_path / "home")
    command = [sys.executable, tmp_path / "kernel.py"]
    outputs = [subprocess.check_output(command, env=environment, text=True) for _ in range(2)]
    assert outputs == ["42 0\n", f"42 {hits}\n"]
