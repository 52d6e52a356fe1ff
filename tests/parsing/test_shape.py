import numpy as np
import pytest

from railbase.instance.schema import Site
from railbase.options import SolveOptions
from railbase.parsing import Suggester, parse, read_json
from railbase.parsing.faults import MAX_FAULTS
from tests.instance.documents import codes, faults_of


@pytest.mark.parametrize(
    ("demand", "pointer", "message"),
    [
        ("many", "/demand", 'Must be a number or a list, not the text "many".'),
        (True, "/demand", "Must be a number or a list, not true."),
        (-1, "/demand", "Must be at least 0, not -1."),
        ([1, -2], "/demand/1", "Must be at least 0, not -2."),
        ([1, None], "/demand/1", "Must be a number, not null."),
    ],
)
def test_a_union_gives_one_fault_for_the_form_chosen(demand, pointer, message):
    [fault] = faults_of(parse, Site, {"id": "K", "demand": demand})
    assert (fault.pointer, fault.message) == (pointer, message)


def test_suggests_keys_and_choices_under_the_given_pointer():
    faults = faults_of(parse, SolveOptions, {"modle": 1, "solver": "SCIP", "scenarios": {"sead": 1}, "a/b": 0}, "/o")
    assert {fault.pointer: fault.suggestion for fault in faults} == {
        "/o/modle": "model",
        "/o/solver": "scip",
        "/o/scenarios/sead": "seed",
        "/o/a~1b": None,
    }


def test_a_repeated_key_survives_copying_and_is_listed_with_the_rest():
    data = {**read_json(b'{"gap": 0.1, "gap": 0.2, "time_limit": 0}')}
    assert codes(faults_of(parse, SolveOptions, data)) == [("/gap", "repeated_key"), ("/time_limit", "out_of_range")]


@pytest.mark.parametrize("number", ["NaN", "-Infinity", "1e999", "9" * 350, "9" * 100_000], ids=lambda text: text[:9])
def test_a_number_that_is_not_finite_is_one_fault(number):
    data = read_json(b'{"id": "K", "demand": %s}' % number.encode())
    assert codes(faults_of(parse, Site, data)) == [("/demand", "not_finite")]


def test_null_is_absent():
    assert parse(SolveOptions, dict.fromkeys(SolveOptions.model_fields)) == SolveOptions()


def test_takes_numpy_values():
    assert parse(Site, {"id": np.int64(7), "demand": np.array([1, 2])}) == Site(id="7", demand=[1, 2])


def test_the_list_of_faults_is_capped():
    faults = faults_of(parse, Site, {"id": "K", "demand": [-1] * 5000})
    assert len(faults) == MAX_FAULTS + 1
    assert faults[-1].code == "too_many_faults"


def test_suggestions_stop_when_their_allowance_is_spent():
    suggester, known = Suggester(), [f"path {number}" for number in range(10_000)]
    found = [suggester.closest("path", f"PATH {number}", known) for number in range(10)]
    assert found[0] == "path 0"
    assert found[-1] is None
