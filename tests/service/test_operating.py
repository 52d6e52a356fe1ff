"""Readiness, metrics, fairness, retention, backups and the messages that an operator meets."""

import re
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from railbase.instance.examples import TINY_EXAMPLE
from railbase.instance.limits import InstanceLimits
from railbase_migrations import revisions, upgrade
from railbase_service.settings import Settings
from tests.harness import eventually, free_port
from tests.harness.jobs import metric

ROOT = Path(__file__).parents[2]
MANUAL = (ROOT / "docs/operations.md").read_text()


def test_metrics_count_outcomes_and_times_and_outlive_their_jobs(api):
    figures = [("railbase_jobs_total", {"status": "succeeded"}), ("railbase_solve_seconds_count", {})]
    before = [metric(api, name, kind="evaluate", **labels) for name, labels in figures]
    api.ok("DELETE", f"/jobs/{api.solve(TINY_EXAMPLE, '/evaluate', plan={})['id']}")
    assert [metric(api, name, kind="evaluate", **labels) - 1 for name, labels in figures] == before
    assert metric(api, "railbase_solve_seconds_sum") > 0
    assert (metric(api, "railbase_workers_live"), metric(api, "railbase_worker_slots")) == (1, 2)


def test_the_parts_wait_for_the_migration_and_one_worker_serves_every_workspace(deployment):
    deployment.listening(deployment.start("api"))
    worker, api = deployment.start("worker"), deployment.client()
    assert api.refused("GET", "/jobs", 503)["code"] == "database_unavailable"
    with deployment.database() as database:
        upgrade(database.engine, revisions()[0])
    checks = api.refused("GET", "/health/ready", 503)["checks"]
    assert checks["database"] == "ok" and "railbase migrate" in checks["schema"]
    eventually(lambda: "Waiting for the database" in worker.output())

    worker.signal(signal.SIGSTOP)
    busy, quiet = deployment.client(deployment.key("busy")), deployment.client(deployment.key("quiet"))
    backlog = [busy.submit(TINY_EXAMPLE) for _ in range(10)]
    study = quiet.submit(TINY_EXAMPLE, "/studies", thetas=[0.5], surges=[0], draws=50)
    worker.signal(signal.SIGCONT)

    study, last = quiet.wait(study), busy.wait(backlog[-1])
    assert study["status"] == "succeeded" and study["finished_at"] < last["started_at"]
    assert api.ok("GET", "/health/ready")["workers"] == 1
    assert worker.stop() == 0
    assert api.ok("GET", "/health/ready")["workers"] == 0


def follow_manual(deployment, program, folder, database_url):
    """Run the manual's one command line that uses this program."""
    (line,) = re.findall(rf"^{program} .*", MANUAL, re.MULTILINE)
    programs = [Path(sys.executable).parent, *([deployment.postgres.programs] if deployment.postgres else [])]
    environment = deployment.environment(database_url=database_url)
    environment["PATH"] = ":".join([*map(str, programs), environment["PATH"]])
    subprocess.run(line, shell=True, check=True, cwd=folder, env=environment)


def test_a_backup_of_a_running_service_restores_keys_results_and_waiting_jobs(deploy, mode, tmp_path):
    with deploy(mode) as old, deploy(mode) as new:
        key = old.key()
        old.api()
        api, worker = old.client(key), old.start("worker")
        project = api.ok("POST", "/projects", {"instance": TINY_EXAMPLE})["id"]
        done = api.solve(TINY_EXAMPLE)
        worker.stop()
        waiting = api.submit(TINY_EXAMPLE)

        backup, restore = ("pg_dump", "pg_restore") if old.postgres else ("python3", "install")
        follow_manual(old, backup, tmp_path, old.settings.get("database_url"))
        follow_manual(new, restore, tmp_path, new.settings.get("database_url"))

        new.api()
        api = new.client(key)
        assert api.job(done["id"]) == done
        new.client().refused("GET", "/jobs", 401)

        new.start("worker", retention_days=2 / 86_400, prune_seconds=0.5)
        assert api.wait(waiting)["result"]["plan"] == done["result"]["plan"]
        eventually(lambda: api.get(f"/jobs/{waiting}").status_code == 404)
        (kept,) = api.ok("GET", "/jobs")["items"]
        assert kept["id"] == api.ok("GET", f"/projects/{project}/plans/1")["job_id"]


@pytest.mark.parametrize("mode", ["embedded"])
def test_a_mistake_in_the_set_up_gets_one_sentence_and_no_password(deployment):
    def refusal(*arguments, **settings):
        done = deployment.run(*arguments, check=False, **settings)
        assert done.returncode and len(done.stderr.splitlines()) == 1 and "hunter2" not in done.stderr, done.stderr
        return done.stderr

    assert "RAILBASE_DATABASE_URL" in refusal("migrate", database_url="mysql://me:hunter2@127.0.0.1/plans")
    assert "RAILBASE_LIMITS_SITES" in refusal("migrate", limits_sites="many")
    assert "refused" in refusal("migrate", database_url=f"postgresql://me:hunter2@127.0.0.1:{free_port()}/plans")
    (deployment.folder / "file").touch()
    assert "Not a directory" in refusal("migrate", data_dir=deployment.folder / "file" / "data")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "--port" in refusal("serve", "--port", taken.getsockname()[1])


def test_every_setting_is_documented():
    docs = MANUAL + (ROOT / "docs/integration.md").read_text()
    names = [*Settings.model_fields.keys() - {"limits"}, *(f"limits_{name}" for name in InstanceLimits.model_fields)]
    assert [name for name in names if f"RAILBASE_{name.upper()}`" not in docs] == []


@pytest.mark.parametrize("mode", ["embedded"])
def test_keys_in_the_wrong_folder_say_so(deployment):
    file = deployment.folder / "railbase-data/railbase.db"
    assert f"no Railbase database at {file}" in deployment.run("keys", "list", data_dir=None).stderr
    assert deployment.run("keys", "revoke", "key_1", data_dir=None, check=False).returncode == 1
    assert not file.parent.exists()

    first, second = (deployment.run("keys", "create", data_dir=None) for _ in range(2))
    assert first.stdout.startswith("rbk_") and f"{file}, so a new one was made" in first.stderr
    assert "new one" not in second.stderr
