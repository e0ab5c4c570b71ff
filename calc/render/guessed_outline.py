"""Render one component before the others are calculated, with its place guessed from notes of the last build.

What comes of that goes into the cache under a key that holds the guess, so a wrong one only wastes the time.
"""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from calc.project.calculated import Project
from calc.render.cache import Cache
from calc.render.citing import Bibliography
from calc.render.outline import Outline, Place, about_material
from calc.render.pages import Form, Job, render_all

Load = Callable[[Path, list[str]], Mapping[str, Project]]
"""Calculates only the named components."""
_LAST_BUILD = "last build"


def note_places(outlines: Mapping[str, Outline], forms: tuple[Form, ...], cache: Cache) -> None:
    """For the next build."""
    last = {folder: {name: notes_on(each, name) for name in each.project.parts} for folder, each in outlines.items()}
    cache.put(_LAST_BUILD, json.dumps([forms, last]).encode())


def render_guessed(project: Project, folder: str, name: str, cache: Cache) -> None:
    """`project` holds only that component."""
    if stored := cache.get(_LAST_BUILD):
        forms, last = json.loads(stored)
        render_all([Job(GuessedOutline(project, name, last[folder]), name, tuple(forms))], cache, lambda _: None)


def notes_on(outline: Outline, name: str) -> dict[str, Any]:
    """Plain data: a component's place, and what of it moves the places of others."""
    workings = about_material(outline.project.parts[name])
    return {
        "place": outline.place(name),
        "bibliography": outline.bibliography,
        "warnings": outline.warnings_of(name),
        "workings": {step.id: repr(working[2:]) for working, step in workings},
    }


class GuessedOutline(Outline):
    """Of a project that holds only the named component. It is right for most edits of that one's numbers."""

    def __init__(self, project: Project, name: str, noted: dict[str, Any]) -> None:
        super().__init__(project)
        own, last = notes_on(Outline(project), name), Place(*noted[name]["place"])
        texts = (text for other in noted for text in (own if other == name else noted[other])["warnings"])
        warnings = [number for number, text in enumerate(dict.fromkeys(texts), 1) if text in own["warnings"]]
        earlier = list(noted)[: last.number - 1]
        before = [other for other in earlier if Place(*noted[other]["place"]).material == last.material]
        shared = {
            step: f"{other}.{step}"
            for other in reversed(before)
            for step, working in own["workings"].items()
            if noted[other]["workings"].get(step) == working
        }
        self._place = last._replace(warnings=warnings, shared=shared, superseded=own["place"].superseded)
        self.bibliography = Bibliography(*map(tuple, noted[name]["bibliography"]))

    def place(self, name: str) -> Place:
        return self._place
