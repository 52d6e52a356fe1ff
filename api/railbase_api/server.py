"""Serving the API."""

import errno
import logging
import socket
import threading
from collections.abc import Callable
from contextlib import suppress

import uvicorn

from railbase.errors import RailbaseError
from railbase_api.access import keys_required
from railbase_api.app import create_app
from railbase_api.service import Parts
from railbase_migrations import current_revision
from railbase_service.jobs.sweep import Sweeper
from railbase_service.keys.repository import all_keys
from railbase_service.settings import Settings, is_loopback
from railbase_service.store.database import UNAVAILABLE, Database
from railbase_worker.periodic import repeat

log = logging.getLogger(__name__)


class CannotListen(RailbaseError):
    code = "cannot_listen"


def listen(settings: Settings) -> socket.socket:
    """Take the address. Any but loopback needs a working key first."""
    if not is_loopback(settings.host) and not _has_key(settings):
        where = "" if settings.database_url else f" --data-dir {settings.data_dir}"
        raise CannotListen(
            f"Other machines could reach {settings.host}, and there is no API key. "
            f"Make one with `railbase keys create{where}`, or use --host 127.0.0.1."
        )
    try:
        family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
        listener = socket.create_server((settings.host, settings.port), family=family, backlog=2048)
    except OSError as error:
        advice = " Choose another with --port." if error.errno == errno.EADDRINUSE else ""
        reason = (error.strerror or str(error)).partition(" (")[0]
        raise CannotListen(f"Cannot listen on {settings.host} port {settings.port}: {reason}.{advice}") from None
    # Connections inherit this. Without it each reply's body waits 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _has_key(settings: Settings) -> bool:
    with Database(settings.database) as database, database.read() as session:
        migrated = current_revision(session.connection()) is not None
        return migrated and any(key.revoked_at is None for key in all_keys(session))


def _warn_if_keyless(parts: Parts) -> None:
    with suppress(*UNAVAILABLE), parts.database.read() as session:
        if not keys_required(session, parts.settings):
            log.warning(
                "There is no API key, so any program on this machine may use the service. Behind a proxy that may "
                "mean anyone: a proxy needs keys. Make one with `railbase keys create`."
            )


def address(listener: socket.socket) -> str:
    """The URL at which this machine reaches the listener."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def run_api(
    settings: Settings, listener: socket.socket, stop: threading.Event, on_ready: Callable[[str], None] | None = None
) -> None:
    """Serve until `stop` is set. `on_ready` is called with the service's URL, on the calling thread."""
    app = create_app(settings)
    parts = app.state.parts = Parts(settings)
    # With every worker dead, someone must still end a cancelled job and show that the others are not running.
    repeat(Sweeper(parts.database, settings).sweep, settings.sweep_seconds, stop)
    config = uvicorn.Config(
        app, log_config=None, access_log=False, ws="none", timeout_keep_alive=75, timeout_graceful_shutdown=5
    )
    server = uvicorn.Server(config)
    # Off the main thread uvicorn leaves the signals alone.
    serving = threading.Thread(target=server.run, args=([listener],), name="api", daemon=True)
    serving.start()
    url = address(listener)
    log.info("Serving on %s, with its documentation at %s/docs", url, url, extra={"url": url})
    _warn_if_keyless(parts)
    try:
        if on_ready is not None:
            on_ready(url)
        while serving.is_alive() and not stop.wait(0.2):
            pass
    finally:
        stop.set()
        parts.watcher.closing = server.should_exit = True
        serving.join(6)
        parts.close()
