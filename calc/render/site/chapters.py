"""A project's chapters as the site has them, each rendered when it is first asked for."""

import json
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import NamedTuple, TypeVar, cast

from calc.project.calculated import Part
from calc.render.cache import Cache
from calc.render.citing import Numbered
from calc.render.outline import Outline, owners_of
from calc.render.pages import Job, render_all
from calc.render.templating import Templates

_Data = TypeVar("_Data")


class SiteChapter(NamedTuple):
    """What `chapter_for_site` stores."""

    html: str
    heavy: list[str]
    lines: dict[str, Numbered]
    uses: dict[str, list[tuple[str, str]]]
    anchors: set[str]

    @classmethod
    def from_bytes(cls, content: bytes) -> "SiteChapter":
        stored = json.loads(content)
        lines = {name: Numbered(*line) for name, line in stored["lines"].items()}
        return cls(stored["html"], stored["heavy"], lines, stored["uses"], set(stored["anchors"]))


class Chapters:
    """By component. Each comes from its part's memo, or else the cache, or else is rendered."""

    def __init__(self, outline: Outline, cache: Cache, advance: Callable[[str], None]) -> None:
        self._outline, self.cache, self._advance = outline, cache, advance
        self._parts = outline.project.parts
        self.at_hand: dict[str, SiteChapter] = {}
        self._keys: dict[str, object] = {}
        self.lines: Mapping[str, Numbered] = _Lines(self, self._parts)

    def __getitem__(self, name: str) -> SiteChapter:
        if name not in self.at_hand:
            self.fetch([name])
        return self.at_hand[name]

    def all(self) -> dict[str, SiteChapter]:
        self.fetch(self._parts)
        return {name: self.at_hand[name] for name in self._parts}

    def derived(self, name: str, derive: Callable[[Part, SiteChapter, Templates], _Data]) -> _Data:
        """What other pages need of a component, kept for as long as its chapter is, in the memo and in the cache.

        `derive` reads nothing but its arguments. Its result comes back through JSON, and no caller may alter it.
        """
        part, chapter = self._parts[name], self[name]
        key = [derive.__module__, derive.__qualname__, self._keys[name]]

        def make() -> bytes:
            return json.dumps(derive(part, chapter, self._outline.templates)).encode()

        return cast(_Data, part.remembered(derive, key, lambda: json.loads(self.cache.get_or_make(key, make))))

    def fetch(self, names: Collection[str]) -> None:
        """Several are rendered side by side."""
        jobs = []
        for job in (Job(self._outline, name, ("site",)) for name in names if name not in self.at_hand):
            key = self._keys[job.name] = job.key("site")
            if (kept := self._parts[job.name].memo.get(SiteChapter)) and kept[0] == key:
                self.at_hand[job.name] = kept[1]
            else:
                jobs.append(job)
        for job, page in zip(jobs, render_all(jobs, self.cache, self._advance), strict=True):
            chapter = self.at_hand[job.name] = SiteChapter.from_bytes(page["site"])
            self._parts[job.name].memo[SiteChapter] = self._keys[job.name], chapter


class _Lines(Mapping[str, Numbered]):
    """The printed lines of all chapters, by component.step."""

    def __init__(self, chapters: Chapters, names: Collection[str]) -> None:
        self._chapters, self._names = chapters, names

    def __getitem__(self, result: str) -> Numbered:
        for owner, _ in owners_of(result, self._names):
            if line := self._chapters[owner].lines.get(result):
                return line
        raise KeyError(result)

    def __iter__(self) -> Iterator[str]:
        return (result for chapter in self._chapters.all().values() for result in chapter.lines)

    def __len__(self) -> int:
        return sum(1 for _ in self)
