"""The figures in each kind of report, against those worked out in cases.py."""

import pytest

import railbase
from railbase.reports.html import html_report
from tests.reports.cases import OPTIONS, PLAN, valley
from tests.reports.pages import Page, report, text, with_class


@pytest.fixture(scope="module")
def solved():
    return Page(report("solve", valley(), OPTIONS))


def test_it_opens_with_the_decision(solved):
    assert [section.get("id") for section in solved.root.iter("section")] == [
        *("decision", "brief", "split", "main-risks"),
        *("map", "timeline", "costs", "base-use", "risks", "delay", "what-was-read", "bounds"),
    ]
    action, cost, sureness = map(text, solved.part("decision"))
    assert action == "Build 2 bases: North in T1; South in T2."
    assert cost.startswith("It costs 11,940 CNY over all stages, on average over road closures, at the worst demand")
    assert sureness.startswith("Proven optimal Over all the ways roads can fail, no plan is")


def test_key_figures(solved):
    expected = {"Total cost": "11,940", "Bases to build": "2", "Demand met": "95.7%"}  # 30 of 700 are short
    assert solved.tiles().items() >= expected.items()


def test_the_timeline_says_what_each_base_is_worth(solved):
    assert solved.rows("timeline") == {
        "North N": ["Opens", "", "1,000", "+25,260", "+8,450"],
        "South S": ["", "Opens", "3,000", "+7,960", "-"],
    }
    assert "If lost, not replaced" in solved.text("timeline")
    assert solved.text("timeline").endswith("Not built: Far.")


def test_the_summary_has_the_bases_the_costs_and_the_main_risks(solved):
    assert solved.rows("brief") == {"North": ["T1", "50", "1,000"], "South": ["T2", "40", "3,000"]}
    assert solved.text("split").endswith("Build 33.5% Operating 10.1% Transport 31.3% Shortage 25.1%")
    assert list(map(text, solved.part("main-risks").iter("li")))[:2] == [
        "Tunnel has most to lose: its chance of a shortage is 10% in T2.",
        "Make “pass” safe first: if it never closed, that would save 2,940 CNY.",
    ]


def test_it_says_what_was_read(solved):
    read = solved.rows("what-was-read")
    assert "demand 40, deviation 20, against a capacity of 130" in read["Stage T2"][0]
    assert read["Closures in this run"] == ["the failure probabilities"]


def test_costs_by_stage(solved):
    assert solved.rows("costs") == {
        "T1": ["1,000", "100", "450", "1,000", "2,550"],
        "T2": ["3,000", "1,100", "3,290", "2,000", "9,390"],
        "Total": ["4,000", "1,200", "3,740", "3,000", "11,940"],
        "Share": ["33.5%", "10.1%", "31.3%", "25.1%", ""],
    }


def test_base_use(solved):
    use = solved.rows("base-use")
    assert use["North N"] == ["50", "18%", "90%", "27.0"]
    assert use["South S"] in (["40", "", share, "92.0"] for share in ("32%", "33%"))  # 13 of 40
    peaks = [bar.get("style") for bar in with_class(solved.part("base-use"), "peak")]
    assert peaks == ["width:20.0%", "width:100.0%", "width:100.0%"]


def test_sites_and_roads_at_risk(solved):
    assert solved.rows("risks") == {"Tunnel K": ["10%", "T2", "3,000"], "pass": ["10%", "2,940"]}


def test_the_bounds_are_charted(solved):
    assert solved.part("bounds").find(".//svg").get("aria-label") == "Bounds by iteration (CNY)"
    assert solved.rows("bounds")["Upper bound this plan costs no more"] == ["11,940"]


def test_a_missing_trace_is_not_taken_for_a_solve_that_never_ran():
    page = Page(html_report(valley(), OPTIONS, railbase.solve(valley(), OPTIONS)))
    assert "The bounds of each iteration were not kept." in page.text("bounds")


def test_a_later_start_shows_only_its_stages_and_no_sunk_cost():
    page = Page(report("solve", valley(), OPTIONS | {"from_stage": "T2", "built": ["N"]}))
    assert page.text("decision").startswith("Build South in T2. 1 standing base stays open. It costs 9,390 CNY from T2")
    assert {base: row[:2] for base, row in page.rows("timeline").items()} == {
        "North N": ["standing", "-"],
        "South S": ["Opens", "3,000"],
    }
    assert page.tiles()["Bases to build"] == "1"


def test_in_chinese_the_figures_are_the_same(solved):
    page = Page(report("solve", valley(), OPTIONS, "zh"))
    assert page.root.get("lang") == "zh-Hans"
    assert page.text("decision").startswith("建设 2 个基地：T1 阶段建 North； T2 阶段建 South。")
    assert list(page.rows("costs").values()) == list(solved.rows("costs").values())


def test_an_evaluation():
    page = Page(report("evaluate", valley(), {"plan": PLAN, "surge": 1, "explain": True}))
    assert page.text("decision").startswith("This plan builds 2 bases: North in T1; South in T2. It costs 11,940 CNY")
    assert "Priced, not optimised" in page.text("decision")
    assert page.tiles() == {
        "Mean cost": "11,940",
        "Bad case": "38,400",
        "Demand met": "95.7%",
        "Chance of a shortage": "10%",
    }
    assert page.rows("costs")["Standard deviation"] == ["8,820"]  # 0.3 x (38,400 - 9,000)
    assert page.rows("fill")["Tunnel K"] == ["90%", "96.7%"]
    assert page.rows("risks")["pass"] == ["10%", "2,940"]


def test_a_study_has_the_papers_table_and_figures():
    page = Page(report("study", valley(), {"thetas": [1], "surges": [0, 1]}))
    # At forecast demand North alone costs 1,200 and 2,500 of transport, or 50,000 of shortage with the pass closed.
    assert page.rows("plans") == {
        "Deterministic": ["North 1 open", "1 open", "1", "3,700"],
        "Stochastic": ["North 1 open", "1 open", "1", "8,450"],
        "Robust θ = 1 recommended": ["North 1 open", "South 2 open", "2", "11,940"],
    }
    # The robust plan costs 8,770 at forecast demand, and North alone 1,200 + 0.9 x 13,000 + 0.1 x 70,000
    # = 19,900 at the full surge.
    assert page.rows("regret")["Stochastic"] == ["0%", "66.7%"]
    assert page.rows("regret")["Robust θ = 1 recommended"] == ["3.8%", "0%"]
    assert page.text("decision").startswith(
        "Plan for 100% of the sites running over at once (θ = 1). "
        "Build 2 bases: North in T1; South in T2. It costs 8,770"
    )
    assert [text(caption[0]) for caption in page.part("figures").iter("figcaption")] == [
        f"as Figure {number} of the paper" for number in (2, 3, 4, 5)
    ]


def test_a_study_of_one_surge_speaks_of_one():
    page = Page(report("study", valley(), {"thetas": [1], "surges": [0.5]}))
    assert "If demand rises by 50% of its deviation, its mean cost is within 0% of" in page.text("decision")


def scaled(factor):
    instance = valley(shortage_penalty=100 * factor)
    for entry in (*instance["bases"], *instance["paths"]):
        entry |= {key: entry[key] * factor for key in ("build_cost", "operating_cost", "unit_cost") if key in entry}
    return instance


@pytest.mark.slow
@pytest.mark.parametrize(
    ("instance", "opening"),
    [
        (valley(sites=[{"id": "K", "demand": 0}]), "Build no new base. It costs 0 CNY"),
        (valley(paths=[]), "Build no new base. It costs 70,000 CNY"),
        (valley(bases=[base | {"capacity": None} for base in valley()["bases"]]), "Build 2 bases"),
        (scaled(1e-9), "South in T2. It costs 0.00001194 CNY"),
        (scaled(1e5), "South in T2. It costs 1,194,000,000 CNY"),
    ],
    ids=["no demand", "no paths", "unlimited", "tiny costs", "huge costs"],
)
def test_odd_instances_have_all_three_reports(instance, opening):
    assert opening in Page(report("solve", instance, OPTIONS)).text("decision")
    for kind, options in [("evaluate", {"plan": {}}), ("study", {"thetas": [1], "surges": [1]})]:
        words = text(Page(report(kind, instance, options)).root.find("body")).split()
        assert not {"nan", "nan%", "inf", "inf%", "None"} & set(words)
