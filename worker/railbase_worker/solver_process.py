"""The worker's handle on one solver process."""

import json
import logging
import queue
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any

import psutil

log = logging.getLogger(__name__)


class SolverProcess:
    """No method but `kill` waits for the process, so one that hangs cannot stall its worker."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "railbase_worker.solver"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            start_new_session=True,  # Ctrl-C must reach only the worker
        )
        self._root = psutil.Process(self._process.pid)  # knows its process from a later one with the same id
        self.started = threading.Event()  # set once it is warm, or has died trying
        self._said = ""
        self._inbox: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._outbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        for pump in (self._write, self._read, self._relay_errors):
            threading.Thread(target=pump, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def send(self, message: Any) -> None:
        self._outbox.put(message)

    def receive(self, timeout: float) -> tuple[str, Any] | None:
        """The next message. The last one that a process ever gives is a `crash`."""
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
                pipe.write(json.dumps(message).encode() + b"\n")
                pipe.flush()

    def _read(self) -> None:
        assert self._process.stdout
        with suppress(ValueError), self._process.stdout as pipe:  # a killed process may leave half a line
            for kind, content in map(json.loads, pipe):
                if kind == "ready":
                    self.started.set()
                else:
                    self._inbox.put((kind, content))
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        self.kill()
        self._inbox.put(("crash", {"code": "solver_crashed", "message": self._epitaph(self._process.wait())}))
        self._outbox.put(None)
        self.started.set()

    def _relay_errors(self) -> None:
        assert self._process.stderr
        with self._process.stderr as pipe:
            for line in pipe:
                self._said = line.decode(errors="replace").strip()
                log.warning(self._said, extra={"solver_pid": self._process.pid})

    def _epitaph(self, code: int) -> str:
        if code < 0:
            return f"The solver process was killed by signal {-code} ({signal.strsignal(-code)})."
        return f"The solver process exited with code {code}. {self._said}".strip()
