"""Heavy replies are worked out once, a few at a time, in processes of their own."""

import asyncio
import operator
import os
import subprocess
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor

import psutil
import pytest

from railbase.errors import InvalidInput
from railbase.i18n import current_language, speaking
from railbase.instance.examples import TINY_EXAMPLE
from railbase.parsing import read_json
from railbase_api.heavy.cache import CallerLeft, ReplyCache
from railbase_api.heavy.pool import MOST_WAITING, ProcessPool
from railbase_api.problems import Rejected
from tests.harness import eventually


class Starts(list):
    """Work that the test itself begins and ends."""

    def __call__(self):
        self.append(Future())
        return self[-1]


async def asking(cache, key, start):
    """A waiting request, and the event by which its caller leaves."""
    leaving = asyncio.Event()
    request = asyncio.create_task(cache.get(key, start, leaving.wait))
    await asyncio.sleep(0)
    return request, leaving


async def leave(request, leaving):
    leaving.set()
    with pytest.raises(CallerLeft):
        await request


def test_callers_share_one_piece_of_work_that_outlasts_some_of_them():
    async def scenario():
        cache, starts = ReplyCache(10_000), Starts()
        first, *others = [await asking(cache, "report", starts) for _ in range(45)]
        await leave(*first)
        starts[0].set_result(b"page")
        assert {await request for request, _ in [*others, await asking(cache, "report", starts)]} == {b"page"}
        assert len(starts) == 1

    asyncio.run(scenario())


def test_work_that_everyone_left_is_dropped_unless_it_has_begun():
    async def scenario():
        cache, starts = ReplyCache(10_000), Starts()
        await leave(*await asking(cache, "report", starts))
        assert starts[0].cancelled()

        second = await asking(cache, "report", starts)
        starts[1].set_running_or_notify_cancel()
        await leave(*second)
        starts[1].set_result(b"page")
        assert (await (await asking(cache, "report", starts))[0], len(starts)) == (b"page", 2)

    asyncio.run(scenario())


def test_failures_and_the_least_recently_used_replies_are_not_kept():
    async def scenario():
        cache, made = ReplyCache(25_000), []

        async def get(key, make=lambda: bytes(10_000)):
            return await cache.get(key, lambda: made.append(key) or threads.submit(make), asyncio.Event().wait)

        with pytest.raises(ZeroDivisionError):
            await get("a", lambda: 1 / 0)
        for key in "abacab":
            await get(key)
        assert len(await get("huge", lambda: bytes(30_000))) == 30_000
        await get("a")
        assert made == ["a", "a", "b", "c", "b", "huge"]

    with ThreadPoolExecutor(1) as threads:
        asyncio.run(scenario())


@pytest.fixture
def pool(request):
    made = ProcessPool(*getattr(request, "param", (1,)))
    yield made
    made.close()


@pytest.mark.slow
def test_a_process_speaks_the_callers_language_and_its_failures_harm_no_later_call(pool):
    def run(function, *arguments):
        return pool.submit(function, lambda: arguments).result()

    first = run(os.getpid)
    with speaking("zh"):
        assert run(current_language) == "zh"
    with pytest.raises(InvalidInput, match="Not valid JSON"):
        run(read_json, b"{")
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        run(operator.truediv, 1, 0)
    assert run(print, "noise") is None and run(os.getpid) == first != os.getpid()
    with pytest.raises(RuntimeError, match="status 3"):
        run(os._exit, 3)
    assert run(os.getpid) != first


@pytest.mark.slow
@pytest.mark.parametrize("pool", [(2, 0.5)], indirect=True)
def test_no_more_processes_than_allowed_start_and_idle_ones_end(pool):
    pids = {call.result() for call in [pool.submit(os.getpid, tuple) for _ in range(20)]}
    assert len(pids) == 2
    eventually(lambda: pool.cold and not any(map(psutil.pid_exists, pids)))


def test_a_full_queue_refuses_until_a_place_is_free(pool):
    release = threading.Event()

    def held():
        release.wait()
        raise LookupError

    try:
        calls = [pool.submit(int, held) for _ in range(1 + MOST_WAITING)]
        with pytest.raises(Rejected) as refusal:
            pool.submit(int, held)
        assert refusal.value.status == 503
        calls[-1].cancel()
        pool.submit(int, held)
    finally:
        release.set()


@pytest.mark.slow
def test_the_api_loads_no_solver_or_drawing_or_map_library():
    code = "import sys, railbase_api.server; print(*sys.modules)"
    loaded = set(
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    )
    assert "fastapi" in loaded
    assert not loaded & {
        "numba",
        "scipy",
        "matplotlib",
        "ortools",
        "pyogrio",
        "shapely",
        "pyproj",
        "openpyxl",
        "alembic",
    }


@pytest.mark.parametrize("mode", ["embedded"])
def test_a_kept_report_follows_the_language_and_the_label_and_goes_with_its_job(api):
    path = f"/jobs/{api.solve(TINY_EXAMPLE, label='Spring plan')['id']}"
    with ThreadPoolExecutor(12) as threads:
        (page,) = set(threads.map(lambda _: api.get(f"{path}/report").raise_for_status().text, range(12)))
    assert "Spring plan" in page and "基地" not in page
    assert "基地" in api.get(f"{path}/report?lang=zh").text
    api.ok("PATCH", path, {"label": "Autumn plan"})
    assert "Autumn plan" in api.get(f"{path}/report").text
    api.ok("DELETE", path)
    api.refused("GET", f"{path}/report", 404)
