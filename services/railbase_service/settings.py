"""The service's settings. Each is an environment variable: its name in capitals after `RAILBASE_`."""

import ipaddress
import os
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PositiveInt, SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict, SettingsError

from railbase.errors import Fault, InvalidInput
from railbase.instance.limits import InstanceLimits
from railbase.parsing import MAX_DEPTH
from railbase_service.webhooks.hosts import AllowedHosts

Span = Annotated[float, Field(gt=0, le=1e7, allow_inf_nan=False)]
Days = Annotated[float, Field(gt=0, le=36_500, allow_inf_nan=False)]
LogLevel = Annotated[Literal["debug", "info", "warning", "error"], BeforeValidator(str.lower)]

_SCHEMES = {
    "database_url": ("postgresql://", "postgres://", "postgresql+psycopg://", "sqlite:///"),
    "broker_url": ("redis://", "rediss://", "redis+socket://", "sqla+sqlite:///"),
}


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="RAILBASE_", env_ignore_empty=True, env_nested_delimiter="_", env_nested_max_split=1, frozen=True
    )

    database_url: SecretStr | None = None
    broker_url: SecretStr | None = None
    data_dir: Path = Path("railbase-data")
    host: str = "127.0.0.1"
    port: int = Field(default=8000, ge=0, le=65_535)
    workers: int = Field(default_factory=lambda: min(_cores(), 4), ge=1, le=256)
    log_level: LogLevel = "info"

    lease_seconds: Span = 15
    sweep_seconds: Span = 0.5
    prune_seconds: Span = 60
    max_tries: PositiveInt = 3
    max_lost_workers: PositiveInt = 10
    idempotency_hours: Days = 24
    retention_days: Days | None = None
    schedule_seconds: Span = 1

    webhook_hosts: AllowedHosts = ()
    webhook_timeout_seconds: Span = 10
    webhook_retry_seconds: Span = 5
    webhook_max_attempts: PositiveInt = 16
    max_webhooks: PositiveInt = 20

    max_body_bytes: PositiveInt = 32 * 2**20
    max_depth: int = Field(default=MAX_DEPTH, ge=8, le=150)
    max_time_limit: Span = 86_400
    solver_memory_mb: PositiveInt = 8192
    max_flow_rows: PositiveInt = 500_000
    max_queued_jobs: PositiveInt = 5000
    requests_per_minute: PositiveInt = 30_000
    limits: InstanceLimits = InstanceLimits()

    @field_validator(*_SCHEMES)
    @classmethod
    def _known_scheme(cls, url: SecretStr | None, info: Any) -> SecretStr | None:
        schemes = _SCHEMES[info.field_name]
        if url is not None and not url.get_secret_value().startswith(schemes):
            raise ValueError(f"Must start with one of {', '.join(schemes)}")
        return url

    @property
    def database(self) -> str:
        """The database's URL, password included."""
        if self.database_url is None:
            return f"sqlite:///{self.data_dir.resolve() / 'railbase.db'}"
        return self.database_url.get_secret_value()

    @property
    def broker(self) -> str:
        """The broker's URL, password included."""
        if self.broker_url is None:
            return f"sqla+sqlite:///{self.data_dir.resolve() / 'broker.db'}"
        return self.broker_url.get_secret_value()


def load_settings(**flags: Any) -> Settings:
    """The settings from the environment, under the command-line flags that are not None."""
    try:
        return Settings(**{name: value for name, value in flags.items() if value is not None})
    except SettingsError as error:
        raise InvalidInput([Fault(pointer="", code="invalid_setting", message=str(error))]) from None
    except ValidationError as error:
        # Pydantic's own text would repeat the value, which may hold a password.
        faults = [
            f"RAILBASE_{'_'.join(map(str, fault['loc'])).upper()}: {fault['msg'].removeprefix('Value error, ')}."
            for fault in error.errors()
        ]
        raise InvalidInput(Fault(pointer="", code="invalid_setting", message=fault) for fault in faults) from None


def is_loopback(host: str) -> bool:
    """Whether this name or address can only mean the machine itself."""
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host.lower() == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback
