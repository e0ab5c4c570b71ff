"""Notation as MathML."""

from collections.abc import Callable
from html import escape
from typing import Any

from calc.render.lines import Line
from calc.render.notation import Cases, Digits, Fenced, Fraction, Name, Node, Radical, Row, Scripts, Sign, Text
from calc.sheet.wording import ACCENTS, with_accent_apart


class MathML:
    """`link` gives the attributes of a symbol's link, or nothing where it has none."""

    def __init__(self, link: Callable[[Name], str] | None = None) -> None:
        self.link = link

    def line(self, line: Line) -> str:
        """Each member is a formula of its own, so that a narrow window can wrap between them."""
        members = (("<mo form='infix'>=</mo>" if i else "") + self.write(node) for i, node in enumerate(line.members))
        return "".join(f'<math displaystyle="true">{member}</math>' for member in members)

    def write(self, node: Node) -> str:
        name = node.base if isinstance(node, Scripts) else node
        if not self.link or not isinstance(name, Name) or not (attributes := self.link(name)):
            return _WRITERS[type(node)](self, node)
        if isinstance(node, Scripts) and not isinstance(node.upper, Digits | Text | None):  # it has links of its own
            base = node._replace(upper=None) if node.lower else name
            return f"<msup>{self.write(base)}{self.write(node.upper)}</msup>"
        # Browsers have no links in MathML but HTML's, which only a token can hold. An mtext would count as a space.
        return f'<mi mathvariant="normal"><a {attributes}><math>{_UNLINKED.write(node)}</math></a></mi>'

    def _name(self, node: Name) -> str:
        if node.text.startswith("Δ") and len(node.text) == 2:  # a browser slants single letters only
            return f"<mrow>{''.join(self._name(Name(letter)) for letter in node.text)}</mrow>"
        letters, accent = with_accent_apart(node.text)
        if accent:  # nor does it slant ṁ
            return f'<mover accent="true">{self._name(Name(letters))}<mo>{ACCENTS[accent]}</mo></mover>'
        return f"<mi>{escape(node.text)}</mi>"

    def _sign(self, node: Sign) -> str:
        if node.text == ";":
            return '<mo rspace="1em">;</mo>'
        if node.spaced or node.text in "∑∫":
            return f"<mo>{escape(node.text)}</mo>"
        return f'<mo lspace="0.08em" rspace="0.08em" stretchy="false">{node.text}</mo>'

    def _scripts(self, node: Scripts) -> str:
        tag = "msubsup" if node.lower and node.upper else "msub" if node.lower else "msup"
        return f"<{tag}>{''.join(self.write(part) for part in node if part)}</{tag}>"

    def _fenced(self, node: Fenced) -> str:
        attributes = ' lspace="0" rspace="0"' + ("" if _is_tall(node.body) else ' stretchy="false"')
        opening, closing = (f"<mo{attributes}>{mark}</mo>" for mark in node.marks)
        return f"<mrow>{opening}{self.write(node.body)}{closing}</mrow>"

    def _cases(self, node: Cases) -> str:
        rows = "".join(f"<mtr><mtd>{self.write(a)}</mtd><mtd>{self.write(b)}</mtd></mtr>" for a, b in node.rows)
        return f'<mrow><mo>{{</mo><mtable displaystyle="true" class="cases">{rows}</mtable></mrow>'


def _is_tall(node: Node) -> bool:
    if isinstance(node, Row):
        return any(map(_is_tall, node.items))
    if isinstance(node, Fenced | Radical | Scripts):
        return _is_tall(node[0])
    return isinstance(node, Fraction | Cases)


_UNLINKED = MathML()
_WRITERS: dict[type, Callable[[MathML, Any], str]] = {
    Name: MathML._name,
    Sign: MathML._sign,
    Scripts: MathML._scripts,
    Fenced: MathML._fenced,
    Cases: MathML._cases,
    Digits: lambda _, node: f"<mn>{node.text}</mn>",
    Text: lambda _, node: "<mtext>{}</mtext>".format(escape(node.text).replace(" ", "\u00a0")),
    Row: lambda self, node: f"<mrow>{''.join(map(self.write, node.items))}</mrow>",
    Fraction: lambda self, node: f"<mfrac>{self.write(node.above)}{self.write(node.below)}</mfrac>",
    Radical: lambda self, node: f"<msqrt>{self.write(node.body)}</msqrt>",
}
