"""Read the releases that a project has."""

import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from calc.formats.lfs_pointer import not_fetched, pointer_in
from calc.project.calculated import Project
from calc.project.files import digest_of
from calc.project.problems import InputError
from calc.project.releases import Audit, Release, release_files
from calc.project.snapshot import as_released
from calc.render.cache import Cache
from calc.review.releasing.editions import in_order

Warn = Callable[[str], None]


def read_releases(project: Project, cache: Cache, warn: Warn) -> list[Release]:
    """The oldest first."""
    releases = []
    for path in release_files(project.folder):
        key = ["release", path.name, digest_of(path)]
        if summary := cache.get_or_make(key, lambda path=path: summary_of(path)):  # type: ignore[misc]
            releases.append(Release.model_validate_json(summary))
        elif pointer_in(path):
            warn(not_fetched(str(path)))
        else:
            warn(f"{path} is damaged or is no release of Stressbook's, and is passed over")
    return in_order(releases, lambda release: release.manifest)


def summary_of(path: Path) -> bytes:
    """A Release as JSON; empty if the file is none."""
    from calc.review.content import examine_content
    from calc.review.pdf.document import RESULTS, ReleasedPdf, Unsound, reading
    from calc.review.seals.signatures import breaches, examine

    try:
        pdf = ReleasedPdf(path)
        manifest, found = pdf.manifest, examine(pdf)
    except (Unsound, InputError):
        return b""
    is_intact = not any(signature.damage for signature in found) and not any(breaches(manifest, found))
    signatures = [signature.signature for signature in found]
    components = None
    try:
        content = examine_content(pdf, redraw=False)
        audited = content.audit.model_copy(update={"faults": content.faults})
        if is_intact and not audited.faults:
            with suppress(Unsound), reading(RESULTS):
                results = json.loads(pdf.attachments[RESULTS])["components"]
                components = as_released(content.project, results, audited.corrections | audited.additions)
    except Unsound as cause:
        audited = Audit(faults=[str(cause)])
    release = Release(
        file=path.name,
        manifest=manifest,
        signatures=signatures,
        is_intact=is_intact,
        audit=audited,
        components=components,
    )
    return release.model_dump_json().encode()
