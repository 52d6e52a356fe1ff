"""Child processes that start when they are needed, and end when they have long been idle."""

import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import TypeVar

from railbase.i18n import Language, _, current_language
from railbase_api.heavy import child
from railbase_api.problems import RETRY_SOON, Rejected

Value = TypeVar("Value")
Arguments = Callable[[], tuple[object, ...]]

IDLE_SECONDS = 600.0
MOST_WAITING = 200


class _ChildProcess:
    def __init__(self) -> None:
        self.retirement: threading.Timer | None = None
        self.popen = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {child.__name__} import main; main()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,  # the log is JSON; a traceback comes back as the call's outcome
            start_new_session=True,
        )

    def outcome(self, call: child.HeavyCall) -> object:
        assert self.popen.stdin is not None and self.popen.stdout is not None
        try:
            pickle.dump(call, self.popen.stdin)
            self.popen.stdin.flush()
            return pickle.load(self.popen.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            self.popen.kill()
            return RuntimeError(f"The process for {call.function.__name__} ended with status {self.popen.wait()}.")

    def end(self) -> None:
        with suppress(BrokenPipeError), self.popen:
            self.popen.kill()


class ProcessPool:
    """Runs at most `size` calls at once, in the order in which they came."""

    def __init__(self, size: int, idle_seconds: float = IDLE_SECONDS) -> None:
        self._threads = ThreadPoolExecutor(size, "heavy")
        self._places = threading.Semaphore(size + MOST_WAITING)
        self._idle_seconds = idle_seconds
        self._lock = threading.Lock()
        self._idle: list[_ChildProcess] = []
        self._busy: set[_ChildProcess] = set()

    @property
    def cold(self) -> bool:
        """Whether the next call must wait for a process to start."""
        return not self._idle and not self._busy

    def submit(self, function: Callable[..., Value], arguments: Arguments) -> Future[Value]:
        """Queue a call in the current language. `arguments` is asked only at its turn, so waiting takes no memory."""
        if not self._places.acquire(blocking=False):
            message = _("Too many reports are waiting to be worked out (RAILBASE_MAX_HEAVY_REQUESTS).")
            raise Rejected(503, "too_busy", message, RETRY_SOON)
        future: Future = self._threads.submit(self._run, function, arguments, current_language())
        future.add_done_callback(lambda _: self._places.release())
        return future

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        with self._lock:
            for process in (*self._idle, *self._busy):
                process.popen.kill()

    def _run(self, function: Callable[..., object], arguments: Arguments, language: Language) -> object:
        call = child.HeavyCall(function, arguments(), language)
        process = self._take()
        try:
            outcome = process.outcome(call)
        finally:
            self._put_back(process)
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def _take(self) -> _ChildProcess:
        """The process that worked last: it has its libraries loaded, and lets the others retire."""
        with self._lock:
            while self._idle and self._idle[-1].popen.poll() is not None:
                self._idle.pop().end()
            process = self._idle.pop() if self._idle else _ChildProcess()
            if process.retirement is not None:
                process.retirement.cancel()
            self._busy.add(process)
            return process

    def _put_back(self, process: _ChildProcess) -> None:
        with self._lock:
            self._busy.remove(process)
            self._idle.append(process)
            process.retirement = threading.Timer(self._idle_seconds, self._retire, (process,))
            process.retirement.daemon = True
            process.retirement.start()

    def _retire(self, process: _ChildProcess) -> None:
        with self._lock:
            if process not in self._idle:
                return
            self._idle.remove(process)
        process.end()
