"""The search index, beside the one that the theme's own parser makes."""

import re
from types import SimpleNamespace

import pytest
from material.plugins.search.plugin import SearchIndex

from calc.render.site.search import entries_of

SECTIONS = """<p class="lead">σ<sub>B</sub> &lt; 5&nbsp;MPa &amp; <a href="x">linked</a></p><!--heavy 0-->
<h2 id="loads">Loads <i>and</i> service</h2><ol class="points"><li>Один <code>a-b</code></li></ol>
<style>p { color: red }</style><script>if (a < b) c()</script>
<h3 class="small" id="more">More</h3><pre>x<sup>2</sup></pre>"""


def letters(text):
    return re.sub(r"</?\w+>|\s", "", text).replace("²", "2")


@pytest.mark.parametrize("html", [f'<h1 id="top">Liner</h1>{SECTIONS}', SECTIONS, "<p>Only text</p>"])
def test_entries_have_the_places_and_the_words_that_the_theme_finds(html):
    theirs = SearchIndex()
    theirs.add_entry_from_context(SimpleNamespace(url="a.html", title="Title", content=html, meta={}, toc=[]))
    for entry, expected in zip(entries_of("a.html", "Title", html), theirs.entries, strict=True):
        assert {key: letters(text) for key, text in entry.items()} == {key: letters(expected[key]) for key in expected}


def test_a_row_is_one_paragraph_with_its_words_apart():
    first = (
        '<td>Pipe<span class="identity">Wall</span></td><td><p>σ<sub>θ</sub> = 2·10<sup>−3</sup></p></td><td>FAIL</td>'
    )
    (entry,) = entries_of("a.html", "", f"<table><tr>{first}</tr><tr><td>Liner</td><td>PASS</td></tr></table>")
    assert entry["text"] == "<p>Pipe Wall σθ = 2·10⁻³ FAIL</p> <p>Liner PASS</p>"


def test_text_stays_text_and_only_plain_tags_remain():
    html = '<p onclick="x()">&lt;img src=x&gt; &#60;p&#62; <img src="y"> 1 < 2 <b'
    assert entries_of("a.html", "", html)[0]["text"] == "<p>&lt;img src=x&gt; &lt;p&gt; 1 &lt; 2 &lt;b</p>"
