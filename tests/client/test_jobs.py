import pickle
import subprocess
import sys

import numpy as np
import pytest

import railbase
from railbase.client import ApiError, Client, InvalidRequest, WaitTimeout
from railbase.formats.writing import csv_files, write_instance
from railbase.instance import parse_instance, read_instance
from railbase.instance.examples import template
from tests.harness.jobs import submit_endless
from tests.reports.cases import OPTIONS, PLAN, valley


def test_from_an_instance_to_a_plan_and_its_files(client):
    stored, seen = client.create_instance(valley()), []
    job = client.wait(client.solve(stored, OPTIONS), on_progress=seen.append)
    assert (job.status, job.instance_id, job.result.plan) == ("succeeded", stored.id, PLAN)
    assert job.result.objective == pytest.approx(11_940)
    assert seen[-1] == job.progress

    assert [short.quantity for short in client.flows(job, stage="T2").shortages] == pytest.approx([20])
    assert client.explanation(job).roads[0].saving == pytest.approx(2940)
    assert "建设 2 个基地" in client.report(job, "zh")
    assert read_instance(client.workbook(job)) == client.get_instance(stored).instance

    assert [listed.id for listed in client.list_jobs(instance_id=stored.id, status="succeeded")] == [job.id]
    client.delete_job(job)
    client.delete_instance(stored)
    with pytest.raises(ApiError) as refusal:
        client.get_instance(stored)
    assert (refusal.value.status, refusal.value.code) == (404, "instance_not_found")


def test_evaluate_and_study_give_typed_results(client):
    options = railbase.EvaluateOptions(plan=PLAN, surge=1)
    assert client.wait(client.evaluate(valley(), options)).result.mean_cost == pytest.approx(11_940)
    study = client.wait(client.study(valley(), {"thetas": np.array([1.0]), "surges": [0, 1]}).id).result
    assert isinstance(study, railbase.Study)
    assert study.recommendation.theta == 1


def test_a_model_with_derived_paths_is_sent_whole(client):
    instance = template(roads=True).document()
    del instance["paths"]
    instance = parse_instance(instance)
    assert client.get_instance(client.create_instance(instance)).instance == instance


def test_files_and_folders_are_uploaded(client, tmp_path):
    instance = parse_instance(valley())
    (tmp_path / "plan.xlsx").write_bytes(write_instance(instance, "xlsx"))
    for name, content in csv_files(instance, "zh").items():
        (tmp_path / name).write_bytes(content)
    for source in (tmp_path, str(tmp_path / "plan.xlsx"), write_instance(instance, "json")):
        assert client.get_instance(client.create_instance(source)).instance == instance


def test_a_list_goes_through_every_page(client):
    first = client.create_instance(valley())
    made = [client.revise_instance(first, {"shortage_penalty": 200 + number}).id for number in range(55)]
    assert [stored.id for stored in client.list_instances() if stored.parent_id == first.id] == made[::-1]


def test_a_wait_can_time_out_and_a_stop_keeps_the_best_plan(client, api):
    id, seen = submit_endless(api), []
    try:
        with pytest.raises(WaitTimeout):
            client.wait(id, timeout=0.2)
        job = client.wait(id, on_progress=seen.append, stop=lambda: seen[-1].plan is not None)
    finally:
        client.cancel(id)
    assert job.status == "cancelled"
    assert job.progress.plan is not None


def test_a_refusal_carries_every_fault(client):
    with pytest.raises(InvalidRequest) as refusal:
        client.solve(valley(), {"thetta": 0.5, "exclude": ["Q"], "gap": float("nan")})
    error = pickle.loads(pickle.dumps(refusal.value))  # as a process pool would hand it back
    assert isinstance(error, railbase.InvalidInput)
    assert (error.status, error.code) == (422, "invalid_input")
    assert {fault.pointer: fault.suggestion for fault in error.faults} == {
        "/thetta": "theta",
        "/exclude/0": None,
        "/gap": None,
    }
    assert 'Did you mean "theta"?' in str(error)


@pytest.mark.parametrize("id", ["..", "../instances", "?limit=1"])
def test_an_id_cannot_change_the_route(client, id):
    with pytest.raises(ApiError) as refusal:
        client.get_job(id)
    assert refusal.value.status == 404


def test_the_key_is_the_one_given_or_the_environments(deployment, monkeypatch):
    key = deployment.key()
    deployment.api()

    def outcome(*key):
        try:
            with Client(deployment.url, *key) as client:
                return client.create_instance(valley()).name
        except ApiError as error:
            return error.code

    assert (outcome(), outcome(key + "\n")) == ("key_required", "Valley")
    monkeypatch.setenv("RAILBASE_API_KEY", key)
    assert (outcome(), outcome("rbk_wrong")) == ("Valley", "invalid_key")


def test_it_loads_no_solver_and_no_server():
    code = "import sys; from railbase.client import Client; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "httpx" in loaded
    assert not {"ortools", "numba", "sqlalchemy", "fastapi", "matplotlib"} & set(loaded)
