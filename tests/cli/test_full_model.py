"""Road maps, the full model and comparisons at the command line."""

import json

import pytest

from railbase.analysis.results import Comparison
from railbase.instance import load_instance, parse_instance
from railbase.instance.examples import template
from tests.reports.cases import valley

pytestmark = pytest.mark.slow


def rows(printed):
    return [line.split() for line in printed.splitlines()]


def test_the_map_template_solves_with_the_command_that_it_prints(run, where, tmp_path):
    command = run("template --map mine.xlsx").stderr.splitlines()[-1].partition("railbase ")[2]
    flags = f"--model deterministic --json {where}"
    result = json.loads(run(f"{command} {flags} --geojson plan.geojson --label 'First try' --report plan.html").stdout)

    assert result["rerouted"]
    assert result["objective"] == json.loads(run(f"solve example --road-map example {flags}").stdout)["objective"]
    assert "First try" in (tmp_path / "plan.html").read_text(encoding="utf-8")
    kinds = {
        feature["properties"]["kind"] for feature in json.loads((tmp_path / "plan.geojson").read_text())["features"]
    }
    assert {"road", "base", "site"} <= kinds


def test_convert_writes_a_maps_roads_into_the_instance(run, tmp_path):
    run("template --map mine.json")
    assert "no road of it is used" in run("validate mine.json").stdout
    run("convert mine.json mapped.json --road-map roads.geojson")

    assert load_instance(tmp_path / "mapped.json") == load_instance(
        tmp_path / "mine.json", road_map=tmp_path / "roads.geojson"
    )


def test_convert_gives_a_benchmark_its_capacity(run):
    benchmark = "2 1\ncapacity 5\ncapacity 7\n4\n40 20\n"
    assert "--capacity" in run("convert -", status=2, input=benchmark).stderr
    assert [
        base["capacity"] for base in json.loads(run("convert - --capacity 3", input=benchmark).stdout)["bases"]
    ] == [3, 3]
    assert "only for benchmark" in run("convert valley.json --capacity 3", status=2).stderr


def test_a_saved_result_is_priced_with_its_sizes_closing_and_stock(run, tmp_path):
    run("template --full full.xlsx")
    assert load_instance(tmp_path / "full.xlsx") == parse_instance(template(full=True))
    (tmp_path / "result.json").write_text(saved := run("solve full.xlsx --model stochastic --json --threads 1").stdout)
    result, priced = json.loads(saved), json.loads(run("evaluate full.xlsx --plan-file result.json --json").stdout)

    assert result["stock"] and all(priced[part] == result[part] for part in ("plan", "growth", "closing", "stock"))
    assert priced["mean_cost"] == pytest.approx(result["objective"], rel=1e-6)


def test_flags_spell_out_growth_closing_stock_and_delay(run):
    run("template --full full.json")
    flags = "--plan B1=T1,B2=T1 --growth B1:large=T2 --closing B2=T2 --stock B1:T1:steel=20,B1:T2:cement=600 --delay 3"
    priced = json.loads(run(f"evaluate full.json {flags} --json").stdout)

    assert (priced["growth"], priced["closing"]) == ({"B1": {"large": "T2"}}, {"B2": "T2"})
    assert priced["stock"] == {"B1": {"T1": {"steel": 20}, "T2": {"cement": 600}}}
    assert ["Overstock", f"{priced['costs']['overstock']:,.0f}"] in rows(run(f"evaluate full.json {flags}").stdout)
    assert "BASE:STAGE:MATERIAL=QUANTITY" in run("evaluate full.json --plan B1=T1 --stock B1:T1=2", status=2).stderr


def test_runners_up_and_the_frontier_are_printed(run):
    [second] = json.loads(run("solve valley.json --theta 1 --runners-up 1 --json").stdout)["runners_up"]
    assert any(
        f"{second['objective']:,.0f}" in row for row in rows(run("solve valley.json --theta 1 --runners-up 1").stdout)
    )

    printed = run("study valley.json --thetas 1 --surges 0 --penalty-factors 0.001,1").stdout
    assert ["0.001", "-", "0", "0%"] in rows(printed)


def test_compare_solves_twice_and_says_what_changed(run, where, tmp_path):
    (tmp_path / "costly.json").write_text(json.dumps(valley(shortage_penalty=1000)))
    costs = [
        json.loads(run(f"solve {line} --theta 1 --json").stdout)["objective"]
        for line in ("valley.json", "costly.json --exclude N")
    ]
    line = f"compare valley.json costly.json --theta 1 --after-with '--exclude N' {where}"
    compared = Comparison.model_validate_json(run(f"{line} --json --report both.html").stdout)

    assert [compared.before.objective, compared.after.objective] == pytest.approx(costs)
    assert [change.field for change in (*compared.inputs, *compared.options)] == ["shortage_penalty", "exclude"]
    assert ["Total", *(f"{cost:,.0f}" for cost in costs), f"{costs[1] - costs[0]:+,.0f}"] in rows(run(line).stdout)
    assert (tmp_path / "both.html").stat().st_size


def test_compare_takes_the_ids_of_finished_jobs(run, service):
    jobs = [run(f"solve valley.json --theta {theta} --url {service.url}").stderr.split()[1] for theta in (0, 1)]

    assert json.loads(run(f"compare {' '.join(jobs)} --json --url {service.url}").stdout)["after"][
        "objective"
    ] == pytest.approx(11_940)


def test_messages_come_in_the_language_asked_for(run):
    assert '基地 "Q"' in run("solve valley.json --exclude Q --lang zh", status=2).stderr
    assert run("validate valley.json", env={"RAILBASE_LANG": "zh"}).stdout.startswith("算例有效")
    assert run("validate valley.json").stdout.startswith("Valid")
