"""Notation as Word's equations.

LibreOffice turns these into its own formula language and parses that again, so whatever is not a letter, a number or
an operator between two operands is marked as text.
"""

import re
from collections.abc import Callable, Sequence
from itertools import takewhile
from typing import Any

from calc.render.docx.wordml import escaped
from calc.render.notation import Cases, Digits, Fenced, Fraction, Name, Node, Radical, Row, Scripts, Sign, Text
from calc.sheet.wording import with_accent_apart

_TEXT, _LITERAL = "<m:rPr><m:nor/></m:rPr>", '<m:rPr><m:lit/><m:sty m:val="p"/></m:rPr>'
_LOOK_ALIKES = str.maketrans('"\\{}\n\t', "″∖❴❵  ")
"""For the signs that LibreOffice reads as its own even in text."""


def equation(node: Node) -> str:
    aligned = '<m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr>'
    return f"<m:oMathPara>{aligned}<m:oMath>{write(node)}</m:oMath></m:oMathPara>"


def write(node: Node) -> str:
    return _row(node.items if isinstance(node, Row) else [node]) or _NOTHING


def _run(text: str, properties: str = "") -> str:
    return f'<m:r>{properties}<m:t xml:space="preserve">{escaped(text.translate(_LOOK_ALIKES))}</m:t></m:r>'


_NOTHING = _run("\u200b", _TEXT)
"""Stands for an operand that is on another row."""


def _element(tag: str, properties: str = "", **arguments: str) -> str:
    inner = "".join(f"<m:{name}>{content}</m:{name}>" for name, content in arguments.items())
    return f"<m:{tag}>{properties and f'<m:{tag}Pr>{properties}</m:{tag}Pr>'}{inner}</m:{tag}>"


def _is_operator(node: Node) -> bool:
    return isinstance(node, Sign) and (node.spaced or node.text == "=")


def _row(items: Sequence[Node]) -> str:
    written, index = [_NOTHING] * bool(items and _is_operator(items[0])), 0
    while index < len(items):
        item, index = items[index], index + 1
        scripts = item if isinstance(item, Scripts) else Scripts(item)
        if isinstance(scripts.base, Sign) and scripts.base.text in "∑∫":
            term = list(takewhile(lambda each: not _is_operator(each) and each[0] != ";", items[index:]))
            written.append(_nary(scripts.base.text, scripts, _row(term) or _NOTHING))
            index += len(term)
        else:
            written.append(_WRITERS[type(item)](item))
    return "".join(written) + _NOTHING * bool(items and _is_operator(items[-1]))


def _nary(sign: str, limits: Scripts, term: str) -> str:
    properties = f'<m:chr m:val="{sign}"/><m:limLoc m:val="{"undOvr" if sign == "∑" else "subSup"}"/>'
    properties += '<m:subHide m:val="1"/>' * (not limits.lower) + '<m:supHide m:val="1"/>' * (not limits.upper)
    lower, upper = (write(limit) if limit else "" for limit in limits[1:])
    return _element("nary", properties, sub=lower, sup=upper, e=term)


def _name(node: Name) -> str:
    """Letter by letter, since `size` or `in` would be a keyword."""
    letters, accent = with_accent_apart(node.text)
    runs = [_run(each, "" if each.isalnum() else _TEXT) for each in letters]
    if accent:
        runs[-1] = _element("acc", f'<m:chr m:val="{accent}"/>', e=runs[-1])
    return "".join(runs)


def _sign(node: Sign) -> str:
    if node.text == ";":
        return _run(";\u2003", _TEXT)
    return _run(node.text, "" if _is_operator(node) or node.text == "−" else _LITERAL)


def _scripts(node: Scripts) -> str:
    parts = {name: write(part) for name, part in zip(("e", "sub", "sup"), node, strict=True) if part}
    return _element("sSubSup" if len(parts) == 3 else "sSub" if node.lower else "sSup", **parts)


def _centred(node: Node) -> str:
    """LibreOffice sets flush left whatever starts with text."""
    written = write(node)
    return _run("\u200b") * written.partition("<m:r>")[2].startswith(_TEXT) + written


def _fenced(content: str, opening: str, closing: str) -> str:
    return _element("d", f'<m:begChr m:val="{opening}"/><m:endChr m:val="{closing}"/>', e=content)


def _cases(node: Cases) -> str:
    """Rows with no conditions are the rows of one long expression."""
    gap = _run("\u2003", _TEXT)
    rows = (write(value) + (gap + write(when) if when[0] else "") for value, when in node.rows)
    array = f"<m:eqArr>{''.join(f'<m:e>{_NOTHING}{each}</m:e>' for each in rows)}</m:eqArr>"
    return _fenced(array, "{", "") if node.rows[0][1][0] else array


_WRITERS: dict[type, Callable[[Any], str]] = {
    Name: _name,
    Sign: _sign,
    Scripts: _scripts,
    Cases: _cases,
    Row: write,
    Digits: lambda node: _run(node.text, "" if re.fullmatch(r"−?[\d.,]+", node.text) else _TEXT),
    Text: lambda node: _run(node.text, _TEXT) if node.text else "",
    Fenced: lambda node: _fenced(write(node.body), *node.marks),
    Fraction: lambda node: _element("f", num=_centred(node.above), den=_centred(node.below)),
    Radical: lambda node: _element("rad", '<m:degHide m:val="1"/>', deg="", e=write(node.body)),
}
