import json

import pytest

from railbase.instance import load_instance, parse_instance
from railbase.instance.examples import template
from tests.reports.cases import valley


@pytest.mark.parametrize("target", ["out.json", "out.xlsx", "out.zip", "out"])
def test_convert_keeps_the_instance_and_replaces_no_file_unasked(run, tmp_path, target):
    run(f"convert valley.json {target} --lang zh")
    assert "--force" in run(f"convert example {target} --lang zh", status=2).stderr

    assert parse_instance(json.loads(run(f"convert {target}").stdout)) == parse_instance(valley())


def test_convert_reads_an_or_library_file(run):
    converted = run("convert -", input="2 1\n10 5\n10 7\n4\n40 20\n").stdout

    assert json.loads(run("solve - --model deterministic --json", input=converted).stdout)["objective"] == 27


def test_the_template_is_ready_to_solve(run, tmp_path):
    run("template --roads --lang zh")

    assert load_instance(tmp_path / "railbase-template.xlsx") == parse_instance(template("zh", roads=True))


def test_validate_counts_warns_and_lists_every_fault(run):
    printed = run("validate valley.json").stdout
    assert printed.startswith("Valid: 2 stages, 1 hub, 3 bases, 1 site, 1 road, 3 paths.\n")
    assert "against a capacity of" in printed and "Warning" not in printed
    assert "never supplied" in run("validate -", input=json.dumps(valley(shortage_penalty=1))).stdout

    verdict = json.loads(run("validate - --json", status=2, input=json.dumps(valley(hubs=[], nmae="x"))).stdout)
    assert not verdict["valid"]
    assert {"/hubs", "/nmae"} <= {fault["pointer"] for fault in verdict["errors"]}
