"""What is drawn on every page around the text, and the plain style's running head and foot."""

from typing import Protocol

from calc.project.calculated import Project
from calc.render.language import Words
from calc.render.pdf.boxes import Box, Canvas, fitted_text, text_box
from calc.render.pdf.page import Paper
from calc.sheet.message import say

_SMALL = 8.5

Place = tuple[int, list[float]]
"""A page's index, and a rectangle on it."""


class Furnishing(Protocol):
    """What a style draws around the text of page x of y."""

    @property
    def signature_places(self) -> dict[int, Place]:
        """By the role's index, for the roles that sign in the furniture."""

    def __call__(self, canvas: Canvas, page: int, pages: int) -> None: ...


class RunningHeads:
    """The plain style's title, number, fingerprint and page count."""

    def __init__(self, project: Project, paper: Paper, is_draft: bool) -> None:
        self.signature_places: dict[int, Place] = {}
        settings, width = project.settings, paper.text_width
        self.paper, self.words = paper, (words := Words(settings.units, settings.language))
        revision = words(say("Revision {revision}", revision=settings.revision)) if settings.revision else ""
        form = words(say("Brief form")) if settings.detail == "brief" else ""
        self.identity = fitted_text("  ·  ".join(filter(None, (settings.number, revision, form))), _SMALL, 0.55 * width)
        self.title = fitted_text(settings.title, _SMALL, width - self.identity.width - 20)
        self.rule = Box(0, drawing=f"0.45 G 0.4 w 0 0 m {width:.2f} 0 l S")
        fingerprint = say("Input fingerprint {fingerprint}", fingerprint=project.fingerprint)
        self.fingerprint = text_box(words(fingerprint), _SMALL)
        self.draft = text_box(words(say("DRAFT")), 10.5, "bold") if is_draft else None

    def __call__(self, canvas: Canvas, page: int, pages: int) -> None:
        paper = self.paper
        left, right, head, foot = paper.left, paper.width - paper.right, paper.height - 46, 36
        canvas.draw(self.identity, right - self.identity.width, head)
        if page > 1:
            canvas.draw(self.title, left, head)
        for y in (head - 6, foot + 11):
            canvas.draw(self.rule, left, y)
        canvas.draw(self.fingerprint, left, foot)
        count = text_box(self.words(say("Page {page} of {pages}", page=page, pages=pages)), _SMALL)
        canvas.draw(count, right - count.width, foot)
        if self.draft:
            canvas.draw(self.draft, left + 0.62 * paper.text_width - self.draft.width / 2, foot - 0.5)
