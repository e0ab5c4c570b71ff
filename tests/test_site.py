import re
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import sync_playwright
from support import PROJECT, make_project, run, write

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
LEAN = ["--disable-gpu", "--disable-software-rasterizer"]


@pytest.fixture(scope="module")
def browser(tool):
    path = tool("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET + LEAN)


@contextmanager
def offline_page(browser, **options):
    """Any request that would leave the machine is stopped, and fails the test."""
    outside, context = [], browser.new_context(**options)

    def stop(route):
        outside.append(route.request.url)
        route.abort()

    context.route(re.compile(r"^(?!file:|data:|http://127\.0\.0\.1:)"), stop)
    yield context.new_page()
    context.close()
    assert outside == []


@pytest.fixture
def page(browser):
    with offline_page(browser) as page:
        yield page


@pytest.fixture
def serve():
    class Handler(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    servers = []

    def start(folder):
        servers.append(ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)))
        threading.Thread(target=servers[-1].serve_forever, daemon=True).start()
        return f"http://127.0.0.1:{servers[-1].server_port}"

    yield start
    for server in servers:
        server.shutdown()


def test_from_a_file_formulas_show_and_symbols_lead_to_their_steps(examples_built, page):
    page.goto((examples_built / "site" / "reusable-engine" / "index.html").as_uri())
    assert page.get_attribute("text=Report (PDF)", "href") == "report.pdf"
    page.click("table >> text=Chamber liner at the throat")
    fraction = page.locator("#static_margin mfrac").first
    above, below = (fraction.locator("> *").nth(index).bounding_box() for index in (0, 1))
    assert above["y"] + above["height"] <= below["y"]
    assert page.evaluate("""document.fonts.load('1em "STIX Two Math"').then(found => found.length)""") == 1
    page.click("#static_margin a[href='#hardening']")
    assert page.url.endswith("#hardening")


def test_every_link_within_a_page_has_its_target(examples_built):
    pages = list((examples_built / "site").glob("*/components/*.html"))
    assert pages
    for path in pages:
        html = path.read_text()
        assert set(re.findall(r'href="#([^"]+)"', html)) <= set(re.findall(r'id="([^"]+)"', html)), path


def test_search_finds_a_word_and_the_theme_switches(examples_built, page, serve):
    page.goto(serve(examples_built / "site") + "/index.html")
    page.click("label[title='Switch to the dark theme']")
    assert page.get_attribute("body", "data-md-color-scheme") == "slate"
    page.click("input[name=query]")
    page.keyboard.type("ratchet", delay=30)
    assert "atchet" in page.wait_for_selector("[href*='barrel-liner.html?h=ratchet#']").inner_text()


def test_a_search_result_shows_a_component_with_its_own_verdict(tmp_path, page, serve):
    sheet = (
        "kind: custom\ntitle: {}\ninputs: {{F_a: {} kN, R: 60 kN}}\nsteps: {{K_s: R/F_a}}\nchecks: {{c: K_s >= 1}}\n"
    )
    parts = {
        "a": sheet.format("Feed (cold)pipe", 70),
        "b": sheet.format("Liner", 20),
        "c": sheet.format("Pipe rod", 33),
    }
    project = write(tmp_path, {"project.yaml": PROJECT} | {f"components/{name}.yaml": parts[name] for name in parts})
    assert run("build", project, "--no-pdf").status == 1
    page.goto(f"{serve(project / 'build/site')}/index.html?q=pipe")
    (result := page.locator('.md-search-result__link[href*="#margins"]')).wait_for(state="attached")
    rows = re.findall(r"(Feed|Liner|Pipe).*?=\s(\d\.\d+).*?(PASS|FAIL)", result.text_content())
    assert rows == [("Feed", "0.8571", "FAIL"), ("Pipe", "1.818", "PASS")]


def test_a_folder_that_is_not_ours_is_never_replaced(tmp_path):
    write(make_project(tmp_path), {"build/site/thesis.txt": "mine"})
    assert run("build", tmp_path, "--no-pdf").status == 2
    assert (tmp_path / "build/site/thesis.txt").read_text() == "mine"


def test_a_rebuild_drops_our_old_pages_and_keeps_other_files(tmp_path):
    run("build", make_project(tmp_path), "--no-pdf")
    write(tmp_path, {"build/site/CNAME": "mine"})
    (tmp_path / "components/part.yaml").rename(tmp_path / "components/wall.yaml")
    run("build", tmp_path, "--no-pdf")
    assert [path.name for path in (tmp_path / "build/site/components").iterdir()] == ["wall.html"]
    assert (tmp_path / "build/site/CNAME").read_text() == "mine"
