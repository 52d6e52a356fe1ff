import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from benchmarks.solver import dense, records
from benchmarks.solver.__main__ import main
from benchmarks.solver.checks import contradictions
from benchmarks.solver.records import Heading, Measurement, Record, TableRow
from benchmarks.solver.sources import Sources, with_probability
from benchmarks.solver.suites import SUITES
from benchmarks.solver.tables import tables
from railbase.instance.examples import TINY_EXAMPLE
from railbase.result import TracePoint


def bench(*arguments):
    command = [sys.executable, "-m", "benchmarks.solver", *arguments]
    return subprocess.check_output(command, cwd=Path(__file__).parents[2], text=True)


def solved(cost, seconds=1.0, **fields):
    return Measurement(**{"termination": "optimal", "time_limit": 60} | fields, objective=cost, seconds=seconds)


@pytest.fixture
def published(tmp_path):
    """Two warehouses of capacity 10 are needed for a demand of 12: 100 + 150 + 8 + 4."""
    (tmp_path / "two.txt").write_text("2 2\ncapacity 100\ncapacity 150\n8 8 80\n4 40 4\n")
    (tmp_path / "optima.csv").write_text("name,file,capacity,optimum,published_seconds\ntwo,two.txt,10,262,0.25\n")
    return tmp_path


@pytest.mark.slow
def test_the_benchmark_runs_every_method_on_a_folder(tmp_path):
    (tmp_path / "mine.json").write_text(json.dumps(TINY_EXAMPLE))
    printed = bench(tmp_path, "--out", tmp_path / "out")
    for baseline in ("textbook_ccg", "benders", "HiGHS"):
        assert f"Against {baseline}: geometric mean" in printed
    runs = [run for row in records.read(tmp_path / "out/runs.jsonl") for run in row.runs.values()]
    assert [run.termination for run in runs] == ["optimal"] * 6
    assert (tmp_path / "out/bounds.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_two_invocations_make_one_table_of_a_published_set(published):
    common = (published, "--suite", "hard", "--out", published / "out")
    assert "HiGHS" not in bench(*common, "--cut-off", "0")

    assert "| optimal | 0.00% | yes, 60 s | 0.25 |" in bench(*common, "--only", "/highs", "--append")
    (row,) = records.read(published / "out/runs.jsonl")
    assert [run.objective for run in row.runs.values()] == pytest.approx([262, 262])


@pytest.mark.parametrize("suite", SUITES)
def test_every_suite_has_solves_without_a_folder(suite):
    experiments = pickle.loads(pickle.dumps(list(SUITES[suite](Sources()))))

    assert {experiment.heading.suite for experiment in experiments} == {suite}
    assert len({experiment.address for experiment in experiments}) == len(experiments)


def test_solves_are_picked_and_capped(published):
    arguments = [str(published), "--suite", "hard", "--seed", "3", "--only", "two|200 x 200", "--list"]
    listed = CliRunner().invoke(main, [*arguments, "--time-limit", "9", "--cut-off", "4"]).output

    assert listed.splitlines() == [
        "hard, capacitated/two/ccg\t9 s",
        "hard, capacitated/two/highs_strong\t4 s",
        "hard, uncapacitated/200 x 200, seed 3/ccg\t9 s",
        "hard, uncapacitated/200 x 200, seed 3/highs_strong\t4 s",
    ]


def test_generated_instances_depend_on_the_seed_alone():
    instance = dense.capacitated(1, 6, 9, ratio=3)

    assert instance == dense.capacitated(1, 6, 9, ratio=3) != dense.capacitated(2, 6, 9, ratio=3)
    assert len(instance.paths) == 54
    assert {base.capacity for base in dense.uncapacitated(1, 5).bases} == {None}
    assert with_probability(lambda: dense.unreliable(1, 4, 0.05), 0.2) == dense.unreliable(1, 4, 0.2)


def test_a_solve_that_is_run_again_replaces_its_record(tmp_path):
    heading = Heading(suite="orlib", name="one")
    for label, seconds in (("ccg", 9), ("highs", 8), ("highs_linked", 6), ("ccg", 2)):
        records.append(tmp_path / "runs", Record(heading=heading, label=label, run=solved(5, seconds)))

    assert "Against HiGHS: geometric mean 3.0x of 1" in "\n".join(tables(records.read(tmp_path / "runs")))


def test_a_late_solve_shows_its_early_plan_and_its_broken_limit():
    trace = [
        TracePoint(iteration=1, seconds=at, upper_bound=cost, gap=0.1) for at, cost in ((1, 150), (4, 103), (6, 101))
    ]
    run = solved(101, 66, termination="time_limit", gap=0.02, trace=trace)
    row = TableRow(heading=Heading(suite="hard", name="one", optimum=100), runs={"ccg": run})

    assert list(tables([row]))[-1] == "| one | 66.00 | 2.00% | 3.00% | NO, 60 s |  |"


@pytest.mark.parametrize(
    ("suite", "optimum", "other", "wrong"),
    [
        ("hard", 100, solved(100.01), False),
        ("hard", None, solved(100.1), True),
        ("hard", 99, solved(100), True),
        ("hard", None, solved(120, termination="time_limit", lower_bound=90, upper_bound=120), False),
        ("hard", None, solved(120, termination="time_limit", lower_bound=101, upper_bound=120), True),
        ("threads", None, solved(100, digest="another"), True),
    ],
)
def test_contradictions_are_found(suite, optimum, other, wrong):
    row = TableRow(heading=Heading(suite=suite, name="one", optimum=optimum), runs={"ccg": solved(100), "other": other})

    assert bool(list(contradictions([row]))) == wrong
