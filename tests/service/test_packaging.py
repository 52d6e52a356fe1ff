"""The ways to install it. No Docker engine is assumed: the files are read, and their commands run as processes."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest
import yaml

from railbase.instance.examples import TINY_EXAMPLE
from tests.harness import eventually, free_port
from tests.harness.deployment import RAILBASE

ROOT = Path(__file__).parents[2]
COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
SERVICES = COMPOSE["services"]
DOCKERFILE = (ROOT / "Dockerfile").read_text()
BUILD_CONTEXT = re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE)


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_compose_file_is_safe_to_start_as_it_is():
    assert SERVICES.keys() == {"postgres", "redis", "migrate", "api", "worker", "scheduler"}
    assert [port[:10] for service in SERVICES.values() for port in service.get("ports", [])] == ["127.0.0.1:"]
    for service in SERVICES.values():
        for name, value in service.get("environment", {}).items():
            assert re.fullmatch(r"\$\{\w+:\?.*\}", value) if "PASSWORD" in name else not re.search("//.*:.*@", value)
        for name, wait in service.get("depends_on", {}).items():
            assert "healthcheck" in SERVICES[name] or wait["condition"] == "service_completed_successfully"
    for name in ("api", "worker", "scheduler"):
        assert "migrate" in SERVICES[name]["depends_on"] and SERVICES[name]["restart"] == "unless-stopped"
    assert SERVICES["postgres"]["volumes"][0].partition(":")[0] in COMPOSE["volumes"]


def test_the_image_installs_pinned_versions_and_does_not_run_as_root():
    assert "-c /source/constraints.txt" in DOCKERFILE and "constraints.txt" in BUILD_CONTEXT
    assert re.findall(r"^USER (\S+)", DOCKERFILE, re.MULTILINE) == ["10001"]


@pytest.mark.parametrize("mode", ["postgres"])
def test_the_compose_files_commands_make_a_working_service(deployment):
    port, server = str(free_port()), deployment.postgres
    deployment.settings["database_url"] = deployment.settings["database_url"].replace(f":{server.password}", "")
    deployment.settings |= {name[9:].lower(): "" for name, v in SERVICES["api"]["environment"].items() if ":-" in v}
    deployment.settings["workers"] = 1

    def local(command):
        """With loopback and a free port in place of the container's own network."""
        return [word.replace("0.0.0.0", "127.0.0.1").replace("8000", port) for word in command]

    def healthy(name):
        _, program, *arguments = local(SERVICES[name]["healthcheck"]["test"])
        command = [RAILBASE.with_name(program), *arguments]
        return subprocess.run(command, env=deployment.environment(), capture_output=True).returncode == 0

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PGPASSWORD", server.password)
        deployment.run(*SERVICES["migrate"]["command"][1:])
        key = deployment.run("keys", "create").stdout.strip()
        assert not healthy("api") and not healthy("worker")
        parts = [deployment.start(*local(SERVICES[name]["command"][1:])) for name in ("api", "worker", "scheduler")]
        deployment.listening(parts[0])

        assert deployment.client(key).solve(TINY_EXAMPLE)["result"]["termination"] == "optimal"
        assert healthy("api") and healthy("worker")
        eventually(lambda: "Scheduler started" in parts[2].output())
        assert [part.stop() for part in parts] == [0, 0, 0]


def install(requirement, folder):
    """A virtual environment with its own Railbase, which borrows the dependencies of this one."""
    venv.create(folder, symlinks=True)
    python = folder / "bin/python"
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", "--no-index", requirement)
    (packages,) = folder.glob("lib/python*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    assert run(python, "-P", "-c", "import railbase; print(railbase.__file__)").startswith(str(packages))


@pytest.mark.parametrize("mode", ["embedded"])
def test_an_install_from_a_git_url_or_its_wheel_serves_and_solves_outside_the_checkout(deployment, tmp_path):
    source = tmp_path / "source"
    source.mkdir()
    for name in [*BUILD_CONTEXT, ".gitignore"]:
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, source / name)
    for step in ("init", "add .", "-c user.name=test -c user.email=test@localhost commit -m Source"):
        run("git", *step.split(), cwd=source)
    # Installing from a git URL is building this wheel and then installing it.
    build = [sys.executable, "-m", "pip", "wheel", "--no-deps", "--no-build-isolation", "--no-index", "-w", tmp_path]
    run(*build, f"git+{source.as_uri()}")
    (wheel,) = tmp_path.glob("railbase-*.whl")
    files = [path for path in source.glob("*/railbase*/**/*") if path.is_file() and "__pycache__" not in path.parts]
    assert {"/".join(path.relative_to(source).parts[1:]) for path in files} <= set(zipfile.ZipFile(wheel).namelist())
    shutil.rmtree(source)
    install(wheel, tmp_path / "venv")

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "kernels"))
        (warm_up,) = re.findall(r"^RUN python (-c .*)", DOCKERFILE, re.MULTILINE)
        run(tmp_path / "venv/bin/python", *shlex.split(warm_up), cwd=deployment.folder, env=os.environ)
        compiled = set((tmp_path / "kernels").rglob("*.nbc"))
        deployment.listening(deployment.start("serve", program=tmp_path / "venv/bin/railbase", data_dir=None))

    api = deployment.client()
    job = api.solve("example", model="deterministic")
    assert job["result"]["termination"] == "optimal"
    assert compiled and set((tmp_path / "kernels").rglob("*.nbc")) == compiled
    assert (deployment.folder / "railbase-data/railbase.db").exists()
    for path in ("/", "/docs", f"/jobs/{job['id']}/report", "/template"):
        assert api.get(path).status_code == 200, path
