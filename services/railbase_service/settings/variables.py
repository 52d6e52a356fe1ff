"""The service's settings. Each is an environment variable: its name in capitals after `RAILBASE_`."""

import os
import re
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PositiveInt, SecretStr, ValidationError, ValidationInfo, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict, SettingsError
from sqlalchemy import URL

from railbase.errors import Fault, InvalidInput
from railbase.instance.limits import InstanceLimits
from railbase.parsing import MAX_DEPTH
from railbase_service.settings.broker_url import SQLITE_SCHEME, parse_broker_url
from railbase_service.settings.database_url import parse_database_url
from railbase_service.settings.hosts import AllowedHosts, Origins, web_address

Span = Annotated[float, Field(gt=0, le=1e7, allow_inf_nan=False)]
Days = Annotated[float, Field(gt=0, le=36_500, allow_inf_nan=False)]
LogLevel = Annotated[Literal["debug", "info", "warning", "error"], BeforeValidator(str.lower)]

_PATH = re.compile(r"(/(?!\.+(/|$))[A-Za-z0-9._~-]+)*")


def available_cores() -> int:
    """The cores that this process may run on."""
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
    workers: int = Field(default_factory=lambda: min(available_cores(), 4), ge=1, le=256)
    solve_threads: int | None = Field(default=None, ge=1, le=1024)
    warm_solvers: int = Field(default=1, ge=0, le=256)
    solver_idle_seconds: Span = 30
    log_level: LogLevel = "info"

    root_path: str = ""  # or "/a/b", without a slash at the end
    cors_origins: Origins = ()
    tile_url: str | None = None
    tile_attribution: str = ""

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
    max_upload_bytes: PositiveInt = 256 * 2**20
    max_depth: int = Field(default=MAX_DEPTH, ge=8, le=150)
    max_time_limit: Span = 86_400
    solver_memory_mb: PositiveInt = 8192
    max_flow_rows: PositiveInt = 500_000
    max_queued_jobs: PositiveInt = 5000
    max_heavy_requests: PositiveInt = 2
    result_cache_mb: PositiveInt = 128
    requests_per_minute: PositiveInt = 30_000
    limits: InstanceLimits = InstanceLimits()

    @field_validator("database_url", "broker_url")
    @classmethod
    def _usable_url(cls, url: SecretStr | None, info: ValidationInfo) -> SecretStr | None:
        if url is not None:
            (parse_database_url if info.field_name == "database_url" else parse_broker_url)(url.get_secret_value())
        return url

    @field_validator("root_path")
    @classmethod
    def _plain_path(cls, text: str) -> str:
        path = f"/{text.strip('/')}".rstrip("/")
        if not _PATH.fullmatch(path):
            raise ValueError("Must be a path of letters, digits and . _ ~ -, such as /railbase")
        return path

    @field_validator("tile_url")
    @classmethod
    def _tile_template(cls, template: str | None) -> str | None:
        if template is not None:
            if not all(mark in template.replace("{-y}", "{y}") for mark in ("{z}", "{x}", "{y}")):
                raise ValueError("Must hold {z}, {x} and {y}, as in https://tiles.example.org/{z}/{x}/{y}.png")
            web_address(re.sub(r"\{-?\w\}", "0", template))
        return template

    @property
    def database_file(self) -> Path:
        """Where the database is, unless `database_url` names one."""
        return self.data_dir.resolve() / "railbase.db"

    @property
    def database(self) -> str:
        """The database's URL, password included."""
        if self.database_url is None:
            return URL.create("sqlite", database=str(self.database_file)).render_as_string()
        return self.database_url.get_secret_value()

    @property
    def broker(self) -> str:
        """The broker's URL, password included."""
        if self.broker_url is None:
            return f"{SQLITE_SCHEME}{self.data_dir.resolve() / 'broker.db'}"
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
