"""The engineer's own words and pictures. They change no number."""

import base64
import io
import re
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any
from urllib.parse import unquote
from xml.etree import ElementTree

from pydantic import PlainValidator, ValidationInfo

from calc.components.fields import BUILT_ONCE, Resources, Shorthand, about

if TYPE_CHECKING:
    from markdown_it import MarkdownIt

MAX_PIXELS = 50_000_000
MAX_NOTES = 200_000
QUOTE = re.compile(r"(?<![{\w^$])\{([^\W\d][\w\u0300-\u036f]*(?:\.\w+)?)( ?=)?\}(?!\})")
"""{name} or {name=}. The braces of σ_{max} and of {{name}} are text."""
_OUTSIDE = re.compile(r"""(?i)url\(\s*["']?\s*(?![#\s"']|data:)|@import""")


@dataclass(frozen=True)
class Image:
    """A picture's content as a data URI, so that a report needs no file beside it."""

    uri: str
    """The whole picture as a data: URI, so that no page ever asks for a file."""


def read_image(name: object, resources: Resources | None) -> Image:
    if not isinstance(name, str) or resources is None:
        raise ValueError("expected the name of a PNG, JPEG or SVG file in the project")
    content = resources.file(name)
    try:
        media_type, content = ("svg+xml", _svg(content)) if name.lower().endswith(".svg") else _raster(content)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    return Image(f"data:image/{media_type};base64,{base64.b64encode(content).decode()}")


def _raster(content: bytes) -> tuple[str, bytes]:
    import warnings

    from PIL import Image as Pillow
    from PIL import ImageOps

    try:
        with warnings.catch_warnings(action="ignore"):
            picture = Pillow.open(io.BytesIO(content), formats=("PNG", "JPEG"))
        if picture.width * picture.height > MAX_PIXELS:
            raise Pillow.DecompressionBombError
        picture.load()
    except Pillow.DecompressionBombError:
        raise ValueError(f"it has more than the limit of {MAX_PIXELS // 10**6} million pixels: scale it down") from None
    except (OSError, SyntaxError):
        raise ValueError("it is not a whole PNG, JPEG or SVG picture: save it again as one") from None
    if picture.mode == "CMYK":  # a release's colours are all RGB
        ImageOps.exif_transpose(picture).convert("RGB").save(converted := io.BytesIO(), "JPEG", quality=95)
        content = converted.getvalue()
    return "png" if picture.format == "PNG" else "jpeg", content


def _svg(content: bytes) -> bytes:
    if b"<!ENTITY" in content.replace(b"\0", b""):
        raise ValueError("it defines XML entities: save it as plain SVG")
    try:
        root = ElementTree.fromstring(content)
    except (ElementTree.ParseError, LookupError) as error:
        raise ValueError(f"it is not valid SVG ({error}): save it again") from None
    if root.tag != "{http://www.w3.org/2000/svg}svg":
        raise ValueError('it is not SVG: its root must be <svg xmlns="http://www.w3.org/2000/svg">')
    for element in root.iter():
        links = [
            value for key, value in element.attrib.items() if key.endswith("href") and not element.tag.endswith("}a")
        ]
        styles = [*element.attrib.values(), element.text or "" if element.tag.endswith("}style") else ""]
        if any(not link.strip().startswith(("#", "data:")) for link in links) or any(map(_OUTSIDE.search, styles)):
            raise ValueError("it links to another file or to the network: embed what it shows")
    return content


ImageFile = Annotated[
    Image, PlainValidator(lambda raw, info: read_image(raw, info.context), json_schema_input_type=str)
]


class Picture(Shorthand):
    """A drawing or a photograph to show in the report."""

    model_config = BUILT_ONCE

    file: ImageFile = about("A PNG, JPEG or SVG file, named relative to the project.")
    caption: str = about("Its caption.", "")


@dataclass(frozen=True)
class Markdown:
    """A user's own text, with the pictures that it names already read."""

    text: str
    images: dict[str, Image] = field(default_factory=dict)


@cache
def markdown() -> "MarkdownIt":
    """CommonMark with tables, and without raw HTML."""
    from markdown_it import MarkdownIt

    def product(state: Any, silent: bool) -> bool:
        """In a*b*c the stars multiply."""
        match = re.compile(r"(?<=[\w)])\*\*?(?=[\w(])|(?<=[\w)}])\*(?=[\w({])").match(state.src, state.pos)
        if match:
            state.pending += "" if silent else match[0]
            state.pos = match.end()
        return bool(match)

    parser = MarkdownIt("commonmark", {"html": False}).enable("table").disable(["entity", "autolink", "reference"])
    parser.inline.ruler.before("emphasis", "product", product)
    return parser


def _one_text(raw: object) -> str:
    if not isinstance(raw, str):
        raise ValueError("expected text: put it in quotes")
    return raw


def _read_notes(raw: object, info: ValidationInfo) -> Markdown:
    if not isinstance(raw, str) or info.context is None:
        raise ValueError("expected Markdown text, or the name of a .md file: put text in quotes, or after `notes: |`")
    text = info.context.text(raw) if re.fullmatch(r"[^\s]+\.md|[\w ./\\-]+[/\\][\w .-]+\.md", raw.strip()) else raw
    return read_markdown(text, info.context)


def read_markdown(text: str, resources: Resources | None) -> Markdown:
    if len(text) > MAX_NOTES:
        raise ValueError(f"the notes are longer than the limit of {MAX_NOTES} characters: shorten them")
    inline = [child for token in markdown().parse(text) for child in token.children or ()] if "![" in text else []
    sources = [str(token.attrs["src"]) for token in inline if token.type == "image"]
    return Markdown(text, {source: read_image(unquote(source), resources) for source in sources})


def quoted_names(words: Markdown) -> list[str]:
    """Code is not searched."""
    tokens = (
        [child for token in markdown().parse(words.text) for child in token.children or ()] if "{" in words.text else []
    )
    return [match[1] for token in tokens if token.type == "text" for match in QUOTE.finditer(token.content)]


Words = Annotated[
    Markdown, PlainValidator(lambda raw, info: read_markdown(_one_text(raw), info.context), json_schema_input_type=str)
]
Notes = Annotated[Markdown, PlainValidator(_read_notes, json_schema_input_type=str)]
