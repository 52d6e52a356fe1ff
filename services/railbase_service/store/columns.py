"""Column types that behave alike on Postgres and SQLite, and the ids of rows."""

import json
import secrets
import time
from datetime import UTC, datetime
from typing import Any, TypeVar

from pydantic import TypeAdapter
from sqlalchemy import DateTime, Dialect, Text, TypeDecorator

Value = TypeVar("Value")


class Json(TypeDecorator[Any]):
    """A document kept as text. Postgres's jsonb would reorder its keys and refuse a NUL in a user's text."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: Any, dialect: Dialect) -> str | None:
        return None if value is None else json.dumps(value, separators=(",", ":"), allow_nan=False)

    def process_result_value(self, value: str | None, dialect: Dialect) -> Any:
        return None if value is None else json.loads(value)


class Typed(TypeDecorator[Value]):
    """A document kept as JSON text, and read back as the model or list of models that it was."""

    impl = Text
    cache_ok = True

    def __init__(self, kind: type[Value]) -> None:
        super().__init__()
        self.kind = kind
        self._adapter = TypeAdapter(kind)

    def process_bind_param(self, value: Value | None, dialect: Dialect) -> str | None:
        return None if value is None else self._adapter.dump_json(value).decode()

    def process_result_value(self, value: str | None, dialect: Dialect) -> Value | None:
        return None if value is None else self._adapter.validate_json(value)


class Moment(TypeDecorator[datetime]):
    """A point in time, read back in UTC. SQLite stores no zone."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return None if value is None else value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is None:
            return None
        return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)


def new_id(prefix: str) -> str:
    """An id that sorts by the microsecond it was made in, so that lists page by id alone."""
    return f"{prefix}_{time.time_ns() // 1000:014x}{secrets.token_hex(6)}"
