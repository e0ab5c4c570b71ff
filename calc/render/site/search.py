"""A page's entries in the search index, in the theme's format.

The theme shows only those stretches between two tags that hold a hit, one after the other. Its own parser keeps the
tags of indices and not those of rows, so one component's name could come to stand before another's PASS. Here the only
tags are paragraphs, and each row of a table is one.
"""

import re
from html import escape, unescape

_UNSEEN = re.compile(r"(?is)<!--.*?-->|<(script|style|object)\b.*?</\1>")
_HEADING = re.compile(r'(?s)<h([1-6])\b[^>]*? id="([^"]*)"[^>]*>(.*?)</h\1>')
_BLOCK = r"</?(?:p|li|div|pre|h\d|d[dt]|\w*caption|summary)\b[^>]*>"
_BETWEEN_PARAGRAPHS = re.compile(rf"(?s)(<tr\b.*?</tr>)|{_BLOCK}")
_BETWEEN_WORDS = re.compile(rf'{_BLOCK}|<(?:t[dh]\b|br\b|span class="identity")[^>]*>')
_POWER = re.compile(r"<sup>([^<]*)</sup>")
_RAISED = str.maketrans("0123456789−.,()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻˙˙⁽⁾")
_TAG = re.compile(r"</?[A-Za-z][^>]*>")


def entries_of(address: str, title: str, html: str) -> list[dict[str, str]]:
    """One for each heading that has an id. The first entry stands for the page, and `title` is for one without."""
    before, *rest = _HEADING.split(_UNSEEN.sub("", html))
    sections = list(zip(rest[1::4], rest[2::4], rest[3::4], strict=True))
    if rest[:1] != ["1"]:
        sections.insert(0, ("", title, ""))
    (_, title, opening), *others = sections
    return [
        {"location": address + anchor, "title": _plain(heading), "text": _paragraphs(body)}
        for anchor, heading, body in [("", title, before + opening), *((f"#{name}", *each) for name, *each in others)]
    ]


def _paragraphs(html: str) -> str:
    texts = map(_plain, filter(None, _BETWEEN_PARAGRAPHS.split(html)))
    return " ".join(f"<p>{text}</p>" for text in texts if text)


def _plain(html: str) -> str:
    html = _POWER.sub(lambda power: power[1].translate(_RAISED), _BETWEEN_WORDS.sub(" ", html))
    return re.sub(r"[ \n]+", " ", escape(unescape(_TAG.sub("", html)), quote=False)).strip()
