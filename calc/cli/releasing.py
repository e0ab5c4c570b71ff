"""release"""

import typer

from calc.cli.checking import warn_of_idle_settings
from calc.cli.options import ProjectPath
from calc.cli.terminal import inert, note, warn
from calc.project.loader import load_project, require_project
from calc.studies.running import with_studies


def release(path: ProjectPath) -> None:
    """Write releases/NUMBER-REVISION.pdf from a clean commit, ready to sign."""
    from calc.review.findings import gate as finding_gate
    from calc.review.git.repository import Repository
    from calc.review.releasing import checkout, obstacles, revisions
    from calc.review.releasing.release import write_release

    require_project(path)
    files = checkout.whole_checkout(repository := Repository(path))
    project = with_studies(load_project(path))
    commit, target = checkout.clean_commit(project, repository, files), revisions.release_path(project, repository)
    warn_of_idle_settings(project)
    for problem in revisions.left_over(project, repository):
        warn(str(problem))
    if repository.line("rev-parse", "--is-shallow-repository") == "true":
        warn("this clone is shallow, so a release in an older commit may be missed: run `git fetch --unshallow`")
    if found := obstacles.obstacles(project):
        for obstacle in found:
            note(f"error: not released: {obstacle}")
        raise typer.Exit(1)
    for pending in finding_gate.finding_warnings(project):
        warn(pending)
    write_release(project, target, repository, commit, warn)
    print(inert(str(path / target.relative_to(project.folder.root))))
    note(f"Released from commit {commit[:10]}. To sign: {', '.join(s.role for s in project.settings.signatories)}.")
