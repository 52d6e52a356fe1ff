"""The whole service in one command: the API in this process, and a worker with the scheduler, which it keeps alive."""

import logging
import os
import subprocess
import sys
import threading
from collections.abc import Callable

from railbase_api.server import listen, run_api
from railbase_cli.service_options import SUPERVISED, plain_errors, stop_signal
from railbase_migrations import upgrade
from railbase_service.logs import configure_logging
from railbase_service.settings import Settings
from railbase_service.store.database import Database
from railbase_worker.broker import Broker

log = logging.getLogger(__name__)

_PATIENCE_SECONDS = 10


def serve(settings: Settings, on_ready: Callable[[str], None] | None = None) -> None:
    """Migrate, then serve until SIGTERM or Ctrl-C. `on_ready` is called with the service's URL."""
    configure_logging(settings)
    with plain_errors():
        listener = listen(settings)
        with Database(settings.database) as database:
            upgrade(database.engine)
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


def _keep_worker_alive(settings: Settings, stop: threading.Event) -> None:
    flags = {f"RAILBASE_{name.upper()}": str(getattr(settings, name)) for name in ("data_dir", "workers", "log_level")}
    while not stop.is_set():
        # The worker stops when its standard input closes, which happens however this process ends.
        command = [sys.executable, "-P", "-m", "railbase_cli", "worker", "--with-scheduler"]
        with subprocess.Popen(command, stdin=subprocess.PIPE, env={**os.environ, **flags, SUPERVISED: "1"}) as process:
            while process.poll() is None and not stop.wait(0.1):
                pass
            if not stop.is_set():
                log.error("The worker exited with code %d and is started again", process.returncode)
            try:
                process.communicate(timeout=_PATIENCE_SECONDS)
            except subprocess.TimeoutExpired:
                process.kill()
        stop.wait(1)
