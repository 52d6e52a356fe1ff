"""From a click on a what-if to its comparison on the screen, in Chromium, on a service that this script starts.

python -m benchmarks.workbench [--seeds 3]
"""

import argparse
import statistics
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable

import psutil
from playwright.sync_api import sync_playwright

from railbase.client.documents.jobs import Job
from railbase.instance.generator import generate
from railbase.result import Result
from tests.browser.workbench import Workbench
from tests.harness import Deployment
from tests.harness.programs import CHROMIUM

FAMILIES = {"case": "listed scenarios", "case-roads": "failure probabilities"}


def _first_base(job: Job) -> str:
    assert isinstance(job.result, Result)
    return next(iter(job.result.plan))


def _road_to_first_base(job: Job, roads: list[str]) -> str:
    return next(road for road in roads if road.endswith(f"-{_first_base(job)}"))


# By the button to press: what to choose on the map first, given the run and the ids of its roads.
WHAT_IFS: dict[str, Callable[[Job, list[str]], str | None]] = {
    "Forbid this base": lambda job, _roads: _first_base(job),
    "Close it": _road_to_first_base,
    "Change demand": lambda _job, _roads: None,
    "Plan again": lambda _job, _roads: None,
}


def _cpu_seconds(service: psutil.Process) -> float:
    return sum(sum(process.cpu_times()[:4]) for process in [service, *service.children(recursive=True)])


def time_what_ifs(bench: Workbench, service: psutil.Process, family: str, seed: int) -> dict[str, tuple[float, ...]]:
    """For each what-if: the seconds from the click to the comparison, those of its solve, and the service's of CPU."""
    instance = generate(family, seed)
    parent = bench.api.solve(instance.document())
    times: dict[str, tuple[float, ...]] = {}
    for button, choose in WHAT_IFS.items():
        bench.open(parent)
        bench.page.get_by_text("Flows with every road open").wait_for()
        if chosen := choose(Job.model_validate(parent), [road.id for road in instance.roads]):
            bench.find(chosen)
        cpu, began = _cpu_seconds(service), time.perf_counter()
        bench.press(button)
        # Polled at each frame: a locator would look only every half second.
        bench.page.wait_for_function("() => document.querySelector('[data-figure=change]')")
        whole, cpu = time.perf_counter() - began, _cpu_seconds(service) - cpu
        times[button] = whole, bench.job()["result"]["solve_seconds"], cpu
    return times


def main() -> None:
    """Print the table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3, help="how many instances of each kind")
    seeds = range(1, parser.parse_args().seeds + 1)
    rows = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder, Deployment(folder) as deployment, sync_playwright() as playwright:
        service = psutil.Process(deployment.serve().popen.pid)
        page = playwright.chromium.launch(executable_path=CHROMIUM.require()).new_page(locale="en-GB")
        page.set_default_timeout(120_000)
        bench = Workbench(page, deployment.url, deployment.client())
        time_what_ifs(bench, service, "tiny", 1)  # loads the solver into the worker and the API
        for family, closures in FAMILIES.items():
            for seed in seeds:
                for button, times in time_what_ifs(bench, service, family, seed).items():
                    rows[closures, button].append(times)

    print("| Closures from | Button | Median, s | Slowest, s | Median solve, s | Median CPU of the service, s |")
    print("| --- " * 6 + "|")
    for (closures, button), found in rows.items():
        whole, solve, cpu = zip(*found, strict=True)
        figures = (statistics.median(whole), max(whole), statistics.median(solve), statistics.median(cpu))
        print(f"| {closures} | {button} | " + " | ".join(f"{seconds:.1f}" for seconds in figures) + " |")


if __name__ == "__main__":
    main()
