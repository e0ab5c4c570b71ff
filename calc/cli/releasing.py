"""release"""

import typer

from calc.cli.building import ProjectPath, warn_of_idle_settings
from calc.cli.terminal import inert, note, warn
from calc.project.loader import load_project
from calc.studies.running import with_studies


def release(path: ProjectPath) -> None:
    """Write releases/NUMBER-REVISION.pdf from a clean commit, ready to sign."""
    from calc.review import obstacles, revisions
    from calc.review.git import Repository
    from calc.review.release import write_release

    project, repository = with_studies(load_project(path)), Repository(path)
    commit, target = revisions.clean_commit(project, repository), revisions.release_path(project, repository)
    warn_of_idle_settings(project)
    if found := obstacles.obstacles(project):
        for obstacle in found:
            note(f"error: not released: {obstacle}")
        raise typer.Exit(1)
    write_release(project, target, repository, commit, warn)
    print(inert(str(path / target.relative_to(project.folder.root))))
    note(f"Released from commit {commit[:10]}. To sign: {', '.join(s.role for s in project.settings.signatories)}.")
