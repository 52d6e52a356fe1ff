"""A typed client for the service. It loads no solver.

>>> from railbase.client import Client
>>> with Client("http://127.0.0.1:8000") as client:
...     result = client.wait(client.solve("example", {"theta": 0.3})).result
"""

from typing import TYPE_CHECKING

from railbase.client.errors import ApiError, ClientError, InvalidRequest, JobFailed, Unreachable, WaitTimeout
from railbase.client.jobs import EvaluationJob, SolveJob, StudyJob

if TYPE_CHECKING:
    from railbase.client.client import Client

__all__ = [
    "ApiError",
    "Client",
    "ClientError",
    "EvaluationJob",
    "InvalidRequest",
    "JobFailed",
    "SolveJob",
    "StudyJob",
    "Unreachable",
    "WaitTimeout",
]


def __getattr__(name: str) -> object:
    """`Client` is loaded on first use, so that the service shares the documents here without loading httpx."""
    if name != "Client":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from railbase.client.client import Client

    return Client
