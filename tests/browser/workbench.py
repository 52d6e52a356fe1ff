"""The workbench as a planner works it, with the API beside it to check the figures against."""

import re

import pytest
from playwright.sync_api import expect


def numbers(locator):
    """The figures in an element's text, in order. A percentage stays as it is written."""
    text = locator.inner_text().replace("−", "-").replace(",", "")
    return [float(figure) for figure in re.findall(r"-?\d+(?:\.\d+)?", text)]


def rounded(value, scale=0):
    """Equal to any figure that `value` may be shown as: whole where it or its `scale` is 1,000 or more."""
    return pytest.approx(value, abs=0.5) if max(abs(value), scale) >= 1000 else pytest.approx(value, rel=5e-4, abs=1e-9)


def percentage(share):
    """Equal to a fill rate as it is shown."""
    return pytest.approx(100 * share, abs=0.01)


class Workbench:
    def __init__(self, page, url, api):
        self.page, self.url, self.api = page, url, api

    def open(self, job=None, tab=""):
        self.page.goto(f"{self.url}/#/runs/{job['id']}/{tab}" if job else f"{self.url}/")

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def follow(self, name):
        self.page.get_by_role("link", name=name, exact=True).click()

    def find(self, name):
        """Chooses a place or a road by keyboard."""
        finder = self.page.get_by_label("Find a base, road or site")
        finder.fill(name)
        finder.press("Enter")

    def upload(self, files, part="file"):
        chosen = [{"name": name, "mimeType": "text/plain", "buffer": content} for name, content in files.items()]
        self.page.locator(f"input[name={part}]").set_input_files(chosen)

    def download(self, name):
        with self.page.expect_download() as started:
            self.press(name)
        return started.value

    def new_tab(self, name):
        with self.page.context.expect_page() as opened:
            self.press(name)
        return opened.value

    def figure(self, name):
        return self.page.locator(f"[data-figure={name}] dd b")

    def rows(self, table):
        rows = self.page.locator(f"[data-table={table}] tbody tr")
        expect(rows.first).to_be_visible()
        return rows

    def cell(self, row, column):
        """Of the editable table, both counted from 0."""
        return self.page.locator(".tabulator-row").nth(row).locator(".tabulator-cell").nth(column)

    def type_into(self, row, column, text):
        self.cell(row, column).dblclick()
        self.cell(row, column).locator("input").fill(text)
        self.page.keyboard.press("Enter")

    def paste_into(self, row, column, text):
        self.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.cell(row, column).click()
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("Control+V")

    def job(self):
        """The job that the address names first."""
        return self.api.job(re.search(r"job_\w+", self.page.url)[0])

    def solved(self):
        """The run that is shown, once it has ended, with its cost checked against the API's."""
        expect(self.figure("cost")).to_be_visible()
        job = self.job()
        assert numbers(self.figure("cost")) == [rounded(job["result"]["objective"])]
        return job

    def compared(self):
        """The newer run and the comparison that is shown, with its figures checked against the API's."""
        expect(self.figure("change")).to_be_visible()
        new, old = re.findall(r"job_\w+", self.page.url)
        comparison = self.api.ok("GET", f"/jobs/{new}/comparison", params={"with": old})
        totals = [comparison["before"]["objective"], comparison["after"]["objective"]]
        if all(change["field"] != "from_stage" for change in comparison["options"]):
            totals.append(comparison["cost_change"])
            expect(self.page.locator("[data-table=decisions] .badge")).to_have_count(len(comparison["decisions"]))
        assert numbers(self.rows("costs").last) == [rounded(total, totals[1]) for total in totals]
        assert numbers(self.figure("fill")) == [percentage(comparison["after"]["fill_rate"])]
        changes = [change["message"] for change in comparison["inputs"] + comparison["options"]]
        expect(self.page.locator("[data-part=changes] li")).to_have_text(changes)
        return self.api.job(new), comparison

    def instance(self, job):
        return self.api.ok("GET", f"/instances/{job['instance_id']}")["instance"]
