"""The OpenAPI document is current, its examples work, and no reply strays from it."""

import os
import subprocess
from pathlib import Path

import pytest

from railbase.instance.examples import TINY_EXAMPLE
from railbase_api.app import create_app
from railbase_api.spec import spec_text
from tests.harness import MODES
from tests.harness.deployment import RAILBASE

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
EXAMPLES = os.environ.get("FUZZ_EXAMPLES", "5")  # per route


def test_the_exported_spec_is_current():
    exported = Path(__file__).parents[2] / "openapi/openapi.json"
    assert exported.read_text(encoding="utf-8") == spec_text(create_app()), "run `make openapi`"


def test_no_two_models_share_a_name():
    """FastAPI would name both after their modules, and so rename a class of every generated client."""
    assert [name for name in create_app().openapi()["components"]["schemas"] if name.startswith("railbase")] == []


@pytest.fixture(scope="module")
def fresh(deploy, request):
    with deploy(request.param, max_time_limit=1) as deployment:
        deployment.serve()
        yield deployment


def first_example(described):
    return next((example["value"] for example in described.get("examples", {}).values()), None)


@pytest.mark.parametrize("fresh", ["embedded"], indirect=True)
def test_every_prefilled_example_succeeds_from_top_to_bottom(fresh):
    api, executed = fresh.client(), 0
    for path, operations in api.ok("GET", "/openapi.json")["paths"].items():
        for method, operation in operations.items():
            prefilled = {"path": {}, "query": {}, "header": {}}
            for parameter in operation.get("parameters", []):
                if (value := first_example(parameter)) is not None:
                    prefilled[parameter["in"]][parameter["name"]] = value
            if path.count("{") > len(prefilled["path"]):
                continue  # Swagger UI asks for the id before it sends anything
            content = operation.get("requestBody", {}).get("content", {})
            bodies = [example["value"] for example in content.get("application/json", {}).get("examples", {}).values()]
            assert bodies or not content, path
            for body in bodies or [None]:
                reply = api.request(method, path.format(**prefilled["path"]), params=prefilled["query"], json=body)
                assert reply.is_success, (method, path, reply.text)
                if reply.headers.get("location", "").startswith("/jobs/"):
                    assert api.wait(reply.json()["id"])["status"] == "succeeded", path
                executed += 1
    assert executed > 20


@pytest.mark.timeout(600)
@pytest.mark.parametrize("fresh", MODES, indirect=True)
def test_schemathesis_finds_no_server_error_and_no_reply_outside_the_spec(fresh):
    fresh.client().solve(TINY_EXAMPLE)
    fresh.client().ok("POST", "/projects", {"instance": TINY_EXAMPLE})
    seed = MODES.index("postgres" if fresh.postgres else "embedded")
    flags = {"checks": CHECKS, "phases": "fuzzing", "max-examples": EXAMPLES, "seed": seed, "request-timeout": 70}
    command = [RAILBASE.with_name("schemathesis"), "run", f"{fresh.url}/openapi.json", "--suppress-health-check=all"]
    command += [f"--{name}={value}" for name, value in flags.items()]
    done = subprocess.run(command, cwd=fresh.folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-6000:]
    assert [line for line in fresh.log() if line.get("status", 0) >= 500] == []
