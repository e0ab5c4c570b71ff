"""What one page says, before the theme puts its frame around it."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from html import escape, unescape

from markupsafe import Markup

Piece = str | Callable[[], str]
"""HTML, or what writes it once the page itself is asked for."""


class Heavy(list[Piece]):
    """Pieces that stay out of a page until the last, and so out of the search index."""

    def put(self, piece: Piece) -> Markup:
        self.append(piece)
        return Markup(f"<!--heavy {len(self) - 1}-->")

    @property
    def written(self) -> list[str]:
        return [piece if isinstance(piece, str) else piece() for piece in self]


def as_text(text: str) -> str:
    """The theme prints titles unescaped."""
    return escape("".join(filter(str.isprintable, " ".join(text.split()))))


@dataclass(frozen=True)
class Page:
    """The theme sees only its headings, so its frame outlasts any change of what stands between them."""

    html: str
    heavy: Heavy | None = None
    title: str = ""
    is_wide: bool = False

    @cached_property
    def _pieces(self) -> list[str]:
        """A body, and then for each heading its level, id and text, and the next body."""
        return re.split(r'(?s)<h([12]) id="([^"]+)">(.*?)</h\1>', self.html)

    @cached_property
    def skeleton(self) -> str:
        """Markdown: the headings, for the page's own contents, and a mark for each body."""
        # Without a title of its own, the theme would unescape the one in the navigation and print it raw.
        blocks = [f"---\ntitle: {json.dumps(as_text(self.title), ensure_ascii=False)}\n---"] * bool(self.title)
        blocks += ["---\nhide: [toc]\n---"] * self.is_wide
        for index in range(0, len(self._pieces), 4):
            if body := self._pieces[index].strip():
                # The theme adds a heading to a page in which it finds no "<h1".
                blocks.append(f'<div class="sheet">\n<!--body {index}{" <h1" * ("<h1" in body)}-->\n</div>')
            if heading := self._pieces[index + 1 : index + 4]:
                text = " ".join(unescape(re.sub("<[^>]*>", "", heading[2])).split())
                inert = re.sub(r"[!-/:-@\[-`{-~]", lambda sign: f"&#{ord(sign[0])};", text)
                blocks.append(f"{'#' * int(heading[0])} {inert} {{#{heading[1]}}}")
        return "\n\n".join(blocks) + "\n"

    def with_bodies(self, frame: str) -> str:
        """`frame` is made from the skeleton."""
        return re.sub(r"<!--body (\d+)(?: <h1)?-->", lambda mark: self._pieces[int(mark[1])].strip(), frame)

    def whole(self, frame: str) -> str:
        html, heavy = self.with_bodies(frame), self.heavy.written if self.heavy else []
        return re.sub(r"<!--heavy (\d+)-->", lambda mark: heavy[int(mark[1])], html) if heavy else html
