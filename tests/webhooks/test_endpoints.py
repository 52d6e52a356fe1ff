import pytest

from tests.harness.receiver import Receiver


def test_the_secret_is_shown_once(desk):
    made = desk.api.ok("POST", "/webhooks", {"url": "https://erp.test/", "enabled": False, "description": "ERP"}, 201)
    assert made.pop("secret").startswith("whsec_")
    assert desk.get("/webhooks")["items"] == [desk.get(f"/webhooks/{made['id']}")] == [made]
    assert desk.api.ok("PATCH", f"/webhooks/{made['id']}", {"description": None}) == made | {"description": None}
    desk.api.ok("DELETE", f"/webhooks/{made['id']}", status=204)
    desk.api.refused("GET", f"/webhooks/{made['id']}", 404)


def test_by_default_no_host_can_be_enabled(api):
    with Receiver() as receiver:
        (fault,) = api.refused("POST", "/webhooks", 422, {"url": receiver.url})["errors"]
        assert (fault["pointer"], fault["code"]) == ("/url", "host_not_allowed")
        path = "/webhooks/" + api.ok("POST", "/webhooks", {"url": receiver.url, "enabled": False})["id"]
        api.refused("PATCH", path, 422, {"enabled": True})
        assert api.ok("GET", path)["enabled"] is False
        api.ok("DELETE", path)


@pytest.mark.parametrize("mode", ["embedded"])
def test_bad_webhooks_and_too_many_are_refused(desk):
    faults = desk.api.refused("POST", "/webhooks", 422, {"url": "erp.test", "events": ["job.suceeded"]})["errors"]
    assert [(fault["pointer"], fault.get("suggestion")) for fault in faults] == [
        ("/url", None),
        ("/events/0", "job.succeeded"),
    ]
    body = {"url": "https://erp.test/", "enabled": False}
    for _ in range(desk.settings.max_webhooks):
        desk.api.ok("POST", "/webhooks", body)
    assert "RAILBASE_MAX_WEBHOOKS" in desk.api.refused("POST", "/webhooks", 422, body)["detail"]
