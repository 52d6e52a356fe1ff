"""Real servers and real Railbase processes, started and removed by the tests themselves."""

from tests.harness.client import Api
from tests.harness.deployment import MODES, Deployment
from tests.harness.processes import eventually, free_port

__all__ = ["MODES", "Api", "Deployment", "eventually", "free_port"]
