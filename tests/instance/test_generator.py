from statistics import mean

import pytest

from railbase.instance import instance_warnings, parse_instance
from railbase.instance.generator import PARTS, generate
from railbase.instance.routing import is_rerouted
from tests.instance.documents import faults_of
from tests.shared import shared_case


def figures(instance):
    peak = max(map(sum, zip(*(site.demand for site in instance.sites), strict=True)))
    return {
        "demand": mean(rate for site in instance.sites for rate in site.demand),
        "deviation": mean(rate for site in instance.sites for rate in site.deviation),
        "spare capacity": sum(base.capacity for base in instance.bases) / peak,
        "build cost": mean(base.build_cost for base in instance.bases),
        "operating cost": mean(base.operating_cost for base in instance.bases),
        "unit cost": mean(path.unit_cost for path in instance.paths),
        "paths": len(instance.paths),
        "closures": mean(len(scenario.closed_roads + scenario.closed_paths) for scenario in instance.scenarios),
    }


@pytest.mark.parametrize(("family", "files"), [("paper", 3), ("case", 3), ("medium", 2), ("large", 1), ("huge", 1)])
def test_families_are_like_the_reference_cases(family, files):
    references = [parse_instance(shared_case(f"{family}-{number + 1}")) for number in range(files)]
    generated = [generate(family, seed) for seed in range(2 if family == "huge" else 6)]
    for table in ("stages", "hubs", "bases", "sites", "scenarios"):
        assert len(getattr(generated[0], table)) == len(getattr(references[0], table))
    ours, theirs = ([figures(instance) for instance in some] for some in (generated, references))
    for name in ours[0]:
        within = 0.4 if name == "closures" else 0.2  # a reference file has only a few scenarios to count them in
        assert mean(one[name] for one in ours) == pytest.approx(mean(one[name] for one in theirs), rel=within), name


def test_the_seed_alone_decides_the_network():
    listed, many, roads = generate("case", 5), generate("case", 5, scenarios=400), generate("case-roads", 5)
    assert listed == generate("case", 5)
    assert listed.paths == many.paths == roads.paths != generate("case", 6).paths
    assert [len(one.scenarios) for one in (listed, many, roads)] == [6, 400, 0]


@pytest.mark.parametrize("family", ["tiny", "paper"])
@pytest.mark.parametrize("count", [0, 1, 2, 30])
def test_any_count_of_scenarios_adds_up(family, count):
    instance = generate(family, 1, scenarios=count)
    assert len(instance.scenarios) == count
    assert "probabilities_rescaled" not in [warning.code for warning in instance_warnings(instance)]


def test_paper_has_the_scenarios_of_its_section():
    scenarios = generate("paper", 9).scenarios
    assert [len(scenario.closed_paths) for scenario in scenarios] == [0, 7, 7, 6, 4, 10, 10, 6]
    assert [scenario.probability for scenario in scenarios] == [0.92, 0.01, 0.01, 0.01, 0.01, 0.02, 0.01, 0.01]


def test_unknown_family():
    assert faults_of(generate, "meduim", 1)[0].suggestion == "medium"


def test_a_grid_has_the_roads_asked_for_and_joins_every_place():
    instance = generate("case-grid", 1, roads=600)
    assert 600 <= len(instance.roads) < 630 and len(instance.sites) == 20
    assert is_rerouted(instance) and instance_warnings(instance) == []


@pytest.mark.parametrize("family", ["tiny-roads", "tiny-grid"])
def test_parts_share_out_the_same_demand_and_do_not_depend_on_each_other(family):
    plain, full = generate(family, 2), generate(family, 2, parts=PARTS, materials=7)
    assert len(full.materials) == 7 and instance_warnings(full) == []
    assert [sum(rates) for rates in zip(*full.sites[0].demand.values(), strict=True)] == pytest.approx(
        plain.sites[0].demand, abs=0.01
    )
    assert full.sites == generate(family, 2, parts=["materials"], materials=7).sites
    assert all(base.storage and len(base.sizes) == 2 for base in full.bases)
