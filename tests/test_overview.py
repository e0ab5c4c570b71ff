"""The site's overview of checks."""

import math
import re
from functools import cache

import pytest
from review_support import raised
from support import PROJECT, run, write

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


@cache
def overview_site(base):
    files = {f"components/{name}.yaml": SHEET.format(*part) for name, part in PARTS.items()}
    folder = write(base / "overview", files | {"project.yaml": PROJECT + "waivers: {rod.hair: Tested}"})
    raised(folder, "rod", "Why?", "--check", "ten")
    only = [word for name in PARTS if name != "spare" for word in ("--only", name)]
    assert run("build", folder, "--no-pdf", *only).status == 1
    return folder / "build" / "site"


@pytest.fixture
def site(tmp_path_factory):
    return overview_site(tmp_path_factory.getbasetemp())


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
