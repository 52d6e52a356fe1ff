"""Chromium, allowed to reach the service under test and nothing else."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.harness.processes import PATIENCE
from tests.install_tools import DEBIAN_PACKAGES

expect.set_options(timeout=1000 * PATIENCE / 2)


@pytest.fixture
def mode():
    """A browser cannot tell the modes apart."""
    return "embedded"


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, DEBIAN_PACKAGES["chromium"])), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Chromium on PATH")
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

    with browser.new_context(locale="en-GB") as context:
        context.set_default_timeout(1000 * PATIENCE / 2)
        context.on("request", check)
        context.on("console", lambda message: message.type == "error" and complaints.append(message.text))
        context.on("weberror", lambda error: complaints.append(str(error.error)))
        yield context.new_page()
