"""The service's log: one JSON object a line, on standard error, with no secret in it."""

import json
import logging
import re
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime

from railbase_service.settings import Settings

_ids: ContextVar[dict[str, str] | None] = ContextVar("log_ids", default=None)

_SECRETS = re.compile(
    r"(?<=rbk_)\w+|(?<=whsec_)[\w+/=]+|(?<=password=)[^\s&'\"]+|(?P<user>://[^\s:/@]*:)\S{0,512}(?=@)", re.IGNORECASE
)
_BUILT_IN = {*vars(logging.makeLogRecord({})), "message", "color_message", "data"}
# These tell of every message and connection, and httpx names whole URLs, which may hold a token.
_TALKATIVE = ("alembic", "celery", "httpcore", "httpx", "kombu", "numba", "python_multipart", "sqlalchemy", "uvicorn")


def redact(text: str) -> str:
    """The text without API keys, signing secrets and the passwords of URLs."""
    return _SECRETS.sub(lambda found: (found["user"] or "") + "***", text)


@contextmanager
def logging_as(**ids: str) -> Iterator[None]:
    """Add these ids to every line logged inside the block."""
    token = _ids.set({**(_ids.get() or {}), **ids})
    try:
        yield
    finally:
        _ids.reset(token)


class _JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
            "message": record.getMessage(),
            **(_ids.get() or {}),
            **{name: value for name, value in vars(record).items() if name not in _BUILT_IN and value is not None},
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps({name: v if isinstance(v, int | float) else redact(str(v)) for name, v in line.items()})


def configure_logging(settings: Settings) -> None:
    """Send this process's log, warnings and dying threads to standard error as JSON lines."""
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(_JsonFormatter())
    logging.basicConfig(level=settings.log_level.upper(), handlers=[handler], force=True)
    logging.captureWarnings(True)
    for name in _TALKATIVE:
        logging.getLogger(name).setLevel(max(logging.WARNING, logging.root.level))
    threading.excepthook = lambda failure: logging.critical("A thread died", exc_info=failure.exc_value)
