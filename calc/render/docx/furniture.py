"""What the Word form adds to the templates' text: its notice, its contents, and its running head and foot."""

import re

from calc.project.calculated import Project
from calc.render.docx.styles import Styles
from calc.render.docx.wordml import (
    FIELD_END,
    NEW_PAGE,
    TAB,
    Element,
    field,
    field_start,
    for_word_only,
    link,
    paragraph,
    right_tab,
    run,
)
from calc.render.language import Words
from calc.sheet.message import Message, say
from calc.sheet.wording import VERDICTS


class Furniture:
    """No template has a part in these, so a project's own cannot take the notice away."""

    def __init__(self, project: Project, styles: Styles, width: float) -> None:
        self._project, self._settings, self._styles, self._width = project, project.settings, styles, width
        self._words = Words(project.settings.units, project.settings.language)

    def notice(self) -> str:
        text = say(
            "This is not the signed document. It is an editable copy: nothing in it is recalculated, and only the "
            "released PDF is signed and can be verified."
        )
        return paragraph(self._styles["NotSigned"], run(self._words(text)))

    def contents(self, headings: list[Element], bookmarks: dict[str, str]) -> str:
        """LibreOffice fills in no pages within a TOC field, so only Word sees the field around the entries."""
        start, end, entries = for_word_only(field_start('TOC \\o "1-2" \\h \\z')), for_word_only(FIELD_END), []
        for index, heading in enumerate(headings):
            target, title = bookmarks[heading.get("id")], " ".join(heading.text_content().split())
            entry = link(target, run(title) + TAB + field(f"PAGEREF {target} \\h"))
            entry = start * (not index) + entry + end * (heading is headings[-1])
            style = self._styles[f"Toc{heading.tag[1]}"]
            entries.append(paragraph(style, entry, properties=right_tab(self._width)))
        title = run(self._words(say("Contents")))
        return paragraph(self._styles["TocHeading"], title, properties=NEW_PAGE) + "".join(entries)

    def header(self) -> str:
        title = " ".join(self._settings.title.split())
        return paragraph(self._styles["Header"], run(title if len(title) <= 110 else f"{title[:109]}…"))

    def footer(self, true_verdict: str | None) -> str:
        """`true_verdict` is the bookmark of that section, if there is one."""
        settings, words = self._settings, self._words
        identity = [
            settings.number,
            settings.revision and words(say("Revision {revision}", revision=settings.revision)),
            words(say("Brief form")) * (settings.detail == "brief"),
            words(say("Input fingerprint {fingerprint}", fingerprint=self._project.fingerprint)),
        ]
        notice = run(words(say("Not the signed document")), f'<w:rStyle w:val="{self._styles["Strong"]}"/>')
        pages = self._with_fields(say("Page {page} of {pages}", page="<PAGE>", pages="<NUMPAGES>"))
        lines = [notice + TAB + pages, run("  ·  ".join(filter(None, identity)))]
        if true_verdict:
            sentence = say(
                "Own templates are in use. Verdict as calculated: {verdict}, see page {page}.",
                verdict=Message(VERDICTS[self._project.standing]),
                page=f"<PAGEREF {true_verdict} \\h>",
            )
            lines.append(self._with_fields(sentence))
        style = self._styles["ReportFooter"]
        return "".join(paragraph(style, line, properties=right_tab(self._width)) for line in lines)

    def _with_fields(self, message: Message) -> str:
        pieces = re.split("[<>]", self._words(message))
        return "".join(field(piece) if index % 2 else run(piece) for index, piece in enumerate(pieces))
