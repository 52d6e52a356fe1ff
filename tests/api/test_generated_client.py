"""A client made from the OpenAPI document by a real generator, openapi-python-client."""

import csv
import importlib
import io
import json
import subprocess
import sys
from pathlib import Path

import pytest

from railbase.formats.reading import read_instance
from railbase.instance import parse_instance
from railbase.instance.examples import TINY_EXAMPLE
from railbase_api.app import create_app
from tests.api.valley import VALLEY
from tests.harness.processes import PATIENCE

pytestmark = pytest.mark.slow

PACKAGE = "generated_railbase"


@pytest.fixture
def mode():
    return "embedded"


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    folder = tmp_path_factory.mktemp("generated")
    (folder / "spec.json").write_text(json.dumps(create_app().openapi()))
    (folder / "config.json").write_text('{"post_hooks": []}')
    command = [Path(sys.executable).with_name("openapi-python-client"), "generate", "--meta=none", "--path=spec.json"]
    done = subprocess.run(
        [*command, "--config=config.json", f"--output-path={PACKAGE}"], cwd=folder, capture_output=True, text=True
    )
    output = done.stdout + done.stderr
    assert done.returncode == 0, output
    # It knows two of the types in which an instance can be sent only as application/octet-stream.
    assert {line for line in output.splitlines() if line.startswith(("WARNING", "Unable"))} <= {
        "WARNING parsing POST /instances within instances."
    }
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        yield importlib.import_module(f"{PACKAGE}.models")


@pytest.fixture
def call(models, service):
    client = importlib.import_module(PACKAGE).Client(service.url, timeout=PATIENCE, httpx_args={"trust_env": False})

    def run(operation, *ids, **arguments):
        reply = importlib.import_module(f"{PACKAGE}.api.{operation}").sync_detailed(*ids, client=client, **arguments)
        assert reply.status_code < 300, reply.content
        return reply.parsed

    with client:
        yield run


def test_from_an_upload_to_events_and_files(models, call):
    file = importlib.import_module(f"{PACKAGE}.types").File(io.BytesIO(json.dumps(VALLEY).encode()), "valley.json")
    stored = call("instances.create_instance", body=models.CreateInstanceFilesBody(file=file))
    job = call("solving.solve", body=models.SolveRequest(instance_id=stored.id, label="Generated"))

    assert "event: end" in call("jobs.get_job_events", job.id)
    assert call("jobs.get_job", job.id).result.plan.to_dict() == {"near": "T1"}
    shipments = call("results.get_flows", job.id).shipments
    rows = csv.DictReader(io.StringIO(call("results.get_flows_csv", job.id).lstrip("\ufeff")))
    assert [float(row["quantity"]) for row in rows] == [shipment.quantity for shipment in shipments] != []
    assert read_instance(call("reports.get_workbook", job.id).payload.read()) == parse_instance(VALLEY)
    assert "Generated" in call("reports.get_report", job.id)
    assert call("results.get_geojson", job.id)["type"] == "FeatureCollection"


def test_a_patch_changes_only_what_it_names(models, call, api):
    options = {"model": "stochastic", "solver": "cbc", "gap": 0.01, "scenarios": {"seed": 7}}
    project = api.ok("POST", "/projects", {"instance": TINY_EXAMPLE, "options": options})
    path = f"/projects/{project['id']}"

    call(
        "projects.update_project", project["id"], body=models.ProjectUpdate(options=models.SolveOptionsPatch(gap=0.02))
    )
    assert api.ok("GET", path)["options"] == project["options"] | {"gap": 0.02}
    forecast = models.ForecastRequest(revision=models.Revision(shortage_penalty=9), options=models.SolveOptionsPatch())
    call("projects.revise_forecast", project["id"], body=forecast)
    assert api.ok("GET", path)["options"] == project["options"] | {"gap": 0.02}
    api.ok("DELETE", path)

    parent = api.store(VALLEY | {"routing": {"alternatives": 1}})
    revision = models.Revision(routing=models.RoutingPatch(reroute=False))
    revised = call("instances.revise_instance", parent, body=revision)
    assert api.ok("GET", f"/instances/{revised.id}")["instance"]["routing"] == {"alternatives": 1, "reroute": False}
