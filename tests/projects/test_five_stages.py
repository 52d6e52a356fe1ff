import json

import pytest
from sqlalchemy import update

import railbase
from railbase_service.webhooks.tables import DeliveryRow
from tests.harness import eventually
from tests.harness.desk import make_due, planned
from tests.harness.receiver import Receiver

OPTIONS = {"model": "robust", "theta": 0.3, "scenarios": {"count": 8}, "validation": {"draws": 200}}
SCHEDULE = {"cron": "0 6 1 7 *", "timezone": "Asia/Shanghai"}


def opening(project, stage):
    return {base: at for base, at in project["current_plan"]["to_build"].items() if at == stage}


def let_two_years_pass(deployment, path):
    with deployment.database() as database:
        make_due(database, path, days=730)
        with database.write() as session:
            waiting = update(DeliveryRow).where(DeliveryRow.status == "pending")
            session.execute(waiting.values(next_attempt_at=DeliveryRow.created_at))


@pytest.fixture
def receiver():
    """It fails twice on the first plan."""
    with Receiver(500, 503, only=lambda request: json.loads(request.body)["data"]["number"] == 1) as started:
        yield started


@pytest.mark.parametrize("mode", ["postgres"])
def test_the_example_goes_through_all_five_stages(deployment, receiver):
    deployment.settings |= {"webhook_hosts": receiver.host, "webhook_timeout_seconds": 60, "schedule_seconds": 0.2}
    service = deployment.serve(webhook_retry_seconds=3600, lease_seconds=5)
    api = deployment.client()
    hook = api.ok("POST", "/webhooks", {"url": receiver.url, "events": ["project.plan_changed"]})
    project = api.ok("POST", "/projects", {"instance_id": "example", "options": OPTIONS, "schedule": SCHEDULE})
    path = f"/projects/{project['id']}"

    def deliveries():
        return api.ok("GET", f"/webhooks/{hook['id']}/deliveries")["items"][::-1]

    def answers():
        return [[attempt["status_code"] for attempt in delivery["attempts"]] for delivery in deliveries()]

    first = planned(api, path)
    api.ok("POST", f"{path}/advance")
    second = planned(api, path)
    assert second["built"] == opening(first, "T1") != {}

    sites = railbase.example().sites
    heavier = [{"id": site.id, "demand": {"T3": 2 * site.demand[2], "T4": 3 * site.demand[3]}} for site in sites]
    api.ok("POST", f"{path}/forecast", {"revision": {"sites": heavier}})
    revised = planned(api, path)
    changes, objective = revised["current_plan"]["changes"], revised["current_plan"]["objective"]
    assert changes["added"] and changes["saving"] > 0
    assert changes["keeping_previous"]["objective"] == pytest.approx(objective + changes["saving"])
    eventually(lambda: answers() == [[500], [204], [204]])

    # The service is killed right after an advance, with a retry waiting, and stays down over two firings.
    api.ok("POST", f"{path}/advance", {"to_stage": "T3"})
    service.kill()
    let_two_years_pass(deployment, path)
    deployment.serve(webhook_retry_seconds=0.2)
    third = planned(api, path, 5)
    assert (third["stage"], third["built"]) == ("T3", second["built"] | opening(revised, "T2"))

    begun = [{"id": f"T{n}", "starts_on": f"{(2000 if n < 5 else 2100) + n}-01-01"} for n in range(1, 6)]
    api.ok("POST", f"{path}/forecast", {"revision": {"stages": begun}})
    redated = planned(api, path)
    api.ok("PUT", f"{path}/schedule", SCHEDULE | {"auto_advance": True})
    fourth = planned(api, path, 7)
    assert (fourth["stage"], fourth["unconfirmed_stages"]) == ("T4", ["T3"])
    assert fourth["assumed"] == list(opening(redated, "T3")) != []
    api.ok("POST", f"{path}/confirm", {"built": fourth["assumed"][1:]})
    assert fourth["assumed"][0] not in planned(api, path)["built"]

    api.ok("POST", f"{path}/advance")
    last = planned(api, path)
    assert api.refused("POST", f"{path}/advance", 409)["code"] == "last_stage"
    forecast = api.ok("GET", f"/instances/{last['instance_id']}")["instance"]
    direct = railbase.solve(forecast, OPTIONS | {"from_stage": "T5", "built": list(last["built"])})
    assert last["current_plan"]["objective"] == pytest.approx(direct.objective, rel=2e-4)

    plans = api.ok("GET", f"{path}/plans")["items"][::-1]
    assert [(plan["stage"], plan["reason"]) for plan in plans] == [
        ("T1", "created"),
        ("T2", "advance"),
        ("T2", "forecast"),
        ("T3", "advance"),
        ("T3", "schedule"),
        ("T3", "forecast"),
        ("T4", "automatic_advance"),
        ("T4", "correction"),
        ("T5", "advance"),
    ]
    assert {plan["termination"] for plan in plans} == {"optimal"}

    eventually(lambda: {delivery["status"] for delivery in deliveries()} == {"delivered"})
    assert answers()[0] == [500, 503, 204]
    events = [request.event(hook["secret"]) for request in receiver.received]
    told = {event["data"]["number"]: event["data"] for event in events}
    assert told == {number: plans[number - 1] for number in (1, 2, 3, 4, 7, 8, 9)}  # 5 and 6 changed nothing
