"""Break a line of notation into rows, each an equation of its own: LibreOffice breaks none by itself.

It breaks where the PDF does. A bracket, fraction or root that is too wide stays whole, with several rows inside it.
"""

import re
from collections.abc import Iterable, Iterator

from calc.render.notation import EQUALS, Cases, Fenced, Fraction, Name, Node, Radical, Row, Scripts, Sign, Text, row
from calc.render.pdf.boxes import lay_out
from calc.render.pdf.breaking import COST, cut_into_rows

_SIZE = 15.0
"""LibreOffice sets every equation in 12 pt, and in the wide DejaVu Serif where it lacks its own font."""
_INDENT, _HANG = 12.0, 18.0
"""Of the styles Equation and Equation Continued."""
_MARKS, _LEAST_ROOM, _NEVER = 1.4 * _SIZE, 6 * _SIZE, 99.0


def break_members(members: tuple[Node, ...], width: float) -> list[Node]:
    room = max(width - _INDENT, _LEAST_ROOM)
    rows = _wrap(members[0], room, _HANG)
    for member in members[1:]:
        joined = row(rows[-1], EQUALS, member)
        if _width(joined) <= room - _HANG * (len(rows) > 1):
            rows[-1] = joined
        elif len(rows) == 1 and (first := _width(row(rows[0], EQUALS))) < 0.25 * room:
            head, *tail = _wrap(member, room - max(first, _HANG), 0)
            rows = [row(rows[0], EQUALS, head), *tail]
        else:
            head, *tail = _wrap(member, room - _HANG - _width(EQUALS), 0)
            rows += [row(EQUALS, head), *tail]
    return rows


def _width(node: Node) -> float:
    return lay_out(node, _SIZE).width + _looseness(node)


def _looseness(node: Node | None) -> float:
    """LibreOffice's letters are wider still than its digits, and those of a name stand apart."""
    if isinstance(node, Name | Text):
        return _SIZE * (len(node.text) - 1) * (0.16 if isinstance(node, Name) else 0.04)
    if isinstance(node, Fraction):
        return max(map(_looseness, node))
    if isinstance(node, Cases):
        return max(sum(map(_looseness, each)) for each in node.rows)
    if isinstance(node, Row | Scripts):
        return sum(map(_looseness, node.items if isinstance(node, Row) else node))
    return _looseness(node.body) if isinstance(node, Fenced | Radical) else 0


def _wrap(node: Node, room: float, hang: float) -> list[Node]:
    if _width(node) <= room:
        return [node]
    pieces = _with_signs_attached(_pieces(node, room - hang))
    rows = cut_into_rows([(_width(piece), cost) for piece, cost in pieces], room, hang)
    return [row(*(piece for piece, _ in pieces[each])) for each in rows]


def _with_signs_attached(pieces: Iterable[tuple[Node, float]]) -> list[tuple[Node, float]]:
    """A minus on a row of its own is easily missed."""
    attached: list[tuple[Node, float]] = []
    for piece, cost in pieces:
        if attached and isinstance(sign := attached[-1][0], Sign) and sign.text in COST:
            attached[-1] = row(sign, piece), attached[-1][1]
        else:
            attached.append((piece, cost))
    return attached


def _pieces(node: Node, room: float) -> Iterator[tuple[Node, float]]:
    """Each with the cost of breaking before it."""
    cost = _NEVER
    for item in node.items if isinstance(node, Row) else [node]:
        if isinstance(item, Text) and _width(item) > room / 2:
            words = re.findall(rf"\s*\S{{1,{max(int(room / _SIZE), 1)}}}\s*", item.text)
            yield from ((Text(word), min(cost, 5)) for word in words)
        elif isinstance(item, Sign) and item.text != ";":
            yield item, min(cost, COST.get(item.text, 6))
        else:
            yield _narrowed(item, room - _MARKS), cost
        cost = 0 if item[0] in (";", "; ", ", ") else _NEVER


def _narrowed(node: Node, room: float) -> Node:
    if _width(node) <= room or room < _LEAST_ROOM:
        return node
    if isinstance(node, Fenced | Radical):
        return node._replace(body=_stacked(node.body, room - _MARKS))
    if isinstance(node, Fraction):
        return Fraction(_stacked(node.above, room - _SIZE), _stacked(node.below, room - _SIZE))
    if isinstance(node, Scripts):
        lower, upper = (script and _stacked(script, 0.8 * room) for script in node[1:])
        return Scripts(_narrowed(node.base, room - _width(Scripts(Text(""), lower, upper))), lower, upper)
    if isinstance(node, Cases):
        return Cases(tuple((_stacked(value, room / 2), _stacked(when, room / 2 - _MARKS)) for value, when in node.rows))
    return node


def _stacked(node: Node, room: float) -> Node:
    rows = _wrap(node, max(room, _SIZE), 0)
    return Cases(tuple((each, Text("")) for each in rows)) if len(rows) > 1 else rows[0]
