"""From files to a finished run."""

import io
import json
import zipfile

from playwright.sync_api import expect

from railbase.formats.writing import write_instance
from railbase.instance import load_instance, parse_instance
from railbase.instance.examples import template
from railbase.instance.generator import generate
from tests.browser.workbench import numbers, rounded
from tests.harness.jobs import submit_endless
from tests.reports.cases import valley


def test_from_a_workbook_to_its_report(bench, page, api):
    bench.open()
    bench.upload({"valley.xlsx": write_instance(parse_instance(valley()), "xlsx")})
    expect(page.locator("[data-part=read]")).to_contain_text("What was read: Valley")
    page.reload()
    lines = api.ok("GET", f"/instances/{page.url.rpartition('/')[2]}")["summary"]["lines"]
    expect(page.locator("[data-part=read] dd")).to_have_text([line["value"] for line in lines])
    page.get_by_label("How many sites may run over at once").fill("100")
    bench.press("Find the best plan")

    expect(bench.figure("cost")).to_have_text("11,940")
    expect(bench.rows("timeline").locator("th")).to_have_text(["North", "South"])
    expect(bench.rows("timeline").locator("td")).to_contain_text(["Build", "used", "", "Build"])
    expect(page.locator("h1")).to_have_text("Valley")
    page.get_by_text("More", exact=True).click()
    assert load_instance(bench.download("Download the workbook").path()) == parse_instance(valley())

    report = bench.new_tab("Full report")
    expect(report.locator("body")).to_contain_text("It costs 11,940 CNY")
    first, second = (report.locator(f"#places [data-stage='{stage}']") for stage in (0, 1))
    expect(first).to_be_hidden()
    report.locator("label[for=stage-0]").click()
    expect(first).to_be_visible()
    expect(second).to_be_hidden()


def test_several_csv_files_at_once(bench):
    with zipfile.ZipFile(io.BytesIO(write_instance(parse_instance(valley()), "zip"))) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    bench.open()
    bench.upload(files)
    expect(bench.page.locator("[data-part=read]")).to_contain_text("What was read: Valley")
    bench.press("Find the best plan")

    assert parse_instance(bench.instance(bench.solved())) == parse_instance(valley())


def test_a_faulty_file_is_told_and_the_example_never_stands_in_for_it(bench, page, complaints):
    bench.open()
    bench.upload({"valley.json": json.dumps(valley(shortage_penalty=-1, stagse=[])).encode()})

    expect(page.locator("[data-part=upload] code")).to_have_count(2)
    expect(page.locator("[data-part=upload]")).to_contain_text('Did you mean "stages"?')
    assert "422" in complaints.pop()
    page.reload()
    bench.press("Find the best plan")
    expect(page.get_by_role("alert")).to_contain_text("Choose files")
    assert load_instance(bench.download("with paths").path()) == template()


def test_the_map_template_with_its_map(bench):
    bench.open()
    workbook, roads = bench.download("for a road map"), bench.download("its map")
    others = [bench.download(name) for name in ("with paths", "with a road network", "with materials and stock")]
    assert len({file.suggested_filename for file in (workbook, roads, *others)}) == 5

    bench.upload({file.suggested_filename: file.path().read_bytes() for file in (workbook, roads)})
    bench.page.wait_for_url("**/instances/ins_*")
    bench.page.get_by_text("Nothing going wrong", exact=True).click()
    bench.press("Find the best plan")
    assert bench.solved()["result"]["rerouted"]


def test_a_running_solve_shows_its_bounds_and_stopping_keeps_its_plan(bench, page, api):
    id = submit_endless(api)
    bench.open()
    page.locator(f"a[href$='{id}']").click()
    expect(bench.figure("bounds-gap")).to_contain_text("%")
    bench.press("Stop and keep the best plan")

    job = bench.solved()
    assert job["status"] == "cancelled"
    expect(page.get_by_role("button", name="Full report")).to_be_visible()
    assert sorted(bench.rows("timeline").locator("th").all_inner_texts()) == sorted(job["result"]["plan"])
    bench.follow("Proof")
    assert numbers(bench.figure("upper")) == [rounded(job["result"]["upper_bound"])]


def test_a_run_that_ran_out_of_time_says_so(bench, page, api):
    job = api.solve(generate("paper", 1).document(), algorithm="benders", gap=0.0, time_limit=1)
    bench.open()
    expect(bench.rows("runs").first).to_contain_text("Not proven: time ran out")

    page.goto(f"{bench.url}/#{job['id']}")
    expect(bench.figure("proof")).to_have_text("Not proven: time ran out")


def test_a_study_names_its_recommendation(bench, api):
    study = api.solve(valley(), "/studies", thetas=[1], surges=[0, 1], draws=100)
    bench.open(study)

    for row, plan in zip(bench.rows("study").all(), study["result"]["plans"], strict=True):
        assert numbers(row.locator(".number").first) == [rounded(plan["disruption"]["mean_cost"])]
        assert row.locator("mark").count() == (plan["key"] == study["result"]["recommendation"]["key"])


def test_the_example_in_chinese(bench, page):
    bench.open()
    bench.press("中文")
    page.get_by_text("确定性模型").click()
    bench.press("求最优方案")

    assert not any(name.isascii() for name in bench.rows("timeline").locator("th").all_inner_texts())
    expect(bench.new_tab("完整报告").locator("html")).to_have_attribute("lang", "zh-Hans")
