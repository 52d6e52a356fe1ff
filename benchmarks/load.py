"""The service under load, on servers and processes that this script starts and removes.

python -m benchmarks.load [latency] [kills] [pollers] [history] [memory] [--mode embedded|postgres]
"""

import argparse
import json
import math
import random
import statistics
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial
from http.client import HTTPConnection

from sqlalchemy import func, insert, select

import railbase
from railbase.instance.generator import generate
from railbase_service.jobs.tables import JobRow, TraceRow
from railbase_service.store import JsonObject
from railbase_service.store.columns import new_id
from tests.harness import MODES, Api, Deployment, eventually
from tests.harness.jobs import SOLVER, assert_monotone, metric
from tests.harness.servers import Postgres, Redis

Deploy = Callable[[], Deployment]

TINY = [generate("tiny", seed).document() for seed in range(1, 11)]


def seconds(action: Callable[[], object]) -> float:
    """How long the action takes, by the wall clock."""
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def latency(deploy: Deploy) -> str:
    """From sending POST /solve with an inline `tiny` instance to holding the finished job."""
    with deploy() as deployment:
        deployment.serve()
        api = deployment.client()
        api.solve(TINY[0])
        times = []
        for instance in TINY * 10:
            time.sleep(random.uniform(0, 0.1))  # or each request would meet the broker's poll at the same phase
            times.append(seconds(partial(api.solve, instance)))
    middle, high = statistics.median(times), statistics.quantiles(times, n=20)[-1]
    return f"{len(times)} solves: median {middle:.3f} s, 95th percentile {high:.3f} s, slowest {max(times):.3f} s"


def kills(deploy: Deploy, jobs: int = 500, clients: int = 20) -> str:
    """Two workers, of which one at random gets SIGKILL every 2 to 6 s and is replaced."""
    optima = [railbase.solve(instance).objective for instance in TINY]
    with deploy() as deployment:
        deployment.api()
        workers, done, killed = [deployment.start("worker") for _ in range(2)], threading.Event(), 0

        def kill() -> None:
            nonlocal killed
            while not done.wait(random.uniform(2, 6)):
                victim = random.randrange(len(workers))
                # One that has started no job is spared, or on a slow machine none might ever finish starting.
                if "Job started" in workers[victim].output():
                    workers[victim].signal(9)
                    workers[victim] = deployment.start("worker")
                    killed += 1

        def client(number: int) -> list[tuple[int, JsonObject]]:
            api = deployment.client()
            ids = {n: api.submit(TINY[n % len(TINY)]) for n in range(number, jobs, clients)}
            return [(n % len(TINY), api.wait(id, 900)) for n, id in ids.items()]

        began = time.perf_counter()
        with ThreadPoolExecutor(clients + 1) as pool:
            pool.submit(kill)
            try:
                ended = [pair for pairs in pool.map(client, range(clients)) for pair in pairs]
            finally:
                done.set()
        took, endings = time.perf_counter() - began, metric(deployment.client(), "railbase_jobs_total")
        with deployment.database() as database, database.read() as session:
            stored = session.scalar(select(func.count()).select_from(JobRow))

    right = {
        job["id"]
        for which, job in ended
        if job["status"] == "succeeded" and math.isclose(job["result"]["objective"], optima[which], rel_tol=2e-4)
    }
    for _, job in ended:
        assert_monotone(job["trace"])
    resumed = sum(job["attempts"] > 1 for _, job in ended)
    report = (
        f"{jobs} jobs from {clients} clients in {took:.0f} s, {killed} workers killed, {resumed} jobs resumed: "
        f"{len(right)} right, {stored} stored, {endings:.0f} endings"
    )
    assert len(right) == stored == endings == jobs, report
    return report


@contextmanager
def waiting(deployment: Deployment, ids: list[str]) -> Iterator[None]:
    """One held request for each job. Their replies are read only afterwards, so the clients themselves use no CPU."""
    connections = {id: HTTPConnection("127.0.0.1", deployment.settings["port"]) for id in ids}
    for id, connection in connections.items():
        connection.request("GET", f"/jobs/{id}?wait=60")
    time.sleep(3)
    yield
    api = deployment.client()
    for id in ids:
        api.ok("POST", f"/jobs/{id}/cancel")
    for connection in connections.values():
        assert json.load(connection.getresponse())["status"] == "cancelled", "it had stopped waiting"
        connection.close()


def pollers(deploy: Deploy, count: int = 200) -> str:
    """GET /jobs/{id} with no one waiting, and while each of 200 queued jobs has a waiting request, in turns."""
    with deploy() as deployment:
        deployment.api()
        api = deployment.client()
        instance = api.store(TINY[0])
        get = partial(api.job, api.submit(instance))
        alone, crowded = [], []
        for _ in range(3):
            ids = [api.submit(instance) for _ in range(count)]
            alone += [seconds(get) for _ in range(300)]
            with waiting(deployment, ids):
                crowded += [seconds(get) for _ in range(300)]
    return compared(alone, crowded, f"with {count} waiting")


def with_history(deployment: Deployment, count: int) -> list[str]:
    """Solve one job, and copy it with its result and trace until there are `count`."""
    deployment.api()
    worker = deployment.start("worker")
    ids = [deployment.client().solve(TINY[0])["id"]]
    worker.stop()
    with deployment.database() as database:
        with database.read() as session:
            job = session.execute(select(JobRow.__table__)).mappings().one()
            trace = session.execute(select(TraceRow.__table__)).mappings().all()
        while batch := [new_id("job") for _ in range(min(2000, count - len(ids)))]:
            with database.write() as session:
                session.execute(insert(JobRow), [{**job, "id": id} for id in batch])
                session.execute(insert(TraceRow), [{**point, "job_id": id} for id in batch for point in trace])
            ids += batch
    return ids


def history(deploy: Deploy, few: int = 100, many: int = 100_000) -> str:
    """Requests in turn to two services that differ only in how many jobs they hold."""
    with deploy() as small, deploy() as large:
        services = [(with_history(small, few), small.client()), (with_history(large, many), large.client())]
        requests: dict[str, Callable[[Api, list[str]], object]] = {
            "GET /jobs/{id}": lambda api, ids: api.job(random.choice(ids)),
            "GET /jobs": lambda api, ids: api.ok("GET", "/jobs"),
            "GET /metrics": lambda api, ids: api.get("/metrics").raise_for_status(),
            "POST /solve": lambda api, ids: api.submit(TINY[0]),
        }
        lines = []
        for name, request in requests.items():
            turns = [[seconds(partial(request, api, ids)) for ids, api in services] for _ in range(300)]
            times = [[turn[side] for turn in turns] for side in (0, 1)]
            lines.append(f"\n  {name}: {compared(times[0], times[1], f'with {many:,} jobs instead of {few}')}")
    return "".join(lines)


def memory(deploy: Deploy) -> str:
    """The resident memory of `railbase serve`, by process, once it has been idle after two jobs at once."""
    with deploy() as deployment:
        serve = deployment.serve(workers=None, solver_idle_seconds=2)
        api = deployment.client()
        for job in [api.submit("example") for _ in range(2)]:
            api.wait(job)
        eventually(lambda: len(serve.members(SOLVER)) == 1)
        time.sleep(15)  # a solver that has grown is exchanged meanwhile
        sizes = [(member.cmdline(), member.memory_full_info()) for member in serve.family()]
    parts = ("serve", "worker", SOLVER, "railbase.milp.server")
    each = ", ".join(f"{part} {sum(size.rss for words, size in sizes if part in words) >> 20}" for part in parts)
    resident, shared_once = (sum(getattr(size, kind) for _, size in sizes) >> 20 for kind in ("rss", "pss"))
    return f"{resident} MiB resident ({each}); {shared_once} MiB with shared pages divided among their users"


def compared(plain: list[float], loaded: list[float], how: str) -> str:
    """The medians of two series of seconds, and their ratio."""
    before, after = statistics.median(plain), statistics.median(loaded)
    return f"median {1000 * before:.1f} ms, and {1000 * after:.1f} ms {how}: {after / before:.2f} times"


def main() -> None:
    trials = {trial.__name__: trial for trial in (latency, kills, pollers, history, memory)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trials", nargs="*", metavar="TRIAL", help=f"of {', '.join(trials)}; by default all")
    parser.add_argument("--mode", choices=MODES, action="append")
    arguments = parser.parse_args()
    if unknown := set(arguments.trials) - trials.keys():
        parser.error(f"no such trial: {', '.join(unknown)}")
    random.seed(0)
    for mode in arguments.mode or MODES:
        with ExitStack() as stack:
            servers = [stack.enter_context(kind()) for kind in (Postgres, Redis) if mode == "postgres"]

            def deploy(servers: list[Postgres | Redis] = servers) -> Deployment:
                return Deployment(stack.enter_context(tempfile.TemporaryDirectory()), *servers)

            for name in arguments.trials or trials:
                print(f"{mode}, {name}: {trials[name](deploy)}", flush=True)


if __name__ == "__main__":
    main()
