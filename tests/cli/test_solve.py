import json
import os
import pty
import signal
import subprocess
import sys
from contextlib import suppress

import pytest
from openpyxl import load_workbook

from railbase.instance import load_instance
from railbase.instance.generator import generate
from railbase.result import Result
from tests.harness import eventually
from tests.harness.deployment import RAILBASE
from tests.reports.cases import AWKWARD, PLAN, named, valley


@pytest.mark.slow
def test_the_plan_is_printed_and_both_files_are_written(run, where, tmp_path):
    printed = run(f"solve valley.json --theta 1 --report plan.html --workbook plan.xlsx {where}").stdout

    assert "It costs 11,940 CNY" in printed
    assert ["Total", "4,000", "1,200", "3,740", "3,000", "11,940"] in [line.split() for line in printed.splitlines()]
    assert "It costs 11,940 CNY" in (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert "road risk" in load_workbook(tmp_path / "plan.xlsx").sheetnames
    assert load_instance(tmp_path / "plan.xlsx") == load_instance(tmp_path / "valley.json")


def test_json_is_the_result_alone(run, where):
    result = Result.model_validate_json(run(f"solve - --theta 1 --json {where}", input=json.dumps(valley())).stdout)

    assert (result.termination, result.plan, result.objective) == ("optimal", PLAN, pytest.approx(11_940))


@pytest.mark.parametrize(
    ("flags", "plan"),
    [
        ("--model deterministic", {"N": "T1"}),
        ("--theta 1 --exclude N,X", {"S": "T1"}),
        ("--theta 1 --open X=T2 --exclude S", {"N": "T1", "X": "T2"}),
        ("--theta 0,1 --from-stage T2 --built X", {"N": "T2", "S": "T2", "X": "T2"}),
    ],
)
def test_flags_reach_the_solve(run, flags, plan):
    assert json.loads(run(f"solve valley.json --json {flags}").stdout)["plan"] == plan


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("nothing.json", "nothing.json"),
        ("valley.json --theta 2", "--theta"),
        ("valley.json --open N", "BASE=STAGE"),
        ("valley.json --open N=T1 --exclude N", "--exclude"),
        ("valley.json --workbook valley.json", "overwrite FILE"),
        ("valley.json --report no/such.html", "no folder"),
    ],
)
def test_bad_input_is_named(run, line, message):
    assert message in run(f"solve {line}", status=2).stderr


@pytest.mark.slow
def test_the_files_are_written_though_nobody_reads_the_plan(run, tmp_path):
    with subprocess.Popen(
        [RAILBASE, "solve", "valley.json", "--workbook", "plan.xlsx"], stdout=subprocess.PIPE
    ) as gone:
        gone.stdout.close()

    assert load_instance(tmp_path / "plan.xlsx") == load_instance(tmp_path / "valley.json")


def test_names_cannot_steer_the_terminal(run):
    printed = run("solve -", input=json.dumps(named(AWKWARD)), color=True).stdout

    assert "[red]" in printed and "\x1b[2J" not in printed and "\u202e" not in printed


@pytest.mark.slow
def test_a_terminal_shows_live_bounds_and_ctrl_c_keeps_the_best_plan(tmp_path):
    (tmp_path / "hard.json").write_text(json.dumps(generate("case", 1).document()))
    screen, terminal = pty.openpty()
    os.set_blocking(screen, False)
    command = [RAILBASE, "solve", tmp_path / "hard.json", "--algorithm", "benders", "--gap", "0", "--json"]
    environment, shown = os.environ | {"TERM": "xterm", "COLUMNS": "120"}, bytearray()

    def has_a_gap():
        with suppress(BlockingIOError):
            shown.extend(os.read(screen, 100_000))
        return b"%" in shown

    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, env=environment) as process:
        try:
            eventually(has_a_gap)
        finally:
            process.send_signal(signal.SIGINT)
        result = Result.model_validate_json(process.stdout.read())
    os.close(screen)
    os.close(terminal)

    assert b"lower" in shown and b"upper" in shown
    assert (process.returncode, result.termination) == (130, "cancelled")
    assert result.lower_bound < result.upper_bound


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "railbase_cli", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)

    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "solve" in done.stdout and "click" in imported
    assert not imported & {"numpy", "pydantic", "sqlalchemy", "fastapi", "celery", "httpx", "rich"}
