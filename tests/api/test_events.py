import json
from collections import namedtuple

import pytest

from railbase.instance.generator import generate
from tests.harness.jobs import submit_endless

Event = namedtuple("Event", "id name data")


def events(api, job_id, after=None):
    with api.stream("GET", f"/jobs/{job_id}/events", headers={"Last-Event-ID": str(after)} if after else {}) as reply:
        assert (reply.status_code, reply.headers["content-type"]) == (200, "text/event-stream; charset=utf-8")
        fields = {}
        for line in reply.iter_lines():
            if line:
                name, _, fields[name] = line.partition(": ")
            elif "data" in fields:
                yield Event(int(fields["id"]), fields["event"], json.loads(fields.pop("data")))


def test_a_running_job_is_followed_across_a_lost_connection_to_its_end(api):
    job_id, seen = submit_endless(api), []
    try:
        for event in events(api, job_id):
            seen.append(event)
            if event.name == "progress" and event.data["plan"]:
                break
        assert (seen[-1].data["status"], api.job(job_id)["status"]) == ("running", "running")
        for event in events(api, job_id, seen[-1].id):
            seen.append(event)
            if event.name == "trace":
                api.ok("POST", f"/jobs/{job_id}/cancel")
    finally:
        api.ok("POST", f"/jobs/{job_id}/cancel")

    job = api.job(job_id)
    assert [event.id for event in seen] == sorted({event.id for event in seen})
    assert [event.data for event in seen if event.name == "trace"] == job.pop("trace")
    assert (seen[-1].name, seen[-1].data) == ("end", {name: job[name] for name in job if name != "result"})


@pytest.mark.parametrize("mode", ["embedded"])
def test_a_finished_job_is_replayed_from_any_event(api):
    job = api.solve(generate("tiny", 1).document(), algorithm="benders")
    whole = list(events(api, job["id"]))
    assert [event.name for event in whole] == ["trace"] * len(job["trace"]) + ["progress", "end"]
    for place, event in enumerate(whole[:-1], 1):
        assert list(events(api, job["id"], event.id)) == whole[place:]
    assert list(events(api, job["id"], 10**20)) == whole

    path = f"/jobs/{job['id']}/events"
    assert api.get(path, headers={"Last-Event-ID": str(whole[-1].id)}).status_code == 204
    api.refused("GET", path, 422, headers={"Last-Event-ID": "yesterday"})
    api.refused("GET", "/jobs/job_0/events", 404)
