"""The workbench as an operator hosts it: with keys, under a prefix, with a tile server, and for a tablet."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from tests.browser.workbench import Workbench
from tests.reports.cases import AWKWARD, located, named

MARKUP = "</title></svg><img src=x>"


@pytest.fixture
def tile_server():
    """Its address, and the paths that it has been asked for."""
    asked = []

    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(200)
            self.send_header("Content-Type", "image/svg+xml")
            self.end_headers()
            self.wfile.write(b'<svg xmlns="http://www.w3.org/2000/svg"/>')

    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}", asked
        server.shutdown()


def test_with_a_key_a_prefix_tiles_and_names_that_look_like_markup(page, deployment, tile_server, complaints):
    tiles, asked_tiles = tile_server
    key = deployment.key()
    deployment.serve(root_path="/planning", tile_url=tiles + "/{z}/{x}/{y}.svg", tile_attribution=MARKUP)
    bench = Workbench(page, f"{deployment.url}/planning", deployment.client(key))
    asked = []
    page.context.on("request", lambda request: asked.append(request.url))

    def assert_text_stays_text(shown):
        expect(shown.locator("body")).to_contain_text(MARKUP)
        expect(shown.locator("img[src=x]")).to_have_count(0)

    bench.open()
    expect(page.locator("h1")).to_have_text("Enter your API key")
    page.get_by_label("API key").fill("rbk_wrong")
    bench.press("Use key")
    expect(page.locator("form.narrow")).to_contain_text("unknown or revoked")
    page.get_by_label("API key").fill(key)
    bench.press("Use key")
    bench.upload({"names.json": json.dumps(named(AWKWARD, located())).encode()})
    assert_text_stays_text(page)
    bench.press("Find the best plan")
    bench.solved()

    assert_text_stays_text(bench.new_tab("Full report"))
    expect(page.locator(".leaflet-tile-loaded").first).to_be_attached()
    expect(page.locator(".leaflet-control-attribution")).to_have_text(MARKUP)
    assert_text_stays_text(page)
    bench.press("Change demand")
    bench.compared()
    assert_text_stays_text(page)
    bench.follow("Open this run")
    bench.follow("Edit the data")
    bench.press("Demand")
    expect(page.locator(".tabulator-header")).to_contain_text(MARKUP)
    expect(bench.cell(0, 1)).to_contain_text(MARKUP)
    assert_text_stays_text(page)

    assert asked_tiles
    assert [url for url in asked if not url.startswith((f"{bench.url}/", tiles, "data:"))] == []
    complaints[:] = [complaint for complaint in complaints if "401" not in complaint]


def test_the_content_policy_allows_no_inline_code_and_no_other_host(api):
    policy = api.get("/").headers["Content-Security-Policy"]

    sources = {source for directive in policy.split(";") for source in directive.split()[1:]}
    assert sources == {"'none'", "'self'", "data:"}
    assert "default-src 'none'" in policy


def test_no_view_is_wider_than_a_tablet(bench, page, base_case):
    page.set_viewport_size({"width": 768, "height": 1024})
    run = f"runs/{base_case['id']}"
    views = {"": "[data-table=runs]", run: ".pin", f"{run}/data": ".tabulator-row", f"{run}/proof": ".chart"}
    for address, shown in views.items():
        page.goto(f"{bench.url}/#/{address}")
        expect(page.locator(shown).first).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= 768, address
