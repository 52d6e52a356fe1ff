"""One attempt at one job: pass its progress to the database, and watch for every reason to stop."""

import logging
import math
import threading
import time
from collections.abc import Callable

from railbase.client.documents.jobs import JobError
from railbase_service.jobs.claims import Claim, ClaimLost, News
from railbase_service.settings import Settings
from railbase_service.store import JsonObject
from railbase_service.store.database import UNAVAILABLE, cause
from railbase_worker.solver_process import SolverMessage, SolverProcess, crash

log = logging.getLogger(__name__)

_TICK_SECONDS = 0.1  # between writes of progress, and between looks for a cancel
_MEMORY_CHECK_SECONDS = 0.5
_CANCEL_GRACE_SECONDS = 2.0  # for the solver to describe its best plan, before it is killed
_OVERTIME_SECONDS = 60  # a solver this far past its time limit has hung


class Attempt:
    def __init__(self, claim: Claim, solver: SolverProcess, settings: Settings, stopping: threading.Event) -> None:
        self._claim, self._solver, self._settings, self._stopping = claim, solver, settings, stopping
        self._news = News()
        self._began = self._renewed = time.monotonic()
        self._memory_checked = -math.inf
        self._cancelled_at = math.inf
        work = claim.work
        self._time_limit = work.options["time_limit"] if work.kind == "solve" else settings.max_time_limit

    def run(self) -> None:
        """Return once the job has ended, gone back to the queue or been taken away. The solver is then idle or dead."""
        log.info("Job started", extra={"kind": self._claim.work.kind, "attempt": self._claim.attempt})
        try:
            self._solver.start_job(self._claim.work)
            outcome, content = self._follow()
            if outcome not in ("result", "refused"):
                self._solver.kill()
            self._conclude(outcome, content)
        except ClaimLost:
            self._solver.kill()
            log.warning("The job is no longer this worker's, so its writes were refused")

    def _follow(self) -> SolverMessage:
        tick = time.monotonic() + _TICK_SECONDS
        while True:
            kind, content = self._solver.receive(max(0.0, tick - time.monotonic())) or ("", {})
            if kind == "progress":
                self._news.add_progress(content)
            elif kind == "keep":
                self._news.kept |= content
            elif kind:
                return SolverMessage(kind, content)
            if time.monotonic() >= tick:
                if reason := self._reason_to_stop():
                    return reason
                self._renew_and_check_cancel()
                tick = time.monotonic() + _TICK_SECONDS

    def _reason_to_stop(self) -> SolverMessage | None:
        moment, cap = time.monotonic(), self._settings.solver_memory_mb
        if self._stopping.is_set() or moment > self._cancelled_at + _CANCEL_GRACE_SECONDS:
            return SolverMessage("interrupted", {})
        if moment > self._began + 1.05 * self._time_limit + _OVERTIME_SECONDS:
            return crash("solver_hung", "The solver did not stop at its time limit.")
        if moment > self._memory_checked + _MEMORY_CHECK_SECONDS:
            self._memory_checked = moment
            if self._solver.memory() > cap * 2**20:
                message = f"The solver needed more than {cap} MB of memory (RAILBASE_SOLVER_MEMORY_MB)."
                return crash("out_of_memory", message)
        return None

    def _renew_and_check_cancel(self) -> None:
        try:
            if self._news or time.monotonic() > self._renewed + self._settings.lease_seconds / 5:
                self._claim.renew(self._news)
                self._news, self._renewed = News(), time.monotonic()
            if self._claim.cancel_requested() and self._cancelled_at == math.inf:
                self._cancelled_at = time.monotonic()
                self._solver.stop_job()
        except UNAVAILABLE:
            pass  # the solve goes on and its news keeps; the sweep logs the outage

    def _conclude(self, outcome: str, content: JsonObject) -> None:
        claim, news = self._claim, self._news
        if outcome == "result":
            cut_short = not content or content.get("termination") == "cancelled"
            self._persist(lambda: claim.end(news, "cancelled" if cut_short else "succeeded", result=content or None))
            log.info("Job cancelled" if cut_short else "Job succeeded")
        elif outcome == "refused":
            self._persist(lambda: claim.end(news, "failed", error=JobError(**content)))
            log.error("Job failed: %s", content["message"])
        elif outcome == "interrupted" or self._stopping.is_set():
            self._persist(lambda: claim.hand_back(news))
            log.info("Job handed back" if self._cancelled_at == math.inf else "Job cancelled")
        else:
            self._persist(lambda: claim.crash(news, JobError(**content), self._settings.max_tries))
            log.error("Job crashed: %s", content["message"], extra={"code": content["code"]})

    def _persist(self, write: Callable[[], None]) -> None:
        """Keep trying while the database is away. A worker that must exit leaves the job to its lease."""
        while True:
            try:
                return write()
            except UNAVAILABLE as error:
                log.warning("Cannot record the job's end yet: %s", cause(error))
                if self._stopping.wait(1):
                    raise
