"""Keys, workspaces and the loopback guards, on every route that the service has."""

import json
import re
import socket

import pytest
from fastapi.routing import iter_route_contexts

from railbase.instance.examples import TINY_EXAMPLE
from railbase_api.app import create_app
from tests.api.valley import VALLEY
from tests.harness import MODES, eventually, free_port

OPEN = {"/health/live", "/health/ready"}
PAGES = {
    "/",
    "/docs",
    "/docs/oauth2-redirect",
    "/openapi.json",
    "/static-offline-docs",
}

APP = create_app()
OPERATIONS = [
    (method.upper(), path, operation)
    for path, operations in APP.openapi()["paths"].items()
    for method, operation in operations.items()
    if path not in OPEN
]


def example_body(operation):
    examples = operation.get("requestBody", {}).get("content", {}).get("application/json", {}).get("examples", {})
    return next((example["value"] for example in examples.values()), None)


def filled(path, ids):
    """The path with the id of a thing that exists in the place of each parameter."""
    return re.sub(r"(\w+)/\{\w+\}", lambda found: f"{found[1]}/{ids[found[1]]}", path)


@pytest.fixture(scope="module", params=MODES)
def keyed(request, deploy):
    """A service with one of everything in the workspace `owner`. Its webhook calls a port where nothing listens."""
    with deploy(request.param, webhook_hosts="127.0.0.1") as deployment:
        deployment.keys = {name: deployment.key(name) for name in ("owner", "stranger")}
        deployment.keys["reader"] = deployment.key("owner", read_only=True)
        deployment.serve(log_level="debug")
        api = deployment.client(deployment.keys["owner"])
        webhook = api.ok("POST", "/webhooks", {"url": f"http://127.0.0.1:{free_port()}/"})
        instance = api.store(TINY_EXAMPLE)
        project = api.ok("POST", "/projects", {"instance_id": instance})
        job = api.solve(VALLEY, based_on=api.solve(instance)["id"])
        delivery = eventually(lambda: api.ok("GET", f"/webhooks/{webhook['id']}/deliveries")["items"])[0]
        deployment.secret = webhook["secret"]
        deployment.ids = {
            "instances": instance,
            "jobs": job["id"],
            "projects": project["id"],
            "plans": 1,
            "webhooks": webhook["id"],
            "deliveries": delivery["id"],
        }
        yield deployment


def test_the_spec_leaves_out_only_static_pages_and_offers_authorize():
    paths = {route.path for route in iter_route_contexts(APP.routes) if not route.path.startswith("/assets/")}
    assert paths - APP.openapi()["paths"].keys() <= PAGES
    assert APP.openapi()["components"]["securitySchemes"]["ApiKey"]["scheme"] == "bearer"
    assert all(operation["security"] == [{"ApiKey": []}] for _, _, operation in OPERATIONS)


def test_no_route_is_open_once_there_are_keys(keyed):
    for key, code in ((None, "key_required"), ("rbk_" + "0" * 64, "invalid_key")):
        api = keyed.client(key)
        for method, path, operation in OPERATIONS:
            assert api.refused(method, filled(path, keyed.ids), 401, example_body(operation))["code"] == code
    assert api.get("/jobs").headers["www-authenticate"] == "Bearer"
    assert {api.get(path).status_code for path in (*OPEN, "/docs", "/openapi.json")} == {200}


def test_a_read_only_key_reads_everything_and_changes_nothing(keyed):
    api = keyed.client(keyed.keys["reader"])
    for method, path, operation in OPERATIONS:
        if method == "GET":
            assert api.get(filled(path, keyed.ids)).status_code == 200, path
        else:
            assert api.refused(method, filled(path, keyed.ids), 403, example_body(operation))["code"] == "read_only_key"


def test_no_route_crosses_workspaces(keyed):
    api = keyed.client(keyed.keys["stranger"])
    private = [id for id in keyed.ids.values() if isinstance(id, str)] + ["owner"]
    for method, path, operation in OPERATIONS:
        body = example_body(operation)
        if "{" in path:
            api.refused(method, filled(path, keyed.ids), 404, body)
            api.refused(method, filled(path, dict.fromkeys(keyed.ids, "latest") | {"plans": 1}), 404, body)
        elif method == "GET":
            reply = api.get(path, params={"instance_id": keyed.ids["instances"]}).raise_for_status()
            assert not any(id in reply.text for id in private), path
        elif {"instance", "instance_id"} & body.keys():
            api.refused(method, path, 404, body | {"instance": None, "instance_id": keyed.ids["instances"]})


def test_an_idempotency_key_belongs_to_its_workspace(keyed):
    clients = [keyed.client(key) for key in (keyed.keys["owner"], keyed.key("third"))]
    ids = {api.ok("POST", "/instances", TINY_EXAMPLE, headers={"Idempotency-Key": "same"})["id"] for api in clients}
    assert len(ids) == 2


def test_a_key_works_from_its_making_to_its_revoking_and_is_stored_hashed(keyed):
    secret = keyed.run("keys", "create", "--workspace", "青藏", "--name", "ERP").stdout.strip()
    api = keyed.client(secret)
    assert api.ok("GET", "/jobs", headers={"Host": "railbase.example"})["items"] == []

    listing = keyed.run("keys", "list", "--json").stdout
    (listed,) = [key for key in json.loads(listing) if key["workspace"] == "青藏"]
    with keyed.database() as database, database.engine.connect() as connection:
        assert secret not in listing + repr(connection.exec_driver_sql("SELECT * FROM api_keys").all())

    keyed.run("keys", "revoke", listed["id"])
    assert api.refused("GET", "/jobs", 401)["code"] == "invalid_key"


def test_the_log_is_json_with_request_and_job_ids_and_no_secret(keyed):
    key, job_id = keyed.keys["owner"], keyed.ids["jobs"]
    api = keyed.client(key)
    api.get(f"/jobs/{key}", params={"key": key}, headers={"X-Request-ID": key})
    assert api.get(f"/jobs/{job_id}", headers={"X-Request-ID": "erp-17"}).headers["x-request-id"] == "erp-17"

    (line,) = eventually(lambda: [line for line in keyed.log() if line.get("request_id") == "erp-17"])
    assert (line["job_id"], line["workspace"], line["status"]) == (job_id, "owner", 200)
    assert {"Job started", "Job succeeded"} <= {line["message"] for line in keyed.log() if line.get("job_id") == job_id}
    output = keyed.processes[0].output()
    assert all(line.startswith("{") for line in output.splitlines())
    passwords = [server.password for server in (keyed.postgres, keyed.redis) if server]
    assert not any(secret in output for secret in [*keyed.keys.values(), keyed.secret, *passwords])


@pytest.mark.parametrize(
    ("headers", "code"),
    [
        ({"Host": "rebound.example"}, "forbidden_host"),
        ({"Host": "127.0.0.1.rebound.example"}, "forbidden_host"),
        ({"Host": "rebound.example@localhost"}, "forbidden_host"),
        ({"X-Forwarded-For": "203.0.113.9"}, "forbidden_host"),
        ({"X-Real-IP": "203.0.113.9"}, "forbidden_host"),
        ({"X-Forwarded-Proto": "https"}, "forbidden_host"),
        ({"Via": "1.1 gateway"}, "forbidden_host"),
        ({"Origin": "https://page.example"}, "forbidden_origin"),
        ({"Origin": "http://127.0.0.1:1"}, "forbidden_origin"),
        ({"Origin": "null"}, "forbidden_origin"),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"}, "forbidden_origin"),
    ],
)
def test_without_keys_a_web_page_can_drive_no_route(api, headers, code):
    ids = dict.fromkeys(["instances", "jobs", "projects", "plans", "webhooks", "deliveries"], "1")
    for method, path, _ in OPERATIONS:
        assert api.refused(method, filled(path, ids), 403, headers=headers)["code"] == code


def status_over_http_1_0(deployment, *headers):
    """As nginx relays a request by default: with the Host of `proxy_pass`, and no header that names the client."""
    port = deployment.settings["port"]
    lines = ["GET /jobs HTTP/1.0", f"Host: 127.0.0.1:{port}", "Connection: close", *headers, "", ""]
    with socket.create_connection(("127.0.0.1", port)) as connection, connection.makefile("rb") as reply:
        connection.sendall("\r\n".join(lines).encode())
        return int(reply.readline().split()[1])


def test_a_proxy_that_adds_no_header_needs_a_key_and_the_log_says_so(service):
    assert status_over_http_1_0(service) == 403
    assert any("a proxy needs keys" in line["message"] for line in service.log())


def test_with_a_key_a_proxy_is_served(keyed):
    assert status_over_http_1_0(keyed, f"Authorization: Bearer {keyed.keys['owner']}") == 200
    assert not any("a proxy needs keys" in line["message"] for line in keyed.log())


def test_without_keys_the_services_own_pages_work(api, service):
    port = service.settings["port"]
    for host in (f"127.0.0.1:{port}", f"localhost:{port}", f"[::1]:{port}"):
        own = {"Host": host, "Origin": f"http://{host}", "Sec-Fetch-Site": "same-origin"}
        api.ok("POST", "/instances", TINY_EXAMPLE, headers=own)


def test_a_public_address_needs_a_working_key_and_revoking_the_last_opens_nothing(deployment):
    refusal = deployment.run("serve", "--host", "0.0.0.0", check=False)
    assert refusal.returncode == 1 and "railbase keys create" in refusal.stderr

    secret = deployment.run("keys", "create").stdout.strip()
    deployment.api()
    deployment.run("keys", "revoke", secret)

    deployment.client().refused("GET", "/jobs", 401)
    assert "railbase keys create" in deployment.run("api", "--host", "0.0.0.0", check=False).stderr
