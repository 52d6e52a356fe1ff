"""Plain HTTP, with the few steps that most tests share."""

import time

import httpx

from tests.harness.processes import PATIENCE, eventually


class Api(httpx.Client):
    def __init__(self, url, key=None):
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        super().__init__(base_url=url, headers=headers, timeout=PATIENCE, trust_env=False)

    def ok(self, method, path, json=None, status=None, **request):
        """The JSON of a reply that must succeed."""
        reply = self.request(method, path, json=json, **request)
        assert reply.status_code == status if status else reply.is_success, (reply.status_code, reply.text)
        return reply.json() if reply.content else None

    def refused(self, method, path, status, json=None, **request):
        """The problem document of a reply that must have this status."""
        reply = self.request(method, path, json=json, **request)
        assert reply.status_code == status, (reply.status_code, reply.text)
        assert reply.headers["content-type"] == "application/problem+json"
        assert reply.json()["status"] == status
        return reply.json()

    def store(self, instance):
        return self.ok("POST", "/instances", instance, 201)["id"]

    def submit(self, instance, path="/solve", **options):
        """The id of a new job for an instance, or for an instance's id."""
        subject = {"instance_id" if isinstance(instance, str) else "instance": instance}
        return self.ok("POST", path, subject | options, 202)["id"]

    def job(self, id):
        return self.ok("GET", f"/jobs/{id}")

    def wait(self, id, timeout=PATIENCE):
        """The job, once it has ended."""
        deadline = time.monotonic() + timeout
        while (job := self.ok("GET", f"/jobs/{id}?wait={min(timeout, 20)}"))["finished_at"] is None:
            assert time.monotonic() < deadline, job
        return job

    def until(self, id, condition, timeout=PATIENCE):
        """The job, as soon as it meets the condition. It must not end before that."""

        def met():
            job = self.job(id)
            if condition(job):
                return job
            assert job["finished_at"] is None, f"ended too soon: {job['status']}, {job['error']}, {job['progress']}"

        return eventually(met, timeout, every=0.1)

    def solve(self, instance, path="/solve", **options):
        """A job that has succeeded."""
        job = self.wait(self.submit(instance, path, **options))
        assert job["status"] == "succeeded", job["error"]
        return job
