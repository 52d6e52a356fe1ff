from datetime import datetime, timedelta
from functools import partial

import pytest

from railbase_service.jobs.service import end
from railbase_service.jobs.tables import JobRow
from railbase_service.webhooks import deliveries
from railbase_service.webhooks.deliveries import Dispatcher, deliver_next, pause_after
from railbase_service.webhooks.service import MAX_EVENT_BYTES, announce, prune_deliveries
from tests.harness import eventually
from tests.harness.desk import CORRIDOR, Desk, at_once
from tests.harness.jobs import submit_endless
from tests.harness.receiver import Receiver


@pytest.fixture
def receiver():
    with Receiver() as started:
        yield started


@pytest.fixture
def hook(desk, receiver):
    webhook = desk.api.ok("POST", "/webhooks", {"url": receiver.url}, 201)
    yield webhook
    desk.api.delete(f"/webhooks/{webhook['id']}")  # a later test's dispatcher must not find its deliveries


def log(desk, hook):
    return desk.get(f"/webhooks/{hook['id']}/deliveries")["items"][::-1]


def deliver(desk, hook, **settings):
    return deliver_next(desk.database, desk.settings.model_copy(update=settings), hook["id"])


def end_a_job(desk):
    return desk.api.ok("POST", f"/jobs/{desk.api.submit(CORRIDOR)}/cancel")


def test_each_end_of_a_job_and_change_of_plan_is_sent_once(desk, hook, receiver):
    path = desk.project()
    desk.api.ok("POST", f"{path}/solve")
    desk.solve(path)  # to the same plan, which is no news
    desk.fail(desk.api.ok("POST", f"{path}/advance")["job_id"])
    desk.api.ok("POST", f"{path}/solve")
    project = desk.solve(path)
    desk.api.ok("POST", f"/jobs/{desk.api.submit(CORRIDOR, '/studies')}/cancel")  # its solves end too, unannounced

    while any(at_once(*[partial(deliver, desk, hook)] * 3)):
        pass
    sent = {request.headers["webhook-id"]: request.event(hook["secret"]) for request in receiver.received}
    assert len(sent) == len(receiver.received)
    assert sent == {delivery["id"]: delivery["event"] for delivery in log(desk, hook)}
    events = [delivery["event"] for delivery in log(desk, hook)]
    assert [event["type"].partition(".")[2] for event in events] == [
        *["succeeded", "plan_changed", "succeeded"],
        *["advanced", "failed", "succeeded", "plan_changed", "cancelled"],
    ]
    assert events[3]["data"]["built"] == {"B1": "T1"}
    assert (events[4]["data"]["project_id"], events[4]["data"]["error"]["code"]) == (project["id"], "out_of_memory")
    assert events[6]["data"] == project["current_plan"]


def test_an_event_is_recorded_with_its_transaction_or_not_at_all(desk, hook):
    job = desk.api.submit(CORRIDOR)
    with pytest.raises(InterruptedError), desk.database.write(desk.workspace) as session:
        end(session, session.get_one(JobRow, job), "cancelled")
        session.flush()
        raise InterruptedError
    assert (desk.api.job(job)["status"], log(desk, hook)) == ("queued", [])


def test_a_webhook_hears_only_what_it_asked_for_in_its_own_workspace(desk, hook):
    path = f"/webhooks/{hook['id']}"
    stranger = Desk(desk.deployment, desk.database)
    end_a_job(stranger)
    stranger.api.refused("GET", f"{path}/deliveries", 404)
    for change in ({"events": ["job.failed"]}, {"events": ["job.cancelled"], "enabled": False}):
        desk.api.ok("PATCH", path, change)
        end_a_job(desk)
    assert log(desk, hook) == []

    desk.api.ok("PATCH", path, {"enabled": True})
    end_a_job(desk)
    desk.api.ok("PATCH", path, {"enabled": False})
    assert not deliver(desk, hook)
    desk.api.ok("PATCH", path, {"enabled": True})
    assert deliver(desk, hook)


def test_failures_back_off_until_the_attempts_are_used_up(desk, hook, receiver):
    receiver.answers = [500, 404, 503]
    end_a_job(desk)
    retry = f"/webhooks/{hook['id']}/deliveries/{log(desk, hook)[0]['id']}/retry"
    attempt = partial(deliver, desk, hook, webhook_retry_seconds=1000, webhook_max_attempts=3)
    for pause in (1000, 3000):
        assert attempt() and not attempt()
        (delivery,) = log(desk, hook)
        due, tried = delivery["next_attempt_at"], delivery["attempts"][-1]["started_at"]
        assert (datetime.fromisoformat(due) - datetime.fromisoformat(tried)).total_seconds() == pytest.approx(
            pause, abs=60
        )
        desk.api.ok("POST", retry, status=202)
    assert attempt() and not attempt()
    assert desk.get(f"/webhooks/{hook['id']}/deliveries?status=failed")["items"][0]["next_attempt_at"] is None

    desk.api.ok("POST", retry)
    assert attempt()
    (delivery,) = log(desk, hook)
    assert (delivery["status"], [one["status_code"] for one in delivery["attempts"]]) == (
        "delivered",
        [500, 404, 503, 204],
    )
    assert len({(request.headers["webhook-id"], request.body) for request in receiver.received}) == 1
    desk.api.refused("POST", retry, 409)


def test_a_receiver_that_is_gone_disables_its_webhook(desk, hook, receiver):
    receiver.answers = [410]
    end_a_job(desk)
    end_a_job(desk)
    assert deliver(desk, hook) and not deliver(desk, hook)
    assert not desk.get(f"/webhooks/{hook['id']}")["enabled"]
    assert [delivery["status"] for delivery in log(desk, hook)] == ["failed", "pending"]

    desk.api.ok("PATCH", f"/webhooks/{hook['id']}", {"enabled": True})
    assert deliver(desk, hook)


def test_a_410_from_an_address_that_was_replaced_disables_nothing(desk, hook, receiver):
    def gone_after_the_move(handler):
        desk.api.ok("PATCH", f"/webhooks/{hook['id']}", {"url": f"{receiver.url}/new"})
        handler.send_error(410)

    receiver.answers = [gone_after_the_move]
    end_a_job(desk)
    assert deliver(desk, hook)
    assert desk.get(f"/webhooks/{hook['id']}")["enabled"] and log(desk, hook)[0]["status"] == "pending"


@pytest.mark.parametrize(("status", "header", "seconds"), [(503, "7200", 7200), (429, None, 1000)])
def test_a_receiver_that_asks_for_a_pause_gets_it_for_every_event(desk, hook, receiver, status, header, seconds):
    def overloaded(handler):
        handler.send_response(status)
        if header:
            handler.send_header("Retry-After", header)
        handler.end_headers()

    receiver.answers = [overloaded]
    end_a_job(desk)
    assert deliver(desk, hook, webhook_retry_seconds=1000)
    end_a_job(desk)
    assert not deliver(desk, hook)
    first = log(desk, hook)[0]
    for due in (first["next_attempt_at"], desk.get(f"/webhooks/{hook['id']}")["paused_until"]):
        pause = datetime.fromisoformat(due) - datetime.fromisoformat(first["attempts"][0]["started_at"])
        assert pause.total_seconds() == pytest.approx(seconds, abs=60)

    desk.api.ok("POST", f"/webhooks/{hook['id']}/deliveries/{first['id']}/retry")
    assert deliver(desk, hook) and deliver(desk, hook)


def test_the_default_attempts_span_two_days():
    total = sum((pause_after(failures, 5) for failures in range(1, 16)), timedelta())
    assert round(total / timedelta(hours=1)) == 47


def test_an_attempt_whose_worker_died_is_made_again(desk, hook, monkeypatch):
    end_a_job(desk)
    with monkeypatch.context() as dying, pytest.raises(SystemExit):
        dying.setattr(deliveries, "send", lambda *_: exit())
        dying.setattr(deliveries, "_RECORDING_SECONDS", 0)
        deliver(desk, hook, webhook_timeout_seconds=0.2)
    eventually(lambda: deliver(desk, hook))
    assert [one["status_code"] for one in log(desk, hook)[0]["attempts"]] == [None, 204]


def test_a_receiver_that_hangs_delays_no_other(desk, hook, receiver):
    receiver.answers = [lambda _: receiver.closed.wait()]
    end_a_job(desk)
    with Receiver() as prompt:
        desk.api.ok("POST", "/webhooks", {"url": prompt.url})
        end_a_job(desk)
        Dispatcher(desk.database, desk.settings.model_copy(update={"webhook_timeout_seconds": 600})).dispatch()
        eventually(lambda: prompt.received and receiver.received)
    assert [delivery["status"] for delivery in log(desk, hook)] == ["pending", "pending"]


@pytest.mark.parametrize("mode", ["embedded"])
def test_a_long_solve_on_the_only_solver_delays_no_delivery(deployment, receiver):
    deployment.serve(webhook_hosts=receiver.host, log_level="debug")
    api = deployment.client()
    secret = api.ok("POST", "/webhooks", {"url": receiver.url + "?token=open-sesame"})["secret"]
    endless = submit_endless(api)
    api.until(endless, lambda job: job["status"] == "running")
    waiting = api.ok("POST", f"/jobs/{api.submit(CORRIDOR)}/cancel")

    eventually(lambda: "Webhook: delivered" in deployment.processes[0].output())
    assert receiver.received[0].event(secret)["data"]["job_id"] == waiting["id"]
    assert api.job(endless)["status"] == "running"
    for hidden in (secret.removeprefix("whsec_"), "open-sesame"):
        assert hidden not in deployment.processes[0].output()


def test_an_event_past_the_size_limit_carries_only_its_ids(desk, hook):
    with desk.database.write(desk.workspace) as session:
        announce(session, desk.workspace, "job.failed", {"job_id": "job_1"}, {"error": "x" * MAX_EVENT_BYTES})
    assert log(desk, hook)[0]["event"]["data"] == {"job_id": "job_1", "truncated": True}


def test_retention_prunes_the_log_but_not_the_outbox(desk, hook):
    end_a_job(desk)
    end_a_job(desk)
    deliver(desk, hook)
    prune_deliveries(desk.database, desk.settings)
    assert [delivery["status"] for delivery in log(desk, hook)] == ["delivered", "pending"]
    prune_deliveries(desk.database, desk.settings.model_copy(update={"retention_days": 1e-9}))
    assert [delivery["status"] for delivery in log(desk, hook)] == ["pending"]
