"""Documents for the tests of reading and checking, and ways to look at their faults."""

import copy

import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from railbase.errors import InvalidInput
from railbase.instance.examples import TINY_EXAMPLE


def seeded(examples):
    return settings(
        max_examples=examples, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
    )


def tiny(**changes):
    return copy.deepcopy(TINY_EXAMPLE) | changes


def faults_of(function, *args, **kwargs):
    with pytest.raises(InvalidInput) as refused:
        function(*args, **kwargs)
    return refused.value.faults


def codes(faults):
    return sorted((fault.pointer, fault.code) for fault in faults)


def put(document, pointer, value):
    *steps, last = (int(step) if step.isdigit() else step for step in pointer.split("/")[1:])
    parent = document
    for step in steps:
        parent = parent[step]
    parent[last] = value
    return document


def pointers(value, at=""):
    children = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, child in children:
        yield f"{at}/{key}"
        yield from pointers(child, f"{at}/{key}")


json_values = st.recursive(
    st.none()
    | st.booleans()
    | st.floats()
    | st.sampled_from([0, 1, -1, 10**400, "", "B1", "T1", "T2", "pass", "\0", "\ud800", "a/b~"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["id", "T1", "B1", "\0", "7"]), inner),
    max_leaves=4,
)
