"""Every name that release de3372e documented or listed in an `__all__` still imports from where it was."""

import importlib
import inspect

import pytest

NAMES = {
    "railbase": "EvaluateOptions Evaluation Explanation Instance InvalidInput RailbaseError Result SolveOptions Study "
    "StudyOptions evaluate example explain load_instance solve study",
    "railbase.client": "ApiError Client ClientError EvaluationJob InvalidRequest JobFailed SolveJob StudyJob "
    "Unreachable WaitTimeout",
    "railbase.instance": "Instance example instance_warnings load_instance parse_instance read_instance",
    "railbase.instance.revision": "Revision revise",
    "railbase.milp": "Program Settings Solution solve warm_up",
    "railbase.parsing": "MAX_DEPTH Suggester inspect parse quote read_json refuse",
    "railbase.planning": "Outcome Problem optimise warm_up",
    "railbase.planning.flows": "Flows flows",
    "railbase.scenarios": "choose_scenarios needs_choice",
}
# The arguments of the documented functions. Those before the star may be given by position.
ARGUMENTS = {
    "railbase.solve": "instance options * on_progress on_checkpoint stop start",
    "railbase.evaluate": "instance options * on_progress stop",
    "railbase.study": "instance options * workers on_progress stop",
    "railbase.explain": "instance options result * stop",
    "railbase.example": "",
    "railbase.load_instance": "path limits",
    "railbase.instance.parse_instance": "data limits at",
    "railbase.instance.read_instance": "body limits max_depth",
    "railbase.instance.instance_warnings": "instance",
    "railbase.instance.revision.revise": "instance changes limits at",
    "railbase.planning.flows.flows": "instance options result * stage scenario demand",
    "railbase.client.Client": "url key * timeout retries transport",
}


@pytest.mark.parametrize(("module", "name"), [(module, name) for module in NAMES for name in NAMES[module].split()])
def test_a_released_name_imports(module, name):
    assert not inspect.ismodule(getattr(importlib.import_module(module), name))


@pytest.mark.parametrize("name", ARGUMENTS)
def test_a_released_function_takes_its_arguments(name):
    module, _, function = name.rpartition(".")
    signature = inspect.signature(getattr(importlib.import_module(module), function))
    by_position, by_name = map(str.split, ARGUMENTS[name].partition("*")[::2])

    assert list(signature.parameters)[: len(by_position)] == by_position
    signature.bind(*by_position, **dict.fromkeys(by_name))
