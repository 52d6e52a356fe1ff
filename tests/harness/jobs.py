"""Jobs that stay running for as long as a test needs, and what must hold of any job."""

from itertools import pairwise

from prometheus_client.parser import text_string_to_metric_families

from railbase.instance.generator import generate

SOLVER = "railbase_worker.solver"


def submit_endless(api, **options):
    """Benders reports a few iterations a second here, and needs far longer than any test to close the gap."""
    return api.submit(generate("paper", 1).document(), algorithm="benders", gap=0.0, time_limit=3000, **options)


def has_plan(job):
    return job["status"] == "running" and job["progress"]["plan"] is not None


def went_on_from(before):
    """The condition that a later attempt has added to the trace."""
    return lambda job: job["attempts"] > before["attempts"] and len(job["trace"]) > len(before["trace"]) + 1


def assert_monotone(trace):
    for earlier, later in pairwise(trace):
        assert earlier["iteration"] < later["iteration"]
        assert earlier["seconds"] <= later["seconds"]
        assert earlier["lower_bound"] is None or earlier["lower_bound"] <= later["lower_bound"]
        assert earlier["upper_bound"] is None or earlier["upper_bound"] >= later["upper_bound"]


def assert_continues(before, after):
    assert after["trace"][: len(before["trace"]) - 1] == before["trace"][:-1]
    assert after["progress"]["upper_bound"] <= before["progress"]["upper_bound"]
    assert after["started_at"] == before["started_at"]
    assert_monotone(after["trace"])


def metric(api, name, **labels):
    """The sum of the samples with this name and these labels."""
    families = text_string_to_metric_families(api.get("/metrics").raise_for_status().text)
    samples = [sample for family in families for sample in family.samples if sample.name == name]
    assert samples, name
    return sum(sample.value for sample in samples if labels.items() <= sample.labels.items())
