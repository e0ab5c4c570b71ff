"""Which of Word's styles an HTML element calls for. They are defined in templates/docx/styles.xml."""

from typing import NamedTuple

from calc.render.docx.wordml import Element

BLOCKS = frozenset(
    "p div section article header footer main aside figure figcaption caption blockquote pre li dl dt dd hr "  # noqa: SIM905
    "h1 h2 h3 h4 h5 h6".split()
)
UNSEEN = frozenset(("style", "script", "head", "template", "svg"))

# Of a tag or a .class; the first that fits is taken.
_PARAGRAPHS = {
    **{f"h{level}": f"Heading{min(level, 4)}" for level in range(1, 7)},
    "caption": "Caption",
    "figcaption": "Caption",
    "figure": "Figure",
    "blockquote": "Quote",
    "pre": "Preformatted",
    ".document-title": "Title",
    ".document-kind": "Subtitle",
    ".letterhead": "Letterhead",
    ".overall": "Verdict",
    ".headline": "VerdictHeadline",
    ".standing": "Standing",
    ".alert": "Alert",
    ".warning": "Warning",
    ".owner": "Owner",
    ".legend": "Legend",
    ".step": "Step",
    ".source": "Note",
    ".table-notes": "Note",
    ".lead": "Lead",
}
_CHARACTERS = {
    ".fail": "Fail",
    ".error": "Fail",
    ".pending": "Pending",
    ".unshown": "Pending",
    ".accepted": "Strong",
    ".pass": "Pass",
    ".verdict": "Strong",
    ".override": "Override",
    ".identity": "Aside",
    ".source": "Aside",
}
_BOLD, _ITALIC, _SHIFTS = ("b", "strong"), ("i", "em", "code", "var"), {"sub": "subscript", "sup": "superscript"}
_BOLD_CLASSES = ("safety", "doubtful")


def classes(element: Element) -> list[str]:
    return str(element.get("class", "")).split()


def _chosen(element: Element, styles: dict[str, str]) -> str:
    names = {element.tag, *(f".{name}" for name in classes(element))}
    return next((style for name, style in styles.items() if name in names), "")


def paragraph_style(element: Element) -> str:
    return _chosen(element, _PARAGRAPHS)


def cell_style(cell: Element, in_head: bool) -> str:
    own, is_group = classes(cell), "group" in classes(cell.getparent())
    if "numeric" in own or "value" in own or cell.get("style") == "text-align:right":
        return "TableHeadingRight" if in_head else "TableNumber"
    return "TableHeading" if in_head or is_group else "TableNote" if "source" in own else "TableText"


class Look(NamedTuple):
    """Of a run of text."""

    style: str = ""
    is_bold: bool = False
    is_italic: bool = False
    shift: str = ""
    size: int = 0
    """In points, where it is not that of the style."""

    def within(self, element: Element) -> "Look":
        return Look(
            (element.get("class") and _chosen(element, _CHARACTERS)) or self.style,
            self.is_bold or element.tag in _BOLD or element.get("class", "").endswith(_BOLD_CLASSES),
            self.is_italic or element.tag in _ITALIC,
            _SHIFTS.get(element.tag, self.shift),
            self.size,
        )

    @property
    def as_word(self) -> tuple[str, str]:
        """A run has one style, so what that leaves out is set directly."""
        style = self.style or ("Strong" if self.is_bold else "Emphasis" if self.is_italic else "")
        direct = "<w:b/>" * (self.is_bold and style != "Strong") + "<w:i/>" * (self.is_italic and style != "Emphasis")
        direct += f'<w:sz w:val="{2 * self.size}"/>' * bool(self.size)
        return style, direct + (self.shift and f'<w:vertAlign w:val="{self.shift}"/>')
