"""Doing something every so often."""

import logging
import math
import threading
import time
from collections.abc import Callable

from railbase_service.store.database import UNAVAILABLE, cause

log = logging.getLogger(__name__)

_COMPLAIN_SECONDS = 30


def repeat(chore: Callable[[], None], seconds: float, until: threading.Event) -> None:
    """Do `chore` now and every so often, on a thread that outlives its failures."""

    def loop() -> None:
        complained = -math.inf
        while not until.is_set():
            try:
                chore()
            except UNAVAILABLE as error:
                if time.monotonic() > complained + _COMPLAIN_SECONDS:
                    complained = time.monotonic()
                    log.warning("The database is unavailable to the %s: %s", chore.__name__, cause(error))
            except Exception:
                log.exception("The %s failed", chore.__name__)
            until.wait(seconds)

    threading.Thread(target=loop, name=chore.__name__, daemon=True).start()
