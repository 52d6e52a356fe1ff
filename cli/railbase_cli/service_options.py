"""What the commands that run or manage the service share."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

SUPERVISED = "RAILBASE_SUPERVISED"

data_dir = click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    help="Folder of the embedded database and broker.  [default: railbase-data]",
)
host = click.option("--host", help="Address to listen on. Any but loopback needs an API key.  [default: 127.0.0.1]")
port = click.option("--port", type=click.IntRange(0, 65_535), help="0 takes a free one.  [default: 8000]")
workers = click.option(
    "--workers", type=click.IntRange(1, 256), help="Jobs to run at once.  [default: one per core, at most 4]"
)


def stop_signal() -> threading.Event:
    """An event that is set by SIGTERM and Ctrl-C and, under `railbase serve`, when that process is gone."""
    stop = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # leave `nohup` its effect
            # Setting an event takes a lock that the interrupted thread may hold.
            signal.signal(number, lambda *_: threading.Thread(target=stop.set).start())

    def watch_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        stop.set()

    if os.environ.pop(SUPERVISED, None):
        threading.Thread(target=watch_parent, daemon=True).start()
    return stop


@contextmanager
def plain_errors() -> Iterator[None]:
    """Tell of a database or folder that cannot be used in a sentence, not a traceback."""
    from sqlalchemy.exc import ArgumentError, DBAPIError

    from railbase_service.logs import redact
    from railbase_service.store.database import cause

    try:
        yield
    except (DBAPIError, ArgumentError) as error:
        raise click.ClickException(f"Cannot use the database: {redact(cause(error))}") from None
    except OSError as error:
        if error.filename is None:
            raise
        raise click.ClickException(f"Cannot use {error.filename}: {error.strerror}.") from None
