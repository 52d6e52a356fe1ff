"""A typed client for the service. It loads no solver.

>>> from railbase.client import Client
>>> with Client("http://127.0.0.1:8000") as client:
...     result = client.wait(client.solve("example", {"theta": 0.3})).result
"""

from railbase.client.client import Client
from railbase.client.errors import ApiError, ClientError, InvalidRequest, JobFailed, Unreachable, WaitTimeout
from railbase.client.jobs import EvaluationJob, SolveJob, StudyJob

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
