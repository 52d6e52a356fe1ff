import pytest

from railbase.client import Client
from tests.harness.processes import PATIENCE


@pytest.fixture
def mode():
    """The client cannot tell the modes apart."""
    return "embedded"


@pytest.fixture(autouse=True)
def no_inherited_key(monkeypatch):
    monkeypatch.delenv("RAILBASE_API_KEY", raising=False)


@pytest.fixture
def client(service):
    with Client(service.url, timeout=PATIENCE) as made:
        yield made
