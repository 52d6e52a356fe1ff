"""Fixtures for tests of the running service. Each starts its servers only when a test asks for it."""

import signal
from contextlib import ExitStack

import pytest

from tests.harness import MODES, Deployment
from tests.harness.servers import Postgres, Redis

_SLOW_FIXTURES = {"deploy", "postgres", "redis", "browser"}  # every fixture with a server or a page uses one


def pytest_configure():
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that a run that is stopped removes its servers


@pytest.hookimpl(tryfirst=True)  # before `-m` picks the tests
def pytest_collection_modifyitems(items):
    for item in items:
        if _SLOW_FIXTURES & set(getattr(item, "fixturenames", ())):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(scope="session")
def redis():
    with Redis() as server:
        yield server


@pytest.fixture(scope="session")
def deploy(request, tmp_path_factory):
    """`with deploy(mode, **settings) as deployment`, for fixtures of any scope."""

    def make(mode, **settings):
        servers = [request.getfixturevalue(name) for name in ("postgres", "redis") if mode == "postgres"]
        return Deployment(tmp_path_factory.mktemp(mode), *servers, **settings)

    return make


@pytest.fixture(params=MODES)
def mode(request):
    """Runs a test in both modes. For one, use `@pytest.mark.parametrize("mode", ["postgres"])`."""
    return request.param


@pytest.fixture
def deployment(deploy, mode):
    """An empty deployment of the test's own, with nothing started."""
    with deploy(mode) as made:
        yield made


@pytest.fixture
def database(deployment):
    """A migrated store of the test's own, with no process on it."""
    deployment.migrate()
    with deployment.database() as opened:
        yield opened


@pytest.fixture(scope="session")
def shared_services(deploy):
    started = {}
    with ExitStack() as stack:

        def get(mode):
            if mode not in started:
                deployment = stack.enter_context(deploy(mode, workers=2))
                deployment.serve()
                started[mode] = deployment
            return started[mode]

        yield get


@pytest.fixture
def service(shared_services, mode):
    """A warm, keyless `railbase serve` that all tests share: make no key on it, and leave no job running."""
    return shared_services(mode)


@pytest.fixture
def api(service):
    with service.client() as client:
        yield client
        # A test that fails halfway must not leave the next one without a worker.
        for status in ("queued", "running"):
            for job in client.ok("GET", "/jobs", params={"status": status})["items"]:
                client.post(f"/jobs/{job['id']}/cancel")
