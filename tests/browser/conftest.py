"""Chromium, allowed to reach the service under test and nothing else."""

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.workbench import Workbench
from tests.harness.processes import PATIENCE
from tests.harness.programs import CHROMIUM

expect.set_options(timeout=1000 * PATIENCE / 2)


@pytest.fixture
def mode():
    """A browser cannot tell the modes apart."""
    return "embedded"


@pytest.fixture(scope="module")
def browser():
    program = CHROMIUM.require()
    flags = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=flags)


@pytest.fixture
def complaints():
    """Console errors, and requests to other hosts. A test that expects one takes it out."""
    found = []
    yield found
    assert found == []


@pytest.fixture
def page(browser, complaints):
    def check(request):
        if not request.url.startswith(("http://127.0.0.1:", "blob:", "data:", "file:")):
            complaints.append(f"asked for {request.url}")

    with browser.new_context(locale="en-GB", viewport={"width": 1440, "height": 900}) as context:
        context.set_default_timeout(1000 * PATIENCE / 2)
        context.on("request", check)
        context.on("console", lambda message: message.type == "error" and complaints.append(message.text))
        context.on("weberror", lambda error: complaints.append(str(error.error)))
        yield context.new_page()


@pytest.fixture(scope="session")
def base_case(shared_services):
    """One finished run of the example, on few scenarios so that its what-ifs are quick."""
    with shared_services("embedded").client() as api:
        return api.solve("example", label="Base case", scenarios={"count": 12}, validation={"draws": 100})


@pytest.fixture
def bench(page, service, api):
    return Workbench(page, service.url, api)
