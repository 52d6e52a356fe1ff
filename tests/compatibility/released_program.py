"""A program written against release de3372e. It runs with that release's library, and prints what it was told."""

import json
import sys

import railbase
from railbase.client import Client, InvalidRequest

url, library, network = sys.argv[1:]
assert railbase.__file__.startswith(library)
told = {}

with Client(url) as client:
    stored = client.create_instance(railbase.example())
    assert client.get_instance(stored).instance == railbase.example()
    revised = client.revise_instance(stored, {"name": "Revised"})
    assert revised.id in [instance.id for instance in client.list_instances()]
    client.delete_instance(revised)

    options = railbase.SolveOptions(model="stochastic", gap=1e-7)
    steps = []
    job = client.wait(client.solve(stored, options), on_progress=steps.append)
    assert steps and railbase.SolveOptions.model_validate(job.options) == options
    assert job.id in [listed.id for listed in client.list_jobs(status="succeeded", kind="solve")]
    assert client.flows(job).shipments and client.explanation(job).bases
    assert "<html" in client.report(job, "zh") and client.workbook(job).startswith(b"PK")
    told["solve"] = {"plan": job.result.plan, "objective": job.result.objective}

    evaluation = client.wait(client.evaluate(stored, {"plan": job.result.plan, "draws": 50}))
    study = client.wait(client.study(stored, {"thetas": [0.3], "surges": [0], "draws": 50}))
    assert evaluation.result.mean_cost > 0 and len(study.result.plans) == 3
    railbase.EvaluateOptions.model_validate(evaluation.options)
    railbase.StudyOptions.model_validate(study.options)
    assert client.wait(client.cancel(client.solve("example"))).finished
    client.delete_job(evaluation)

    roads = client.create_instance(network)
    assert client.get_instance(roads).instance.paths
    rerouted = client.wait(client.solve(roads, {"model": "stochastic"}))
    assert rerouted.result.scenarios and all(shipment.path for shipment in client.flows(rerouted).shipments)

    project = client.projects.wait(client.projects.create(stored, options, name="Line"))
    assert railbase.SolveOptions.model_validate(project.options) == options
    client.projects.wait(client.projects.forecast(project, {"shortage_penalty": 900}))
    project = client.projects.wait(client.projects.advance(project))
    assert client.projects.update(project, name="Main line").name == "Main line"
    assert client.projects.confirm(project).built == project.built
    client.projects.set_schedule(project, {"cron": "@yearly"})
    assert client.projects.pause_schedule(project).schedule.paused
    told["project"] = {"stage": project.stage, "reasons": [plan.reason for plan in client.projects.plans(project)]}
    client.projects.delete(project)

    try:
        client.solve("example", {"thetta": 0.3})
    except InvalidRequest as error:
        told["suggestion"] = error.faults[0].suggestion

print(json.dumps(told))
