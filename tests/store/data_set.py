"""A small data set as one schema stored it: every row, and the replies that the API then gave.

Before a release that has a new revision, add its data set with `python -m tests.store.data_set`. Never rewrite the
data set of a released revision: it stands for the users' databases.
"""

import json
import socket
import tempfile
from datetime import UTC, datetime
from pathlib import Path

import pytest
from sqlalchemy import DateTime, LargeBinary, MetaData

from railbase.instance.examples import TINY_EXAMPLE
from railbase.instance.generator import PARTS, generate
from railbase_migrations import revisions, upgrade
from tests.api.valley import VALLEY
from tests.harness import Deployment, free_port

FOLDER = Path(__file__).with_name("data_sets")
EVERY_PART = "Every part"  # its flows have ties, which a later release may break otherwise
RETRIED = {"json": {"instance": TINY_EXAMPLE, "model": "stochastic"}, "headers": {"Idempotency-Key": "order-17"}}


def _tables(connection):
    metadata = MetaData()
    metadata.reflect(connection, only=lambda name, _: name != "alembic_version")
    return metadata.sorted_tables


def _plain(value):
    return value.replace(tzinfo=UTC).isoformat() if isinstance(value, datetime) else value.decode()


def _typed(column, value):
    if value is not None and isinstance(column.type, DateTime):
        return datetime.fromisoformat(value)
    return value.encode() if isinstance(column.type, LargeBinary) else value


def restore(database, revision, rows):
    upgrade(database.engine, revision)
    with database.engine.begin() as connection:
        for table in _tables(connection):
            connection.execute(table.delete())
            for row in rows[table.name]:
                connection.execute(table.insert(), {name: _typed(table.c[name], value) for name, value in row.items()})


def assert_holds(now, then, at):
    """Everything that was in the old reply is still there. A later release may add fields."""
    if isinstance(then, dict):
        for name, value in then.items():
            assert_holds(now[name], value, f"{at} {name}")
    elif isinstance(then, list):
        for place, pair in enumerate(zip(now, then, strict=True)):
            assert_holds(*pair, f"{at} {place}")
    else:
        assert now == (pytest.approx(then) if isinstance(then, float) else then), at


def _use(deployment, api):
    """Leave something in every table, and a job in every state that lasts."""
    worker = deployment.start("worker")
    api.ok("POST", "/webhooks", {"url": f"http://127.0.0.1:{free_port()}/erp", "events": ["project.plan_changed"]})
    instance = api.store(TINY_EXAMPLE | {"name": "隧道与桥梁", "metadata": {"order": [17, None]}})
    api.ok("POST", f"/instances/{instance}/revisions", {"shortage_penalty": 5})
    api.wait(api.ok("POST", "/solve", **RETRIED)["id"])
    api.solve(instance, "/evaluate", plan={"B1": "T1"}, explain=True)
    api.solve(instance, "/studies", thetas=[0.5], surges=[0, 1], draws=10)
    first = api.solve(VALLEY, model="stochastic", label="冬季 plan", runners_up=1)
    api.solve(first["instance_id"], model="stochastic", exclude=["near"], based_on=first["id"])
    api.solve(generate("tiny", 1, parts=PARTS, materials=2).document(), model="stochastic", label=EVERY_PART)
    api.ok("POST", "/instances", json=VALLEY, headers={"Accept-Language": "zh"})
    project = f"/projects/{api.ok('POST', '/projects', {'instance_id': instance})['id']}"
    api.wait(api.ok("GET", f"{project}/plans/1")["job_id"])
    api.ok("PUT", f"{project}/schedule", {"cron": "0 6 1 * *", "timezone": "Asia/Shanghai"})
    api.ok("POST", f"{project}/schedule/pause")
    api.ok("POST", f"{project}/advance")
    api.wait(api.ok("GET", f"{project}/plans/2")["job_id"])
    worker.stop()
    worker = deployment.start("worker", solver_memory_mb=1, max_tries=1)
    assert api.wait(api.submit(generate("paper", 1).document(), algorithm="benders"))["status"] == "failed"
    worker.kill()
    api.ok("POST", f"/jobs/{api.submit(instance)}/cancel")
    api.submit(instance, theta=1)


def _replies(api):
    lists = {path: api.ok("GET", path) for path in ("/instances", "/jobs", "/projects", "/webhooks")}
    paths = [f"{path}/{item['id']}" for path, page in lists.items() for item in page["items"]]
    paths += [f"/projects/{item['id']}/plans" for item in lists["/projects"]["items"]]
    paths += [f"/webhooks/{item['id']}/deliveries" for item in lists["/webhooks"]["items"]]
    for job in lists["/jobs"]["items"]:
        paths += [f"/jobs?parent_id={job['id']}"] * (job["kind"] == "study")
        solved = job["kind"] == "solve" and job["status"] == "succeeded"
        paths += [f"/jobs/{job['id']}/flows"] * (solved and job["label"] != EVERY_PART)
    return {path: api.get(path).raise_for_status().json(object_hook=_as_stored) for path in [*lists, *paths]}


def _as_stored(fields):
    """Without what is worded for each request: the lines of what was read, and a change's message."""
    worded = {"lines"} | ({"message"} if "ratio" in fields else set())
    return {name: value for name, value in fields.items() if name not in worded}


def write():
    with tempfile.TemporaryDirectory() as folder, Deployment(folder, webhook_hosts="127.0.0.1") as deployment:
        key = deployment.key("east")
        deployment.api()
        _use(deployment, deployment.client(key))
        replies = _replies(deployment.client(key))
        with deployment.database() as database, database.engine.connect() as connection:
            rows = {
                table.name: [dict(row) for row in connection.execute(table.select()).mappings()]
                for table in _tables(connection)
            }
    assert all(rows.values()), "a table is empty"
    content = {"key": key, "retried": RETRIED, "rows": rows, "replies": replies}
    text = json.dumps(content, default=_plain, ensure_ascii=False).replace(f'"{socket.gethostname()}-', '"host-')
    FOLDER.mkdir(exist_ok=True)
    (FOLDER / f"{revisions()[-1]}.json").write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    write()
