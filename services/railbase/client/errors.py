"""What the client raises."""

from collections.abc import Iterable

from railbase.client.documents.jobs import Job
from railbase.errors import Fault, InvalidInput, RailbaseError


class ClientError(RailbaseError):
    """Base of the client's errors."""


class Unreachable(ClientError):
    """No reply came, even after the retries. To try a POST again safely, pass this `idempotency_key` to it."""

    code = "unreachable"

    def __init__(self, message: str, idempotency_key: str | None = None) -> None:
        super().__init__(message)
        self.idempotency_key = idempotency_key


class ApiError(ClientError):
    """The service refused a request. `code` is that of its problem document."""

    def __init__(self, status: int, code: str, detail: str, faults: Iterable[Fault] = ()) -> None:
        self.status, self.code, self.detail, self.faults = status, code, detail, list(faults)
        self.args = (status, code, detail, self.faults)

    def __str__(self) -> str:
        return f"{self.detail} ({self.status} {self.code})"


class InvalidRequest(ApiError, InvalidInput):
    """A 422. It is an InvalidInput, so that one handler serves a local solve and a remote one."""

    def __str__(self) -> str:
        return InvalidInput.__str__(self) if self.faults else self.detail


class JobFailed(ClientError):
    def __init__(self, job: Job) -> None:
        assert job.error is not None
        super().__init__(job)
        self.job, self.code, self.detail, self.faults = job, job.error.code, job.error.message, job.error.errors

    def __str__(self) -> str:
        return f"The job {self.job.id} failed: {self.detail}"


class WaitTimeout(ClientError, TimeoutError):
    """The wait ended first. The work goes on, and can be waited for again."""

    code = "wait_timeout"
