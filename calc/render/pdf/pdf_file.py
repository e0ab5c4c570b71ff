"""Write plain data as a PDF file. It only ever appends, and so is many times quicker than a library that can edit.

Text stands for itself in PDF's syntax, as "/Name", "true" or what `string` and `add` return. A dictionary whose key
"stream" holds base64 is a stream, and so are bytes.
"""

import base64
import hashlib
import re
import zlib
from typing import Any

_HEADER = b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n"
_EFFORT = 4
"""zlib's usual level takes twice as long, for a twentieth less."""


def encoded(text: str) -> bytes:
    is_plain = text.isascii() and text.isprintable()
    return text.encode() if is_plain else b"\xfe\xff" + text.encode("utf-16-be", errors="replace")


def string(text: str) -> str:
    content = encoded(text)
    return "({})".format(re.sub(r"[\\()]", r"\\\g<0>", text)) if content.isascii() else f"<{content.hex()}>"


def name(text: str) -> str:
    return "/" + re.sub(r"[^\w.+-]", lambda match: f"#{ord(match[0]):02X}", text)


def packed(content: bytes) -> bytes:
    return zlib.compress(content, _EFFORT)


class PdfFile:
    """Objects may be changed until the file is written."""

    def __init__(self) -> None:
        self._objects: list[Any] = []
        self.catalogue: dict[str, Any] = {"/Type": "/Catalog"}
        self.about: dict[str, Any] = {}
        self._trailer = f"/Root {self.add(self.catalogue)} /Info {self.add(self.about)}"

    def add(self, content: Any) -> str:
        """Returns a reference to it."""
        self._objects.append(content)
        return f"{len(self._objects)} 0 R"

    def stream(self, content: bytes, entries: dict[str, Any] | None = None, compress: bool = True) -> str:
        entries = dict(entries or {})
        if compress and "/Filter" not in entries:
            content, entries["/Filter"] = packed(content), "/FlateDecode"
        head = _written(entries | {"/Length": len(content)})
        return self.add(b"%s\nstream\n%s\nendstream" % (head.encode("latin-1"), content))

    def with_streams(self, content: Any, fonts: str = "null") -> Any:
        """The same, with references to the streams in it, and to `fonts` in each table of resources."""
        if isinstance(content, bytes):
            return self.stream(content)
        if isinstance(content, list):
            return [self.with_streams(member, fonts) for member in content]
        if not isinstance(content, dict):
            return content
        entries = {key: fonts if key == "/Font" else self.with_streams(value, fonts) for key, value in content.items()}
        return self.stream(base64.b64decode(entries.pop("stream")), entries) if "stream" in entries else entries

    def to_bytes(self) -> bytes:
        body, places = bytearray(_HEADER), []
        for number, content in enumerate(self._objects, 1):
            places.append(f"{len(body):010} 00000 n \n")
            content = content if isinstance(content, bytes) else _written(content).encode("latin-1")
            body += b"%d 0 obj\n%s\nendobj\n" % (number, content)
        size, identifier = len(places) + 1, hashlib.sha256(body).hexdigest()[:32]
        end = f"xref\n0 {size}\n0000000000 65535 f \n{''.join(places)}trailer\n"
        end += f"<< /Size {size} {self._trailer} /ID [ <{identifier}> <{identifier}> ] >>\n"
        return bytes(body) + f"{end}startxref\n{len(body)}\n%%EOF\n".encode()


def _written(content: Any) -> str:
    if isinstance(content, str):
        return content
    if isinstance(content, dict):
        return f"<< {' '.join([f'{key} {_written(value)}' for key, value in content.items()])} >>"
    if isinstance(content, list):
        return f"[ {' '.join(map(_written, content))} ]"
    return f"{content:.6f}".rstrip("0").rstrip(".") if isinstance(content, float) else str(content).lower()
