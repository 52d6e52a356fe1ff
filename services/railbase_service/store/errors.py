"""Why the store refused something. Each error may name a more exact `code` than its class."""

from railbase.errors import RailbaseError


class Refusal(RailbaseError):
    def __init__(self, message: str, code: str | None = None) -> None:
        super().__init__(message)
        self.code = code or self.code


class NotFound(Refusal):
    """Nothing has this id in the caller's workspace."""

    code = "not_found"


class Conflict(Refusal):
    """The request is well formed, but the thing it acts on is in the wrong state."""

    code = "conflict"


class TooBusy(Refusal):
    """The workspace is past a limit that time will clear."""

    code = "too_busy"
