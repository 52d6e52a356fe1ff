"""Where compiled kernels are kept. A file in a folder's place stands for read-only, which would not stop root."""

import json
import os
import subprocess
import sys

import pytest

KERNEL = """
from railbase.supply.compiled import compiled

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


SOLVES_AFTER_WARMING_UP = """
import json
from numba.extending import is_jitted
import railbase
from railbase.instance.generator import PARTS, generate
from railbase.planning import warm_up
from railbase.supply import arcs, duals, rerouting, transport
from railbase.planning import listing, local_search, proof, shortlist, stock_program, tabu

ENTERED = '''
    open_arcs meet_demand add_demand prices_after sink_prices base_earnings cheapest_tree _distances _stage_bounds
    _best_courses _best_course tabu_search most_even _tabulate _search _raise_costs _step _cut_rows _optimise
'''.split()

def show():
    modules = arcs, duals, listing, local_search, proof, rerouting, shortlist, stock_program, tabu, transport
    kernels = {name: value for module in modules for name, value in vars(module).items() if is_jitted(value)}
    print(json.dumps({name: len(kernel.signatures) for name, kernel in kernels.items() if name in ENTERED}))

warm_up()
show()
railbase.solve(generate("paper", 1), {"theta": 0.25})
network = generate("case-roads", 1)
plan = railbase.solve(network, {"scenarios": {"count": 20}, "validation": {"draws": 50}}).plan
railbase.evaluate(network, {"plan": plan, "theta": 0.3, "draws": 50, "explain": True})
railbase.solve(generate("tiny-grid", 1, roads=20, parts=PARTS), {"scenarios": {"count": 20}})
railbase.solve(generate("tiny", 1, parts=PARTS), {"runners_up": 1})
show()
"""


@pytest.mark.slow
def test_warming_up_leaves_no_kernel_for_a_solve_to_compile():
    printed = subprocess.check_output([sys.executable, "-c", SOLVES_AFTER_WARMING_UP], text=True)

    warm, used = map(json.loads, printed.splitlines())
    assert warm == used
    assert set(warm.values()) == {1}
