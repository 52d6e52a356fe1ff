"""A worker's solver processes, and the loop that feeds them jobs."""

import logging
import os
import secrets
import socket
import threading
from datetime import timedelta

from railbase_service.jobs.claims import Claim, claim_next
from railbase_service.logs import logging_as
from railbase_service.settings import Settings
from railbase_service.store.database import UNAVAILABLE, Database
from railbase_worker.attempt import Attempt
from railbase_worker.solver_process import SolverProcess

log = logging.getLogger(__name__)


class Runner:
    def __init__(self, database: Database, settings: Settings) -> None:
        self.id = f"{socket.gethostname()}-{os.getpid()}-{secrets.token_hex(3)}"
        self.stopping = threading.Event()
        self._database, self._settings = database, settings
        self._idle = [SolverProcess() for _ in range(settings.workers)]
        self._change = threading.Condition()
        self._wakes = 0

    @property
    def idle(self) -> int:
        return len(self._idle)

    def run_queued(self) -> bool:
        """Run jobs on an idle solver until none is ready. False, at once, if every solver is busy."""
        with self._change:
            self._wakes += 1
            if not self._idle or self.stopping.is_set():
                return False
            self._idle.sort(key=lambda solver: solver.started.is_set())
            solver = self._idle.pop()
        while True:
            wakes = self._wakes
            solver = self._warm(solver)
            ran = self._run_next(solver)
            with self._change:
                # A wake that found no idle solver may stand for a job that came just after this one looked.
                if self.stopping.is_set() or (not ran and wakes == self._wakes):
                    self._idle.append(solver)
                    self._change.notify_all()
                    return True

    def stop(self, patience: float) -> None:
        """Hand the running jobs back and end the solvers."""
        self.stopping.set()
        with self._change:
            self._change.wait_for(lambda: len(self._idle) == self._settings.workers, patience)
            for solver in self._idle:
                solver.kill()

    def _warm(self, solver: SolverProcess) -> SolverProcess:
        """A job is claimed only for a solver that can begin at once, so that a warm one elsewhere may take it first."""
        if not solver.alive:
            solver = SolverProcess()
        while not solver.started.wait(0.1) and not self.stopping.is_set():
            pass
        return solver

    def _run_next(self, solver: SolverProcess) -> bool:
        try:
            lease = timedelta(seconds=self._settings.lease_seconds)
            claim = None if self.stopping.is_set() else claim_next(self._database, self.id, lease)
            if claim is not None:
                self._run(claim, solver)
            return claim is not None
        except UNAVAILABLE:
            return False  # the sweep logs the outage, and comes back for the job
        except Exception:
            log.exception("The worker dropped a job, which resumes when its lease runs out")
            solver.kill()
            return False

    def _run(self, claim: Claim, solver: SolverProcess) -> None:
        with logging_as(job_id=claim.job_id, workspace=claim.workspace):
            Attempt(claim, solver, self._settings, self.stopping).run()
