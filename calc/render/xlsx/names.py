"""Names of sheets and of cells, within Excel's rules."""

import re
import unicodedata

_MAX_SHEET, _MAX_NAME = 31, 80
_LIKE_A_CELL = r"\d|[A-Za-z]{1,3}\d"
_EXCELS_OWN = (
    "Print_(Area|Titles)|Consolidate_Area|Sheet_Title|Data_Form|Auto_(Open|Close|Activate|Deactivate)"
    "|Область_печати|Заголовки_для_печати|База_данных"
)
_MISREAD = re.compile(f"{_LIKE_A_CELL}|{_EXCELS_OWN}", re.IGNORECASE)


class Names:
    """Distinct, whatever their letter case."""

    def __init__(self, *reserved: str) -> None:
        self._taken = {name.upper() for name in reserved}

    def _is_free(self, name: str) -> bool:
        is_free = name.upper() not in self._taken
        self._taken.add(name.upper())
        return is_free

    def sheet(self, wanted: str, suffix: str = "") -> str:
        """Excel counts in UTF-16, and a reference to a name with a quote or a `!` is misread too easily."""
        stem = re.sub(r"[^\w .,()+-]|[^\x20-\uffff]|_(?=x[\dA-Fa-f]{4}_)", "-", wanted).strip() or "-"
        number, ending = 1, suffix
        while not self._is_free(name := stem[: _MAX_SHEET - len(ending)] + ending):
            number += 1
            ending = f"{suffix} ({number})"
        return name

    def cell(self, wanted: str) -> str:
        """With an underscore in it, no name is that of a cell, a function or a truth value."""
        stem = re.sub(r"[^A-Za-z0-9_А-Яа-яЁёΑ-Ρα-ωΣ-Ω]", "_", unicodedata.normalize("NFKC", wanted))[:_MAX_NAME]
        stem = f"_{stem}" if _MISREAD.match(stem) else f"x{stem}" if stem.startswith("_") else stem
        number, name = 1, stem if "_" in stem else f"{stem}_"
        while not self._is_free(name):
            number += 1
            name = f"{stem}_{number}"
        return name
