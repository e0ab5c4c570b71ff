"""What the tests of the design review share."""

from support import PROJECT, run, write

from calc.project.finding_files import id_of
from calc.project.findings import Target
from calc.project.loader import load_project
from calc.review.findings.edits import Reviewer, find

ROD = """\
kind: custom
title: Rod
inputs:
  F: 10 kN
  A: 100 mm^2
  L: 1 m
steps:
  stress: F/A
  volume: A*L
checks:
  strength: stress <= 200 MPa
"""
ANN, BOB = "Ann Author", "Bob Builder"


def rod(folder, settings="", files=None):
    return write(folder, {"project.yaml": PROJECT + settings, "components/rod.yaml": ROD} | (files or {}))


def review(command, folder, *arguments):
    outcome = run("review", command, folder, *arguments)
    assert outcome.status == 0, outcome
    return outcome.out.strip()


def raised(folder, component, text, option="--component", name=""):
    """As `review add` does it, but more quickly."""
    return id_of(Reviewer(load_project(folder), ANN).add(Target(component, option.removeprefix("--"), name), text))


def closed(folder, component, *pin):
    finding, project = raised(folder, component, "Why?", *pin), load_project(folder)
    Reviewer(project, ANN).close(find(project, finding), "")
    return finding


def file_of(folder, finding):
    return folder / "review" / f"finding-{finding}.yaml"


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def states(folder, *findings, only=()):
    found = {entry.id: entry.state for entry in load_project(folder, only).findings}
    return [found[finding] for finding in findings]
