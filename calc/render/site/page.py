"""One page, on its way through mkdocs."""

import json
import re
from html import escape, unescape
from pathlib import Path

from markupsafe import Markup


class Heavy(list[str]):
    """Pieces that stay out of a page until mkdocs has built it, and so out of the search index."""

    def put(self, html: str) -> Markup:
        self.append(html)
        return Markup(f"<!--heavy {len(self) - 1}-->")


def as_text(text: str) -> str:
    """The theme prints titles unescaped."""
    return escape("".join(filter(str.isprintable, " ".join(text.split()))))


def write_page(path: Path, html: str, title: str = "", is_wide: bool = False) -> None:
    """Headings become Markdown, for the page's own contents; all else stays HTML, which Markdown leaves alone."""
    # Without a title of its own, the theme would unescape the one in the navigation and print it raw.
    blocks = [f"---\ntitle: {json.dumps(as_text(title), ensure_ascii=False)}\n---"] if title else []
    blocks += ["---\nhide: [toc]\n---"] * is_wide
    pieces = re.split(r'(?s)<h([12]) id="([^"]+)">(.*?)</h\1>', html)
    for index in range(0, len(pieces), 4):
        if body := pieces[index].strip():
            blocks.append(f'<div class="sheet">\n{body}\n</div>')
        if heading := pieces[index + 1 : index + 4]:
            text = " ".join(unescape(re.sub("<[^>]*>", "", heading[2])).split())
            inert = re.sub(r"[!-/:-@\[-`{-~]", lambda sign: f"&#{ord(sign[0])};", text)
            blocks.append(f"{'#' * int(heading[0])} {inert} {{#{heading[1]}}}")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n\n".join(blocks) + "\n", encoding="utf-8")


def put_back(page: Path, pieces: list[str]) -> None:
    html = re.sub(r"<!--heavy (\d+)-->", lambda match: pieces[int(match[1])], page.read_text(encoding="utf-8"))
    page.write_text(html, encoding="utf-8")
