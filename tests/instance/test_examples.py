from itertools import combinations

import pytest

import railbase
from railbase.instance import example, full_example, instance_warnings, parse_instance
from railbase.instance.examples import TINY_EXAMPLE, template
from railbase.instance.history import with_history


def test_the_example_has_the_size_and_the_bases_of_the_papers_case():
    instance = example()
    assert [len(part) for part in (instance.sites, instance.stages, instance.roads, instance.paths)] == [20, 5, 20, 189]
    assert [base.capacity for base in instance.bases] == [2.5, 0.8, 2.5, 1, 1.1, 2.5, 1.6, 1.6, 1.6, 1.5, 1.5]
    assert [base.build_cost for base in instance.bases] == [572, 870, 850, 617, 604, 605, 599, 575, 550, 525, 500]
    assert [base.operating_cost for base in instance.bases] == [17, 17, 15, 12, 10, 10, 8, 6, 5, 3, 2]
    assert "generated" in instance.name


@pytest.mark.slow
def test_each_model_builds_more_than_the_one_before_over_several_stages():
    plans = [railbase.solve(example(), {"model": model}).plan for model in ("deterministic", "stochastic", "robust")]
    assert all(len(bolder) < len(safer) for bolder, safer in combinations(plans, 2))
    assert all(len(set(plan.values())) > 1 for plan in plans)


@pytest.mark.parametrize("instance", [example(), TINY_EXAMPLE, template(), template("zh", roads=True)])
def test_no_bundled_instance_has_a_warning(instance):
    assert instance_warnings(parse_instance(instance)) == []


@pytest.mark.parametrize("language", ["en", "zh"])
def test_the_full_example_and_template_use_every_part(language):
    for instance in (full_example(language), parse_instance(template(language, full=True))):
        assert instance_warnings(instance) == [] and instance.name.isascii() == (language == "en")
        assert instance.materials and instance.discount and instance.closures and with_history(instance).conditions
        assert all(any(getattr(base, part) for base in instance.bases) for part in ("sizes", "can_close", "storage"))


@pytest.mark.slow
def test_the_full_examples_plan_grows_closes_and_holds_stock():
    result = railbase.solve(full_example())
    assert result.growth and result.closing and result.stock


def test_the_chinese_example_differs_in_its_names_alone():
    english, chinese = example(), example("zh")
    assert not any(
        one.name.isascii() or "to" in one.name
        for one in (*chinese.hubs, *chinese.bases, *chinese.sites, *chinese.roads)
    )
    assert chinese.paths == english.paths
