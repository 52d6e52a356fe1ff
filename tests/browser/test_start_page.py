import json

from playwright.sync_api import expect

from railbase.formats.writing import write_instance
from railbase.instance import load_instance, parse_instance
from railbase.instance.examples import template
from tests.harness.jobs import submit_endless
from tests.reports.cases import AWKWARD, named, valley


def upload(page, name, content):
    page.locator("#file").set_input_files({"name": name, "mimeType": "application/octet-stream", "buffer": content})


def downloaded(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    return load_instance(download.value.path())


def open_report(page):
    with page.context.expect_page() as tab:
        page.get_by_role("link", name="Open report").click()
    return tab.value


def test_from_a_workbook_to_its_report(page, service):
    page.goto(service.url)
    upload(page, "valley.xlsx", write_instance(parse_instance(valley()), "xlsx"))
    expect(page.locator("#checked")).to_contain_text("stages 2, bases 3, sites 1, paths 3")
    page.locator("#theta").fill("1")
    page.get_by_role("button", name="Solve").click()

    expect(page.locator("#upper")).to_have_text("11,940")
    expect(page.locator("#plan tr")).to_have_text(["T1N", "T2S"])
    expect(page.locator("#jobs .current")).to_contain_text("Valley")
    assert downloaded(page, "Download workbook") == parse_instance(valley())

    report = open_report(page)
    expect(report.locator("body")).to_contain_text("It costs 11,940 CNY")
    first, second = (report.locator(f"#places [data-stage='{stage}']") for stage in (0, 1))
    expect(first).to_be_hidden()
    report.locator("label[for=stage-0]").click()
    expect(first).to_be_visible()
    expect(second).to_be_hidden()


def test_a_faulty_file_is_told_and_the_template_mends_it(page, service, complaints):
    page.goto(service.url)
    upload(page, "valley.json", json.dumps(valley(shortage_penalty=-1, stagse=[])).encode())

    expect(page.locator("#checked code")).to_have_count(2)
    expect(page.locator("#checked")).to_contain_text('Did you mean "stages"?')
    assert "422" in complaints.pop()
    assert downloaded(page, "with paths") == template()


def test_a_running_solve_shows_its_bounds_and_a_cancel_keeps_its_plan(page, service, api):
    id = submit_endless(api)
    page.goto(service.url)
    page.locator(f"#jobs a[href='#{id}']").click()
    expect(page.locator("#gap")).to_contain_text("%")
    page.get_by_role("button", name="Cancel").click()

    expect(page.get_by_role("link", name="Open report")).to_be_visible()
    job = api.job(id)
    assert job["status"] == "cancelled"
    assert sorted(page.locator("#plan .chip").all_inner_texts()) == sorted(job["result"]["plan"])


def test_the_example_in_chinese(page, service):
    page.goto(service.url)
    page.get_by_role("button", name="中文").click()
    page.get_by_text("确定性模型").first.click()
    page.get_by_role("button", name="求解").click()

    with page.context.expect_page() as tab:
        page.get_by_role("link", name="打开报告").click()
    expect(tab.value.locator("html")).to_have_attribute("lang", "zh-Hans")


def test_with_a_key_and_names_that_look_like_markup(page, deployment):
    key = deployment.key()
    deployment.serve()
    page.goto(deployment.url)
    page.get_by_role("button", name="Solve").click()
    expect(page.locator("#problem")).to_contain_text("Enter your API key")
    page.locator("#key").fill(key)
    page.get_by_role("button", name="Use key").click()
    upload(page, "names.json", json.dumps(named(AWKWARD)).encode())
    page.get_by_role("button", name="Solve").click()

    report = open_report(page)
    for shown in (report, page):
        expect(shown.locator("body")).to_contain_text("</title></svg><img src=x>")
        expect(shown.locator("img")).to_have_count(0)
