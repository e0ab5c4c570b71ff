"""Dimensioned sketches of the engine kinds."""

from calc.components.drawing import box, stated
from calc.methods.engine import liner
from calc.sheet.exhibits import Arrow, Figure, Label, Shape, Size, Sketch
from calc.sheet.message import say
from calc.sheet.sheet import Sheet


def channel(sheet: Sheet) -> Figure:
    span, wall = sheet[liner.span].value, sheet[liner.h].value
    rib, height = 0.55 * span, 0.9 * span
    pitch, top = span + rib, wall + height
    edge = 1.5 * pitch + rib / 2
    outline = [(-edge, 0.0), (-edge, top)]
    for centre in (-pitch, 0, pitch):
        left, right = centre - span / 2, centre + span / 2
        outline += [(left, top), (left, wall), (right, wall), (right, top)]
    outline += [(edge, top), (edge, 0)]
    items: list[Shape | Size | Arrow | Label] = [
        Shape(outline, "cut"),
        Shape(box(-edge, top, edge, top + 0.4 * span), "cut-other"),
        Size(stated(sheet[liner.span]), (-span / 2, wall), (span / 2, wall), 0.45 * height),
        Size(stated(sheet[liner.h]), (edge, 0), (edge, wall), -0.25 * span),
        Arrow(stated(sheet[liner.dp]), (-pitch, wall + 0.55 * height), (-pitch, wall)),
        Label(say("Coolant"), (pitch, wall + height / 2)),
        Label(say("Jacket"), (0, top + 0.58 * span)),
        Label(say("Hot gas side, {wall}", wall=stated(sheet[liner.T_h])), (0, -0.22 * span)),
    ]
    caption = say("Section through the cooling channels. The wall and the span are to scale; ribs and jacket are not.")
    return Figure("channel", caption, [Sketch(items)])
