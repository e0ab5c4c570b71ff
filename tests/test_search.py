"""The search index, beside the one that the theme's own parser makes."""

import re
from types import SimpleNamespace

import pytest
from material.plugins.search.plugin import SearchIndex

from calc.render.site.search import entries_of

SECTIONS = """<p class="lead">σ<sub>B</sub> &lt; 5&nbsp;MPa &amp; <a href="x">linked</a></p><!--heavy 0-->
<h2 id="loads">Loads <i>and</i> service</h2><ol class="points"><li>Один <code>a-b</code></li></ol>
<style>p { color: red }</style><script>if (a < b) c()</script>
<h3 class="small" id="more">More</h3><h3>No id</h3><pre>x<sup>2</sup></pre>"""


def without_spaces(entries):
    return [{key: re.sub(r"\s", "", text) for key, text in entry.items()} for entry in entries]


@pytest.mark.parametrize("html", [f'<h1 id="top">Liner</h1>{SECTIONS}', SECTIONS, "<p>Only text</p>"])
def test_entries_are_those_of_the_theme(html):
    theirs = SearchIndex()
    theirs.add_entry_from_context(SimpleNamespace(url="a.html", title="Title", content=html, meta={}, toc=[]))
    ours = without_spaces(entries_of("a.html", "Title", html))
    for entry, expected in zip(ours, without_spaces(theirs.entries), strict=True):
        assert entry["location"] == expected["location"]
        assert entry["text"].replace("Noid", "") == expected["text"]  # it adds such a heading to the title
        assert entry["title"] == expected["title"].removesuffix("Noid")


def test_the_words_of_neighbouring_cells_stay_apart():
    html = '<table><tr><td>Burst</td><td>Fatigue<span class="identity">Damage</span></td></tr></table>'
    assert entries_of("a.html", "", html)[0]["text"] == "Burst Fatigue Damage"


def test_text_stays_text_and_only_plain_tags_remain():
    html = '<p onclick="x()">&lt;img src=x&gt; &#60;p&#62; <img src="y"> 1 < 2 <b'
    assert entries_of("a.html", "", html)[0]["text"] == "<p>&lt;img src=x&gt; &lt;p&gt; 1 &lt; 2 &lt;b"
