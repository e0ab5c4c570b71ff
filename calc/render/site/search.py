"""A page's entries in the search index, in the theme's format.

The theme's own parser is ten times slower, and joins the words of neighbouring cells, which then cannot be found.
"""

import re
from html import escape, unescape

_UNSEEN = re.compile(r"(?is)<!--.*?-->|<(script|style|object)\b.*?</\1>")
_HEADING = re.compile(r'(?s)<h([1-6])\b[^>]*? id="([^"]*)"[^>]*>(.*?)</h\1>')
_KEPT = re.compile(r"(</?(?:p|code|pre|li|ol|ul|sub|sup))(?:\s[^>]*)?>")
"""Results are shown with these elements."""
_APART = re.compile(r'<(?:/?(?:t[dh]|div|br|h\d|d[dt]|\w*caption|summary)\b|span class="identity")[^>]*>')
_TAG = re.compile(r"</?[A-Za-z][^>]*>")


def entries_of(address: str, title: str, html: str) -> list[dict[str, str]]:
    """One for each heading that has an id. The first entry stands for the page, and `title` is for one without."""
    before, *rest = _HEADING.split(_UNSEEN.sub("", html))
    sections = list(zip(rest[1::4], rest[2::4], rest[3::4], strict=True))
    if rest[:1] != ["1"]:
        sections.insert(0, ("", title, ""))
    (_, title, opening), *others = sections
    return [
        {"location": address + anchor, "title": _searched(heading), "text": _searched(body)}
        for anchor, heading, body in [("", title, before + opening), *((f"#{name}", *each) for name, *each in others)]
    ]


def _searched(html: str) -> str:
    pieces = _KEPT.split(_APART.sub(" ", html))
    pieces[::2] = [escape(unescape(_TAG.sub("", text)), quote=False) for text in pieces[::2]]
    pieces[1::2] = [f"{tag}>" for tag in pieces[1::2]]
    return re.sub(r"[ \n]{2,}|\n", " ", "".join(pieces)).strip()
