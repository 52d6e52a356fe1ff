"""The whole service in one command: the API in this process, and a worker with the scheduler, which it keeps alive."""

import logging
import os
import subprocess
import sys
import threading
from collections.abc import Callable

from railbase_api.server import listen, run_api
from railbase_cli.service_options import SUPERVISED, plain_errors, stop_signal
from railbase_migrations import current_revision, revisions
from railbase_service.logs import configure_logging
from railbase_service.settings import Settings
from railbase_service.store.database import Database
from railbase_worker.broker import Broker

log = logging.getLogger(__name__)

_RAILBASE = (sys.executable, "-P", "-m", "railbase_cli")
_PATIENCE_SECONDS = 10


def serve(settings: Settings, on_ready: Callable[[str], None] | None = None) -> None:
    """Migrate, then serve until SIGTERM or Ctrl-C. `on_ready` is called with the service's URL."""
    configure_logging(settings)
    with plain_errors():
        listener = listen(settings)
        _migrate(settings)
        if settings.broker_url is None:
            Broker(settings).check()  # makes its tables, before several processes race to
    stop = stop_signal()
    supervisor = threading.Thread(target=_keep_worker_alive, args=(settings, stop))
    supervisor.start()
    try:
        run_api(settings, listener, stop, on_ready)
    finally:
        stop.set()
        supervisor.join()


def _environment(settings: Settings) -> dict[str, str]:
    """That of a child process, with what this command's flags may have set."""
    flags = {f"RAILBASE_{name.upper()}": str(getattr(settings, name)) for name in ("data_dir", "workers", "log_level")}
    return {**os.environ, **flags}


def _migrate(settings: Settings) -> None:
    """In a child process, so that this one does not hold Alembic for as long as it serves."""
    with Database(settings.database) as database, database.read() as session:
        if current_revision(session.connection()) == revisions()[-1]:
            return
    if code := subprocess.call([*_RAILBASE, "migrate"], env=_environment(settings), stdout=subprocess.DEVNULL):
        sys.exit(code)  # it has said why


def _keep_worker_alive(settings: Settings, stop: threading.Event) -> None:
    command, environment = [*_RAILBASE, "worker", "--with-scheduler"], {**_environment(settings), SUPERVISED: "1"}
    while not stop.is_set():
        # The worker stops when its standard input closes, which happens however this process ends.
        with subprocess.Popen(command, stdin=subprocess.PIPE, env=environment) as process:
            while process.poll() is None and not stop.wait(0.1):
                pass
            if not stop.is_set():
                log.error("The worker exited with code %d and is started again", process.returncode)
            try:
                process.communicate(timeout=_PATIENCE_SECONDS)
            except subprocess.TimeoutExpired:
                process.kill()
        stop.wait(1)
