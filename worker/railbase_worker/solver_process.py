"""The worker's handle on one solver process."""

import json
import logging
import math
import os
import queue
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import NamedTuple

import psutil

from railbase_service.jobs.schemas import Work
from railbase_service.store import JsonObject

log = logging.getLogger(__name__)


class SolverMessage(NamedTuple):
    """One of the messages that `railbase_worker.solver` lists. A job that was cancelled may have an empty result."""

    kind: str
    content: JsonObject


def crash(code: str, message: str) -> SolverMessage:
    """The message for an attempt that failed in a way that another try may not."""
    return SolverMessage("crash", {"code": code, "message": message})


class SolverProcess:
    """No method but `kill` waits for the process, so one that hangs cannot stall its worker."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "railbase_worker.solver"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ},  # its idle threads would spin on the other jobs' cores
            start_new_session=True,  # Ctrl-C must reach only the worker
        )
        self._root = psutil.Process(self._process.pid)  # knows its process from a later one with the same id
        self.started = threading.Event()  # set once it is warm, or has died trying
        self.first_memory = math.inf  # resident bytes when it was first warm
        self.last_used = time.monotonic()
        self._last_error = ""
        self._inbox: queue.SimpleQueue[SolverMessage] = queue.SimpleQueue()
        self._outbox: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        for pump in (self._write, self._read, self._relay_errors):
            threading.Thread(target=pump, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def start_job(self, work: Work) -> None:
        self._outbox.put(f"work {work.model_dump_json()}")

    def stop_job(self) -> None:
        """Ask for the best that the job has so far."""
        self._outbox.put("stop null")

    def limit_threads(self, count: int) -> None:
        """It holds from now on, also for a job that is running."""
        self._outbox.put(f"threads {count}")

    def receive(self, timeout: float) -> SolverMessage | None:
        """The next message, if one comes within `timeout` seconds. A process's very last is a `crash`."""
        try:
            return self._inbox.get(timeout=timeout)
        except queue.Empty:
            return None

    def memory(self) -> int:
        """Resident bytes, its MILP processes included."""
        total = 0
        for member in self._family():
            with suppress(psutil.Error):
                total += member.memory_info().rss
        return total

    def kill(self) -> None:
        """Its MILP processes would end with their input, but not while they are frozen or loading a model."""
        for member in self._family():
            with suppress(psutil.Error):
                member.kill()
        self._process.wait()

    def _family(self) -> list[psutil.Process]:
        with suppress(psutil.Error):
            return [self._root, *self._root.children(recursive=True)]
        return []

    def _write(self) -> None:
        assert self._process.stdin
        with suppress(OSError), self._process.stdin as pipe:
            while (message := self._outbox.get()) is not None:
                pipe.write(message.encode() + b"\n")
                pipe.flush()

    def _read(self) -> None:
        assert self._process.stdout
        with suppress(ValueError), self._process.stdout as pipe:  # a killed process may leave half a line
            for kind, _, content in (line.partition(b" ") for line in pipe):
                if kind == b"ready":
                    self.first_memory = self.memory()
                    self.started.set()
                else:
                    self._inbox.put(SolverMessage(kind.decode(), json.loads(content) or {}))
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        self.kill()
        self._inbox.put(crash("solver_crashed", self._cause_of_exit(self._process.wait())))
        self._outbox.put(None)
        self.started.set()

    def _relay_errors(self) -> None:
        assert self._process.stderr
        with self._process.stderr as pipe:
            for line in pipe:
                self._last_error = line.decode(errors="replace").strip()
                log.warning(self._last_error, extra={"solver_pid": self._process.pid})

    def _cause_of_exit(self, code: int) -> str:
        if code < 0:
            return f"The solver process was killed by signal {-code} ({signal.strsignal(-code)})."
        return f"The solver process exited with code {code}. {self._last_error}".strip()
