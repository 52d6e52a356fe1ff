import json

from playwright.sync_api import expect


def execute(page, method, path):
    """Press Execute on an operation as it is filled in. The status and the body that Swagger UI shows."""
    operation = page.locator(f".opblock-{method}", has=page.locator(f"[data-path='{path}']"))
    operation.locator(".opblock-summary-control").click()
    expect(operation.locator(".try-out__btn")).to_be_visible()
    if not operation.locator(".execute").count():
        operation.get_by_role("button", name="Try it out").click()
    operation.get_by_role("button", name="Execute").click()
    reply = operation.locator(".live-responses-table .response")
    return int(reply.locator(".response-col_status").inner_text()), json.loads(reply.locator("pre").first.inner_text())


def test_from_the_prefilled_example_to_its_result(page, service):
    page.goto(f"{service.url}/docs")
    expect(page.get_by_role("button", name="Authorize").first).to_be_visible()

    status, started = execute(page, "post", "/solve")
    assert status == 202
    status, job = execute(page, "get", "/jobs/{id}")

    assert (status, job["id"], job["result"]["termination"]) == (200, started["id"], "optimal")
