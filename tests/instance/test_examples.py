from itertools import combinations

import pytest

import railbase
from railbase.instance import example, instance_warnings, parse_instance
from railbase.instance.examples import TINY_EXAMPLE, template


def test_the_example_has_the_size_and_the_bases_of_the_papers_case():
    instance = example()
    assert [len(part) for part in (instance.sites, instance.stages, instance.roads, instance.paths)] == [20, 5, 20, 189]
    assert [base.capacity for base in instance.bases] == [2.5, 0.8, 2.5, 1, 1.1, 2.5, 1.6, 1.6, 1.6, 1.5, 1.5]
    assert [base.build_cost for base in instance.bases] == [572, 870, 850, 617, 604, 605, 599, 575, 550, 525, 500]
    assert [base.operating_cost for base in instance.bases] == [17, 17, 15, 12, 10, 10, 8, 6, 5, 3, 2]
    assert "generated" in instance.name


def test_each_model_builds_more_than_the_one_before_over_several_stages():
    plans = [railbase.solve(example(), {"model": model}).plan for model in ("deterministic", "stochastic", "robust")]
    assert all(len(bolder) < len(safer) for bolder, safer in combinations(plans, 2))
    assert all(len(set(plan.values())) > 1 for plan in plans)


@pytest.mark.parametrize("instance", [example(), TINY_EXAMPLE, template(), template("zh", roads=True)])
def test_no_bundled_instance_has_a_warning(instance):
    assert instance_warnings(parse_instance(instance)) == []
