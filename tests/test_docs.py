"""The manual's commands and examples work as printed, and its links lead somewhere."""

import json
import re
import subprocess
from pathlib import Path

import pytest

import railbase
from railbase.instance import load_instance, parse_instance
from railbase.instance.revision import revise
from tests.harness import eventually
from tests.harness.deployment import RAILBASE
from tests.harness.processes import PATIENCE
from tests.harness.receiver import Receiver

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]


@pytest.fixture
def mode():
    return "embedded"


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.M | re.S)


def shell(script, deployment, folder, **variables):
    environment = deployment.environment() | variables | {"no_proxy": "127.0.0.1"}
    environment["PATH"] = f"{RAILBASE.parent}:{environment['PATH']}"
    command = ["bash", "-e", "-o", "pipefail", "-c", script]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=PATIENCE)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_readme_gets_a_plan_with_curl(service, api, tmp_path):
    printed = shell(blocks("README.md", "sh")[1].replace("localhost:8000", service.url), service, tmp_path)

    started, end = json.JSONDecoder().raw_decode(printed)
    job = json.loads(printed[end:])
    assert job["id"] == started["id"]
    assert job["result"]["plan"] == railbase.solve(load_instance(tmp_path / "plan.xlsx")).plan


def test_the_integration_guide_from_top_to_bottom(deployment, tmp_path):
    _, *steps = blocks("docs/integration.md", "sh")
    key = deployment.key()
    with Receiver() as receiver:
        deployment.serve(webhook_hosts=receiver.host)
        printed = shell("".join(steps), deployment, tmp_path, URL=deployment.url, KEY=key, RECEIVER=receiver.url)
        eventually(lambda: len(receiver.received) == 3)

    (project,) = deployment.client(key).ok("GET", "/projects")["items"]
    assert (project["stage"], project["built"], project["schedule"]["paused"]) == ("T2", {"B1": "T1"}, True)
    assert "'saving'" in printed and "event: end" in printed
    assert float(printed.splitlines()[-1]) == project["current_plan"]["objective"]
    last, secret = receiver.received[-1], (tmp_path / "webhook-secret").read_text().strip()
    names = {"secret": secret, "body": last.body, "headers": last.headers}
    exec(*blocks("docs/integration.md", "python"), names)
    assert names["event"]["data"] == project["current_plan"]


@pytest.mark.parametrize(
    ("reply", "says"),
    [
        ({"status": "failed", "result": None, "error": {"message": "Out of memory."}}, "Out of memory."),
        ({"status": 422, "detail": "No such base."}, "No such base."),
        ({"plan_status": "failed", "job_id": "job_1", "result": {"plan": "an older one"}}, "/jobs/job_1"),
    ],
)
def test_the_guides_pick_hides_no_failure(reply, says):
    script = blocks("docs/integration.md", "sh")[1] + """pick '["result"]["plan"]'"""
    done = subprocess.run(["bash", "-c", script], input=json.dumps(reply), capture_output=True, text=True)

    assert (done.returncode, done.stdout) == (1, "") and says in done.stderr


def test_the_instance_and_its_revision():
    instance, revision = map(json.loads, blocks("docs/instance.md", "json"))

    assert railbase.solve(instance, {"theta": 1}).plan == {"north": "early", "south": "main"}
    assert [base.id for base in revise(parse_instance(instance), revision).bases] == ["north", "east"]


def test_the_spreadsheet_commands(deployment, tmp_path):
    shell(*blocks("docs/spreadsheets.md", "sh"), deployment, tmp_path)

    assert load_instance(tmp_path / "tables") == load_instance(tmp_path / "plan.xlsx")


def test_the_commands(deployment, tmp_path):
    shell(blocks("docs/commands.md", "sh")[0], deployment, tmp_path)

    assert "<html" in (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert len(json.loads((tmp_path / "plan.json").read_bytes())["runners_up"]) == 1


def test_the_python_examples(service, capsys, monkeypatch):
    monkeypatch.delenv("RAILBASE_API_KEY", raising=False)
    for block in blocks("docs/client.md", "python"):
        exec(block.replace("http://127.0.0.1:8000", service.url), {})

    printed = capsys.readouterr().out
    assert "optimal {" in printed and printed.endswith("/thetta theta\n")


def test_the_contributors_guide_names_files_that_exist():
    paths = re.findall(r"`([\w/]+(?:/|\.py|\.html|\.js|\.po|\.md))`", (ROOT / "CONTRIBUTING.md").read_text())
    folders = ["", "services/railbase", "services/railbase/formats/spreadsheets", "api/railbase_api/workbench"]

    assert paths and [path for path in paths if not any((ROOT / folder / path).exists() for folder in folders)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings], file
