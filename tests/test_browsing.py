"""The trace and the overview in Chromium. A browser and each page that it loads are costly, so these share them."""

import pytest
from test_overview import HOSTILE, overview_site
from test_site import browser, offline_page  # noqa: F401
from test_trace import traced_site

# ruff: noqa: F811

PHONE = {"width": 360, "height": 640}
WORST_FIRST = ["stop", "spare", "reversed", "hair", "nearer", "fair", "nine", "ten", "huge", "unloaded", "sum"]
SHOWN = """rows => rows.filter(row => row.checkVisibility())
    .map(row => row.dataset.reserve ? row.querySelector('.check a').textContent : row.dataset.id)"""
OPEN_AT = """([query, html, script]) => {
    const built = new DOMParser().parseFromString(html, "text/html").querySelector(".overview");
    document.querySelector(".overview").replaceWith(built);
    history.replaceState(null, "", `?${query}`);
    (0, eval)(script);
}"""
"""Starts the overview anew at another address, without loading the theme again."""


@pytest.fixture
def traced(tmp_path_factory):
    return traced_site(tmp_path_factory.getbasetemp())


@pytest.fixture
def listed(tmp_path_factory):
    return overview_site(tmp_path_factory.getbasetemp())


@pytest.fixture(scope="module")
def page(browser):
    errors = []
    with offline_page(browser) as page:
        page.on("pageerror", lambda error: errors.append(error.message))
        yield page
    assert errors == []


@pytest.fixture(scope="module")
def plain(browser):
    with offline_page(browser, java_script_enabled=False, viewport=PHONE) as page:
        yield page


def shown(page):
    return page.eval_on_selector_all(".checks tbody tr", SHOWN)


def charted(page):
    return [int(count or 0) for count in page.locator(".spread li b").all_text_contents()]


def test_without_javascript_every_component_stands_there_with_the_worst_first(listed, plain):
    plain.goto((listed / "overview.html").as_uri())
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


def test_filters_and_sorting_work_by_keyboard_and_stay_in_the_address(listed, page):
    page.goto((listed / "overview.html").as_uri())
    page.focus("[name=from]")
    page.keyboard.type("1,5")
    page.keyboard.press("Tab")
    page.keyboard.type("10.5")
    page.press("th[data-sort=reserve] button", "Enter")
    for is_reloaded in (False, True):
        if is_reloaded:
            page.reload()
        assert shown(page) == ["ten", "nine", "fair"] and sum(charted(page)) == 3
        assert page.inner_text(".count") == "Rows shown: 3 of 11." and page.inner_text(".hiding").endswith(": 5.")
    page.press(".filters [type=reset]", "Enter")
    assert shown(page) == WORST_FIRST[::-1] and not page.is_visible(".hiding") and page.url.endswith("?sort=-reserve")


def test_each_filter_keeps_its_rows(listed, page):
    page.goto((listed / "overview.html").as_uri())
    sources = [(listed / name).read_text(encoding="utf-8") for name in ("overview.html", "styles/site.js")]
    for query, rows in {
        "below=1": WORST_FIRST[:5],
        "result=failing&sort=result": ["stop", "reversed", "nearer", "hair"],
        "points=pending&text=DOUBT+mpa": ["fair", "huge"],
        "mode=nine&signing=never": ["nine"],
        "findings=pending": ["ten"],
        "signing=signed": [],
        "from=much&result=unknown&sort=constructor": WORST_FIRST,
    }.items():
        page.evaluate(OPEN_AT, [query, *sources])
        assert shown(page) == rows, query
    assert page.is_visible(".misread")


def test_without_scripts_a_subscript_leads_on_and_has_a_title(traced, plain):
    plain.goto((traced / "components/rod.html").as_uri())
    assert plain.get_attribute("#sigma_r math a >> nth=1", "title").split() == ["Rod", "force", "1000", "N"]
    plain.click("#sigma_r math a >> nth=1 >> mtext")
    assert plain.url.endswith("/loads.html#F")


def test_a_margin_is_traced_by_keyboard_and_into_another_component(traced, page):
    def dimmed():
        return set(page.evaluate("[...document.querySelectorAll('.dimmed, .dimmed > td')].map(each => each.id)"))

    page.goto((traced / "components/rod.html").as_uri())
    page.focus("#A math a")
    page.keyboard.press("Tab")
    assert page.inner_text("#symbol-popup").split()[:6] == ["Stress", "in", "the", "rod", "17.24", "MPa"]
    page.keyboard.press("ArrowRight")
    assert "Rod force" in page.inner_text("#symbol-popup")
    page.keyboard.press("Escape")
    assert page.is_hidden("#symbol-popup")
    page.press("#check--strength [data-traces]", "Enter")
    assert "Strength of the rod" in page.wait_for_selector(".trace-bar").inner_text()
    assert page.url.endswith("rod.html?trace=rod.peak#peak")
    assert {"aside", "t", "F1", "check--other"} <= dimmed()
    assert not dimmed() & {"peak", "sigma_r", "A", "size", "F_r", "check--strength"}
    page.click("#sigma_r math a >> nth=1")
    page.wait_for_url("**/loads.html?trace=rod.peak#F")
    assert "Rod, Strength of the rod" in page.wait_for_selector(".trace-bar").inner_text()
    assert dimmed() - {""} == {"idle", "top"}
    page.click(".trace-bar button")
    page.wait_for_selector(".trace-bar", state="hidden")
    assert not dimmed() and "trace=" not in page.url
    page.evaluate("navigator.clipboard.writeText = async text => { window.copied = text }; 0")
    page.click("#top .copy")
    assert page.evaluate("copied") == (traced / "components/loads.html").as_uri() + "#top"


def test_on_a_phone_the_first_tap_stays_and_the_second_leads_on(traced, browser):
    with offline_page(browser, viewport=PHONE, has_touch=True, is_mobile=True) as tab:
        tab.goto((traced / "components/part.html").as_uri())
        symbol = tab.locator("#static_margin a[href='#hardening']")
        symbol.tap()
        box = tab.locator("#symbol-popup").bounding_box()
        assert "#" not in tab.url and tab.evaluate("document.documentElement.scrollWidth") == 360
        assert 0 <= box["x"] <= 360 - box["width"] and 0 <= box["y"] <= 640 - box["height"]
        symbol.tap()
        tab.wait_for_url("**#hardening")
        assert not tab.is_visible(".md-header__button[for=__search]")
        verdict = tab.locator("#table-of-checks .verdict").first.bounding_box()
        assert 0 <= verdict["x"] <= 360 - verdict["width"]
        tab.locator("#static_margin .trace").dispatch_event("click")
        tab.wait_for_selector(".step.dimmed")
        assert tab.locator("figure.drawn").count() and not tab.locator("figure.dimmed").count()
