"""What stands in a part's HTML for our own drawings and for a piece's ends. Laying it out needs no more of ours."""

from typing import NamedTuple

PLACEHOLDER = "formula:"
"""Starts the id of an empty block that a drawing will fill."""
MARKER = "\u2a0c"
BOUNDS = "piece:"
"""Starts the ids that mark a piece's ends."""

Rectangle = list[float]


class Block(NamedTuple):
    """Lengths run from the top left corner of its place in the text."""

    operators: str
    links: list[tuple[str, Rectangle]]
