import json

import pytest
from click.testing import CliRunner

import railbase
from railbase_cli.main import main
from tests.analysis.test_evaluation import BOTH, BY_HAND


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.json").write_text(json.dumps(BY_HAND))
    return lambda command, flags: CliRunner().invoke(main, [command, "in.json", *flags.split()])


def test_evaluate_prints_the_librarys_result(run):
    printed = run("evaluate", "--plan near=T1,far=T2 --theta 0.5 --explain --json").stdout

    expected = railbase.evaluate(BY_HAND, {"plan": BOTH, "theta": 0.5, "explain": True})
    assert railbase.Evaluation.model_validate_json(printed) == expected


def test_evaluate_speaks_to_people_and_writes_a_report(run, tmp_path):
    printed = run("evaluate", "--plan near=T1,far=T2 --explain --report out.html").stdout

    rows = [line.split() for line in printed.splitlines()]
    assert ["Mean", "cost", "1,752"] in rows
    assert ["pass", "4%", "152.4"] in rows
    assert "1,752" in (tmp_path / "out.html").read_text()


@pytest.mark.parametrize("saved", [BOTH, {"plan": BOTH, "gap": 0}, {"id": "job", "result": {"plan": BOTH}}, {}])
def test_evaluate_reads_a_saved_plan(run, tmp_path, saved):
    (tmp_path / "plan.json").write_text(json.dumps(saved))

    assert json.loads(run("evaluate", "--plan-file plan.json --json").stdout)["plan"] == (BOTH if saved else {})


@pytest.mark.parametrize(
    ("command", "flags", "message"),
    [
        ("evaluate", "", "--plan"),
        ("evaluate", "--plan-file in.json", "holds no plan"),
        ("evaluate", "--plan naer=T1", 'Did you mean "near"'),
        ("evaluate", "--plan near=T1 --draws 2000000", "--draws"),
        ("study", "--thetas 0.1,7", "--thetas"),
    ],
)
def test_bad_input_is_named(run, command, flags, message):
    outcome = run(command, flags)

    assert outcome.exit_code == 2
    assert message in outcome.stderr


def test_study_prints_its_table_or_its_result(run):
    study = railbase.Study.model_validate_json(run("study", "--thetas 0.5 --surges 0,1 --json").stdout)
    rows = [line.split()[:2] for line in run("study", "--thetas 0.5 --surges 0,1").stdout.splitlines()]

    assert [plan.key for plan in study.plans] == ["deterministic", "stochastic", "robust-0.5"]
    for plan in study.plans:
        assert [plan.key, f"{plan.objective:,.0f}"] in rows
