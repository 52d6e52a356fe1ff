"""Claims, fencing, fairness and pruning, on the store alone."""

import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import timedelta
from functools import partial

import pytest
from sqlalchemy import func, select, text, update

from railbase.analysis.options import StudyOptions
from railbase.client.documents.jobs import JobError
from railbase.instance import parse_instance
from railbase.instance.examples import TINY_EXAMPLE
from railbase.options import SolveOptions
from railbase.result import Checkpoint, Decisions
from railbase_service.instances.repository import new_instance, save_instance
from railbase_service.instances.tables import InstanceRow
from railbase_service.jobs.claims import ClaimLost, News, claim_next
from railbase_service.jobs.repository import job_document
from railbase_service.jobs.service import cancel, submit_solve, submit_study
from railbase_service.jobs.statistics import totals
from railbase_service.jobs.sweep import Sweeper, prune
from railbase_service.jobs.tables import JobRow, TraceRow
from railbase_service.keys.repository import create_key
from railbase_service.settings import Settings
from railbase_service.store.database import now
from railbase_service.store.tables import WorkspaceRow

LEASE, EXPIRED = timedelta(hours=1), timedelta(seconds=-1)
CRASH = JobError(code="solver_crashed", message="It died.")


def submit(database, workspace="default", how=submit_solve, options=None, inline=True, **more):
    row = new_instance(workspace, parse_instance(TINY_EXAMPLE), inline=inline)
    with database.write(workspace) as session:
        return how(session, save_instance(session, row), options or SolveOptions(), None, **more).id


def read(database, job_id):
    with database.read() as session:
        return job_document(session, session.get_one(JobRow, job_id))


def report(iteration, lower, upper):
    news = News()
    bounds = {"lower_bound": lower, "upper_bound": upper, "gap": None}
    news.add_progress({"phase": "master", "iteration": iteration, "seconds": 1.0, "plan": {"B1": "T1"}, **bounds})
    return news


def test_workers_that_race_claim_each_job_once(database):
    ids = [submit(database) for _ in range(20)]

    def drain(worker):
        return [claim.job_id for claim in iter(lambda: claim_next(database, worker, LEASE), None)]

    with ThreadPoolExecutor(4) as pool:
        assert sorted(id for claimed in pool.map(drain, "abcd") for id in claimed) == ids


def test_the_next_attempt_starts_from_what_was_recorded_and_the_last_one_can_write_nothing(database):
    job_id = submit(database, start=Decisions(plan={"B2": "T2"}))
    stale = claim_next(database, "a", EXPIRED)
    assert stale.work.start == Checkpoint(plan={"B2": "T2"}, decisions=Decisions(plan={"B2": "T2"}))
    stale.renew(report(1, 10.0, 30.0))

    Sweeper(database, Settings()).sweep()
    fresh = claim_next(database, "b", LEASE)

    reached = {"plan": {"B1": "T1"}, "lower_bound": 10.0, "upper_bound": 30.0, "iteration": 1, "seconds": 1.0}
    assert (fresh.work.start, fresh.work.baseline) == (Checkpoint(**reached), Decisions(plan={"B2": "T2"}))
    before, news = read(database, job_id), report(2, 20.0, 20.0)
    for write in (
        stale.renew,
        stale.hand_back,
        lambda n: stale.end(n, "succeeded"),
        lambda n: stale.crash(n, CRASH, 1),
    ):
        with pytest.raises(ClaimLost):
            write(news)
    assert read(database, job_id) == before


def test_a_report_without_bounds_erases_none(database):
    job_id = submit(database)
    claim = claim_next(database, "a", LEASE)
    claim.renew(report(1, 10.0, 30.0))
    claim.renew(report(1, None, None))
    job = read(database, job_id)
    assert (job.progress.upper_bound, [point.upper_bound for point in job.trace]) == (30.0, [30.0])


def test_a_job_that_takes_every_worker_down_fails(database):
    job_id, sweeper = submit(database), Sweeper(database, Settings(max_lost_workers=2))
    while claim_next(database, "a", EXPIRED):
        sweeper.sweep()
    job = read(database, job_id)
    assert (job.status, job.attempts, job.error.code) == ("failed", 2, "worker_lost")


def test_a_job_that_is_handed_back_uses_no_try_and_keeps_its_place(database):
    first, _ = submit(database), submit(database)
    for _ in range(5):
        claim = claim_next(database, "a", LEASE)
        assert claim.job_id == first
        claim.hand_back(News())
    claim_next(database, "a", LEASE).crash(News(), CRASH, 2)
    assert read(database, first).status == "queued"


def test_a_cancelled_job_is_never_claimed(database):
    job_id = submit(database)
    with database.write("default") as session:
        cancel(session, session.get_one(JobRow, job_id))
    assert read(database, job_id).status == "cancelled"
    assert claim_next(database, "a", LEASE) is None


def test_workspaces_take_turns_and_the_one_with_fewer_workers_goes_first(database):
    with database.write() as session:
        create_key(session, "late", None, False)
    for workspace in ["default"] * 6 + ["late"] * 4:
        submit(database, workspace)

    served = []
    for _ in range(4):
        claim = claim_next(database, "a", LEASE)
        claim.end(News(), "succeeded")
        served.append(claim.workspace)
    assert served[0] != served[1] and served[:2] == served[2:]

    held = claim_next(database, "a", LEASE)
    for _ in range(2):
        claim = claim_next(database, "b", LEASE)
        assert claim.workspace != held.workspace
        claim.end(News(), "succeeded")


def test_a_study_holds_no_worker_until_its_solves_are_done(database):
    study = submit(database, how=submit_study, options=StudyOptions(thetas=[0.5]))
    solves = list(iter(lambda: claim_next(database, "a", LEASE), None))
    assert [claim.work.kind for claim in solves] == ["solve"] * 3
    for done, claim in enumerate(solves):
        assert (read(database, study).status, read(database, study).progress.done) == ("running", done)
        claim.end(News(), "succeeded", result={"objective": done})

    results = claim_next(database, "a", LEASE).work.results
    assert results == {
        "deterministic": {"objective": 0},
        "stochastic": {"objective": 1},
        "robust-0.5": {"objective": 2},
    }


def test_a_study_fails_with_its_solve_and_stops_the_others(database):
    study = submit(database, how=submit_study, options=StudyOptions(thetas=[0.5]))
    first, second = claim_next(database, "a", LEASE), claim_next(database, "b", LEASE)
    first.crash(News(), CRASH, 1)
    job = read(database, study)
    assert (job.status, job.error.code) == ("failed", "solver_crashed") and "deterministic" in job.error.message
    assert second.cancel_requested() and claim_next(database, "a", LEASE) is None


@pytest.mark.parametrize("mode", ["postgres"])
def test_progress_waits_for_no_other_row_so_it_cannot_deadlock_with_a_cancel(database):
    study = submit(database, how=submit_study, options=StudyOptions(thetas=[0.5]))
    claim = claim_next(database, "a", LEASE)
    with database.write("default") as session:
        for table, wanted in ((JobRow, JobRow.id == study), (InstanceRow, True), (WorkspaceRow, True)):
            session.execute(select(table).where(wanted).with_for_update())
        for lower in (10.0, 20.0):
            news = report(1, lower, 30.0)
            news.kept["scenarios"] = []
            claim.renew(news)
        cancel(session, session.get_one(JobRow, study))
    assert claim.cancel_requested() and read(database, claim.job_id).progress.lower_bound == 20.0


def test_a_job_that_cannot_be_taken_back_strands_no_other(database):
    broken, sound = submit(database), submit(database)
    for _ in range(2):
        claim_next(database, "a", EXPIRED)
    with database.write() as session:
        session.execute(text("UPDATE jobs SET options = '{' WHERE id = :id"), {"id": broken})
        session.execute(update(JobRow).where(JobRow.id == sound).values(lease_expires_at=now(session)))
    Sweeper(database, Settings()).sweep()
    assert read(database, sound).status == "queued"


def test_under_any_mix_of_steps_at_once_every_job_ends_once(database):
    """Workers renew, end, crash and vanish, while clients cancel and a sweep runs. None of them may meet an error."""
    study = StudyOptions(thetas=[0.5])
    ids = [submit(database, how=submit_study, options=study) if n % 2 else submit(database) for n in range(12)]

    def unfinished():
        with database.read() as session:
            return session.scalars(select(JobRow.id).where(JobRow.finished_at.is_(None))).all()

    def work(seed):
        chance, sweeper = random.Random(seed), Sweeper(database, Settings())
        while left := unfinished():
            sweeper.sweep()
            if chance.random() < 0.1:
                with database.write("default") as session:
                    cancel(session, session.get_one(JobRow, chance.choice(left)))
            if claim := claim_next(database, str(seed), chance.choice([LEASE, EXPIRED])):
                with suppress(ClaimLost):
                    claim.renew(report(claim.attempt, 1.0, 2.0))
                    crash, end = partial(claim.crash, error=CRASH, max_tries=2), partial(claim.end, status="succeeded")
                    chance.choice([claim.hand_back, crash, end, end])(News())

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))

    with database.read() as session:
        jobs = session.scalars(select(JobRow)).all()
        assert sum(total.jobs for total in totals(session)) == len(jobs) == len(ids) + 6 * 3
    assert {(job.ready_since, job.lease_expires_at) for job in jobs} == {(None, None)}


def test_only_old_finished_jobs_are_pruned_and_only_on_request(database):
    def counts():
        with database.read() as session:
            return [
                session.scalar(select(func.count()).select_from(table)) for table in (JobRow, InstanceRow, TraceRow)
            ]

    old = [submit(database), submit(database, inline=False)]
    recent, waiting = submit(database), submit(database)
    for _ in range(3):
        claim_next(database, "a", LEASE).end(report(1, 1.0, 1.0), "succeeded")
    with database.write() as session:
        long_ago = now(session) - timedelta(days=31)
        session.execute(update(JobRow).where(JobRow.id.in_(old)).values(finished_at=long_ago))
        for table in (JobRow, InstanceRow):
            session.execute(update(table).values(created_at=long_ago))

    prune(database, Settings())
    assert counts() == [4, 4, 3]
    prune(database, Settings(retention_days=30))
    assert counts() == [2, 3, 1]
    assert [read(database, id).status for id in (recent, waiting)] == ["succeeded", "queued"]
