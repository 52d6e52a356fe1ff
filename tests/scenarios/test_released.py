"""A seed gives the scenarios that it gave in release de3372e, from which all these figures come."""

import platform
import zlib

import pytest

import railbase
from railbase.instance import example
from railbase.instance.generator import generate
from tests.scenarios.test_choice import choose
from tests.shared import shared_case

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="other processors round sums differently"),
]


def fingerprint(instance):
    scenarios, _ = choose(instance)
    closures = repr([(scenario.closed_roads, scenario.closed_paths) for scenario in scenarios])
    return pytest.approx(sum(scenario.probability**2 for scenario in scenarios), abs=1e-11), zlib.crc32(
        closures.encode()
    )


def test_the_example_keeps_its_cost():
    assert railbase.solve(example()).objective == pytest.approx(18973.72, abs=0.01)


def test_a_generated_corridor_keeps_its_scenarios():
    assert fingerprint(generate("case-roads", 5)) == (0.028741205382, 2264744389)


def test_a_corridor_with_tied_flows_keeps_its_scenarios():
    assert fingerprint(shared_case("case-1-roads")) == (0.032474297376, 180597647)
