"""A worker's solver processes, and the loop that feeds them jobs.

A solver takes some hundred megabytes and some seconds to start. So a few are kept warm, and the others are started
when jobs wait for them and ended when they have been idle for a while.
"""

import logging
import os
import secrets
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta

from railbase_service.jobs.claims import claim_next
from railbase_service.jobs.statistics import current_load
from railbase_service.logs import logging_as
from railbase_service.settings import Settings, available_cores
from railbase_service.store.database import UNAVAILABLE, Database
from railbase_worker.attempt import Attempt
from railbase_worker.solver_process import SolverProcess

log = logging.getLogger(__name__)

_GRACE_SECONDS = 0.2  # for a warm solver to take a job, before another is started for it
_GROWTH_KEPT = 1.5  # an idle solver that has grown by a larger factor is exchanged for a new one


class Runner:
    """Runs up to `settings.workers` jobs at once, each on the thread that found it."""

    def __init__(self, database: Database, settings: Settings) -> None:
        self.id = f"{socket.gethostname()}-{os.getpid()}-{secrets.token_hex(3)}"
        self.stopping = threading.Event()
        self._database, self._settings = database, settings
        self._change = threading.Condition()  # guards all that follows
        self._solvers = [SolverProcess() for _ in range(min(settings.warm_solvers, settings.workers))]
        self._idle = list(self._solvers)
        self._running: list[SolverProcess] = []
        self._slots_taken = 0
        self._wakes = 0

    @property
    def free_slots(self) -> int:
        return self._settings.workers - self._slots_taken

    def run_queued(self) -> bool:
        """Run jobs on one solver until none is ready. False, at once, if every slot is taken."""
        with self._change:
            self._wakes += 1
            if not self.free_slots or self.stopping.is_set():
                return False
            self._slots_taken += 1
        solver = None
        while True:
            wakes = self._wakes
            solver = self._warm(solver or self._take_idle() or self._start_if_needed())
            ran = solver is not None and self._run_next(solver)
            with self._change:
                # A wake that found no free slot may stand for a job that came just after this one looked.
                if self.stopping.is_set() or (not ran and wakes == self._wakes):
                    self._slots_taken -= 1
                    self._idle += [solver] if solver else []
                    self._change.notify_all()
                    return True

    def retire_idle(self) -> None:
        """Give back the memory of the solvers that have had no job for `settings.solver_idle_seconds`."""
        with self._change:
            for solver in sorted(self._idle, key=lambda solver: solver.last_used):
                if self.stopping.is_set() or time.monotonic() < solver.last_used + self._settings.solver_idle_seconds:
                    return
                spare = len(self._solvers) > self._settings.warm_solvers
                if spare or solver.memory() > _GROWTH_KEPT * solver.first_memory:
                    self._idle.remove(solver)
                    self._end(solver)
                    self._idle += [] if spare else [self._start()]

    def stop(self, patience: float) -> None:
        """Hand the running jobs back, waiting up to `patience` seconds for that, and end the solvers."""
        self.stopping.set()
        with self._change:
            self._change.wait_for(lambda: not self._slots_taken, patience)
            for solver in self._idle:
                solver.kill()

    def _start(self) -> SolverProcess:
        with self._change:
            self._solvers.append(SolverProcess())
            return self._solvers[-1]

    def _end(self, solver: SolverProcess) -> None:
        with self._change:
            self._solvers.remove(solver)
        solver.kill()

    def _take_idle(self) -> SolverProcess | None:
        """The warm one that was used last, so that the others can retire."""
        with self._change:
            self._idle.sort(key=lambda solver: (solver.started.is_set(), solver.last_used))
            return self._idle.pop() if self._idle else None

    def _start_if_needed(self) -> SolverProcess | None:
        """A new solver, if more jobs wait than there are solvers that will soon look for one."""
        with suppress(*UNAVAILABLE):  # the sweep logs the outage, and comes back for the jobs
            if self._solvers and self.stopping.wait(_GRACE_SECONDS):
                return None
            running = len(self._running)  # a job that is claimed meanwhile may still be counted as ready
            with self._database.read() as session:
                ready = current_load(session).ready
            with self._change:
                looking = len(self._solvers) - min(running, len(self._running))
                return self._take_idle() or (self._start() if ready > looking else None)
        return None

    def _warm(self, solver: SolverProcess | None) -> SolverProcess | None:
        """A job is claimed only for a solver that can begin at once, so that a warm one elsewhere may take it first."""
        if solver is not None and not solver.alive:
            self._end(solver)
            solver = self._start()
        while solver is not None and not solver.started.wait(0.1) and not self.stopping.is_set():
            pass
        return solver

    def _run_next(self, solver: SolverProcess) -> bool:
        try:
            lease = timedelta(seconds=self._settings.lease_seconds)
            claim = None if self.stopping.is_set() else claim_next(self._database, self.id, lease)
            if claim is not None:
                with logging_as(job_id=claim.job_id, workspace=claim.workspace), self._sharing_cores(solver):
                    Attempt(claim, solver, self._settings, self.stopping).run()
            return claim is not None
        except UNAVAILABLE:
            return False  # the sweep logs the outage, and comes back for the job
        except Exception:
            log.exception("The worker dropped a job, which resumes when its lease runs out")
            solver.kill()
            return False

    @contextmanager
    def _sharing_cores(self, solver: SolverProcess) -> Iterator[None]:
        """Divide the cores among the running jobs, as this one starts and again as it ends."""
        with self._change:
            self._running.append(solver)
            self._limit_threads()
        try:
            yield
        finally:
            with self._change:
                solver.last_used = time.monotonic()
                self._running.remove(solver)
                self._limit_threads()

    def _limit_threads(self) -> None:
        for solver in self._running:
            solver.limit_threads(self._settings.solve_threads or max(1, available_cores() // len(self._running)))
