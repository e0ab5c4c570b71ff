"""Break a line of notation into rows that fit the page.

It breaks at equals signs first, then at the loosest operator. A fraction or root that is too wide is set smaller,
and failing that is written along the line: (a)/(b) for a fraction, (a)^(1/2) for a root.
"""

from typing import NamedTuple

from calc.render.lines import Line
from calc.render.notation import EQUALS, Digits, Fenced, Fraction, Node, Radical, Row, Scripts, Sign, Text
from calc.render.pdf.boxes import Box, fences, lay_out, placed, side_by_side, text_box, with_scripts

SIZE = 10.0
INDENT = 14.0
_SMALLER = (SIZE, 9.0, 8.3)
_LABEL_GAP, _NUMBER_WIDTH, _CITATION = 8.0, 31.0, 8.0
COST = {"+": 1, "−": 1, "=": 3, "·": 4, "/": 3, "^": 5}


class _Piece(NamedTuple):
    box: Box
    cost: float = 99
    """Of breaking before it."""


def margin_of(line: Line) -> tuple[Box, Box]:
    """A numbered line has its citation in small type before its number; a long citation takes two rows."""
    if not line.number:
        return Box(0), text_box(f"({line.label})", SIZE) if line.label else Box(0)
    rows = [text_box(text, _CITATION) for text in line.label.replace(", ", ",\n", 1).split("\n")]
    width, lift = max(row.width for row in rows), 4.0 * (len(rows) - 1)
    citation = placed([(width - row.width, lift - 8 * index, row) for index, row in enumerate(rows)], width)
    number = text_box(f"({line.number})", SIZE)
    return citation, side_by_side([Box(max(_NUMBER_WIDTH - number.width, 4)), number])


def break_line(line: Line, width: float) -> list[Box]:
    """Rows as wide as the text block, with the citation and the number at the right of the first."""
    label = side_by_side(margin_of(line))
    room = width - INDENT - max(label.width, 30) - _LABEL_GAP
    equals = lay_out(EQUALS, SIZE)
    first, *others = (lay_out(member, SIZE) for member in line.members)
    hang = first.width if first.width < 0.2 * room else INDENT
    rows = _wrap(line.members[0], room, hang)
    for member, box in zip(line.members[1:], others, strict=True):
        if sum(piece.width for piece in rows[-1]) + equals.width + box.width <= room:
            rows[-1] += [equals, box]
            continue
        head, *tail = _wrap(member, room - hang - equals.width, INDENT)
        if len(rows) == 1 and len(rows[0]) == 1 and hang == first.width:
            rows[-1] += [equals, *head]
        else:
            rows.append([Box(hang), equals, *head])
        rows += [[Box(hang + equals.width), *boxes] for boxes in tail]
    bodies = [side_by_side(boxes) for boxes in rows]
    return [
        placed([(INDENT, 0, body), *([(width - label.width, 0.0, label)] if index == 0 else [])], width)
        for index, body in enumerate(bodies)
    ]


def _wrap(node: Node, room: float, hang: float) -> list[list[Box]]:
    for size in _SMALLER[:2]:
        if (whole := lay_out(node, size)).width <= room:
            return [[whole]]
    pieces = _pieces(node, room - hang, 0)
    rows = cut_into_rows([(piece.box.width, piece.cost) for piece in pieces], room, hang)
    return [[Box(hang if row.start else 0), *(piece.box for piece in pieces[row])] for row in rows]


def cut_into_rows(pieces: list[tuple[float, float]], room: float, hang: float) -> list[slice]:
    """Each piece is a width, and the cost of breaking before it."""
    rows, start = [], 0
    while rest := pieces[start:]:
        space, fits = room - (hang if start else 0), 0
        widths = [0.0]
        while fits < len(rest) and (not fits or widths[-1] + rest[fits][0] <= space):
            widths.append(widths[-1] + rest[fits][0])
            fits += 1
        if fits < len(rest):
            fits = min(range(1, fits + 1), key=lambda end: rest[end][1] + 6 * (1 - widths[end] / space) ** 2)
        rows.append(slice(start, start + fits))
        start += fits
    return rows


def _pieces(node: Node, room: float, depth: int) -> list[_Piece]:
    if isinstance(node, Row):
        return [piece for item in node.items for piece in _pieces(item, room, depth)]
    if node == Sign(";", spaced=False):
        return [_Piece(lay_out(node, SIZE)), _Piece(Box(0), 0)]
    if isinstance(node, Sign):
        return [_Piece(lay_out(node, SIZE), COST.get(node.text, 6) + 2 * depth)]
    for size in _SMALLER[:1] if isinstance(node, Fenced) else _SMALLER:
        if (box := lay_out(node, size)).width <= room - 2 * SIZE:
            return [_Piece(box)]
    if isinstance(node, Fenced):
        inside = _pieces(node.body, room, depth + 1)
        opening, closing = fences(side_by_side([piece.box for piece in inside]), node.marks, SIZE)
        return [_Piece(opening), *inside, _Piece(closing)]
    if isinstance(node, Fraction):
        return _pieces(Row((Fenced(node.above), Sign("/"), Fenced(node.below))), room, depth)
    if isinstance(node, Radical):
        return _pieces(Scripts(Fenced(node.body), upper=Digits("1/2")), room, depth)
    if isinstance(node, Scripts):
        *body, last = _pieces(node.base, room, depth)
        if (ending := with_scripts(last.box, node, SIZE)).width <= room:
            return [*body, _Piece(ending, last.cost)]
        if node.upper:
            return _pieces(Row((node._replace(upper=None), Sign("^"), Fenced(node.upper))), room, depth)
        return [*body, last, *_pieces(Fenced(node.lower or Text(""), "[]"), room, depth)]
    if isinstance(node[0], str):
        return [_Piece(text_box(character, SIZE)) for character in node[0]]
    return [_Piece(box)]
