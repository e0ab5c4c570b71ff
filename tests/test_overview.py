"""The site's overview of checks."""

import math
import re

import pytest
from review_support import raised
from support import PROJECT, run, write
from test_site import browser, page  # noqa: F401

from calc.project.snapshot import on_its_side
from calc.render.language import Words
from calc.render.site.reserves import printed_reserve

SHEET = "kind: custom\ntitle: {}\ninputs: {{F: 10 kN, A: 100 mm^2}}\nsteps:\n  stress: F/A\n{}\n"
HOSTILE = "Tie </td><script>alert(1)</script>"
PARTS = {
    "rod": ("Rod", "checks: {nine: stress <= 900 MPa, ten: stress <= 1000 MPa, hair: stress <= 99.9999 MPa}"),
    "tie": (HOSTILE, "  pull: -stress\nchecks: {reversed: pull >= 50 MPa, nearer: stress <= 99.99999 MPa}"),
    "doubt": ("Doubt", "checks: {huge: stress <= 1e7 MPa, fair: stress <= 150 MPa}"),
    "idle": ("Idle", "  rest: 0*stress\nchecks: {unloaded: rest <= 100 MPa}"),
    "stop": ("Stop", "  root: sqrt(-F/F)\nchecks: {never: root <= 1}"),
    "sum": ("Sum", ""),
    "spare": ("Spare", "checks: {any: stress <= 200 MPa}"),
}
WORST_FIRST = ["stop", "spare", "reversed", "hair", "nearer", "fair", "nine", "ten", "huge", "unloaded", "sum"]
SHOWN = """rows => rows.filter(row => row.checkVisibility())
    .map(row => row.dataset.reserve ? row.querySelector('.check a').textContent : row.dataset.id)"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    files = {f"components/{name}.yaml": SHEET.format(*part) for name, part in PARTS.items()}
    folder = write(
        tmp_path_factory.mktemp("overview"), files | {"project.yaml": PROJECT + "waivers: {rod.hair: Tested}"}
    )
    raised(folder, "rod", "Why?", "--check", "ten")
    only = [word for name in PARTS if name != "spare" for word in ("--only", name)]
    assert run("build", folder, "--no-pdf", *only).status == 1
    return folder / "build" / "site"


def shown(page):  # noqa: F811
    return page.eval_on_selector_all(".checks tbody tr", SHOWN)


def charted(page):  # noqa: F811
    return [int(count or 0) for count in page.locator(".spread li b").all_text_contents()]


def test_without_javascript_every_component_stands_there_with_the_worst_first(site, browser):  # noqa: F811
    with browser.new_context(java_script_enabled=False, viewport={"width": 360, "height": 700}) as context:
        (plain := context.new_page()).goto((site / "overview.html").as_uri())
        assert shown(plain) == WORST_FIRST and not plain.is_visible(".filters") and not plain.is_visible("th button")
        reserves = ["−2.000", "0.999999", "0.9999999", "1.500", "9.000", "10", "100000", "∞"]
        assert plain.locator(".reserve b").all_text_contents() == reserves
        assert charted(plain) == [1, 0, 0, 2, 0, 0, 0, 1, 0, 0, 1, 2, 1]
        assert HOSTILE in plain.locator(".part").all_text_contents()
        assert plain.text_content("[data-result=waived] .result").split() == ["FAIL", "waived"]
        green, doubted = (
            plain.eval_on_selector(f"[data-id={name}] .verdict.pass", "badge => getComputedStyle(badge).color")
            for name in ("rod", "doubt")
        )
        assert green != doubted
        assert plain.evaluate("document.documentElement.scrollWidth") <= 360


def test_filters_and_sorting_work_by_keyboard_and_stay_in_the_address(site, page):  # noqa: F811
    page.goto((site / "overview.html").as_uri())
    page.focus("[name=from]")
    page.keyboard.type("1,5")
    page.keyboard.press("Tab")
    page.keyboard.type("10.5")
    page.press("th[data-sort=reserve] button", "Enter")
    for _ in range(2):
        assert shown(page) == ["ten", "nine", "fair"] and sum(charted(page)) == 3
        assert page.inner_text(".count") == "Rows shown: 3 of 11." and page.inner_text(".hiding").endswith(": 5.")
        page.reload()
    page.press(".filters [type=reset]", "Enter")
    assert shown(page) == WORST_FIRST[::-1] and not page.is_visible(".hiding") and page.url.endswith("?sort=-reserve")


def test_each_filter_keeps_its_rows(site, page):  # noqa: F811
    for query, rows in {
        "below=1": WORST_FIRST[:5],
        "result=failing&sort=result": ["stop", "reversed", "nearer", "hair"],
        "points=pending&text=DOUBT+mpa": ["fair", "huge"],
        "mode=nine&signing=never": ["nine"],
        "findings=pending": ["ten"],
        "signing=signed": [],
        "from=much&result=unknown&sort=constructor": WORST_FIRST,
    }.items():
        page.goto(f"{(site / 'overview.html').as_uri()}?{query}")
        assert shown(page) == rows, query
    assert page.is_visible(".misread")


def test_each_row_leads_to_its_line_and_the_table_is_not_searched(site):
    html = (site / "overview.html").read_text()
    links = re.findall(r'href="(components/(\w+)\.html)\?trace=\2\.(\w+)#\3"', html)
    assert len(links) == 8 and all(f'id="{step}"' in (site / path).read_text() for path, _, step in links)
    assert 'href="overview.html">All checks' in (site / "index.html").read_text()
    assert "0.9999999" not in (site / "search/search_index.json").read_text()
    assert "No release yet" in (site / "components/rod.html").read_text()
    assert "There is no release yet" in (site / "history.html").read_text()


def test_the_site_carries_nothing_that_only_a_public_host_needs(site):
    names = {path.name for path in site.rglob("*")}
    assert "favicon.png" in names and not {"404.html", "sitemap.xml", "lunr.de.min.js", "tinyseg.js"} & names
    assert not [name for name in names if name.endswith(".map")]


@pytest.mark.parametrize(
    ("reserve", "passed", "text"),
    [(0.99996, False, "0,99996"), (1.0, False, "&lt;&nbsp;1"), (1 - 1e-15, True, "1,000"), (math.nan, False, "−∞")],
)
def test_a_reserve_is_printed_on_its_own_side_of_the_limit(reserve, passed, text):
    assert printed_reserve(on_its_side(reserve, passed), Words("si", "ru")) == text
