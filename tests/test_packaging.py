import shutil
import subprocess
import sys

import pytest
from support import ROOT, make_project, pdf_pages

TIE = "kind: custom\ninputs: {F: 2 kN, A: 10 mm^2}\nsteps: {s: F/A}\nchecks: {c: s <= 300 MPa}\n"


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_installed_outside_the_checkout_it_builds_a_project(tmp_path, origin, tool):
    source, installed = tmp_path / "source", tmp_path / "installed"
    for name in ("calc", "templates"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, source)
    if origin == "wheel":
        subprocess.run([sys.executable, "-m", "build", "--no-isolation", source], check=True, capture_output=True)
        package = next((source / "dist").glob("*.whl"))
    else:
        for command in ("init", "add .", "-c user.name=Test -c user.email=test@example.com commit -m Test"):
            subprocess.run([tool("git"), *command.split()], cwd=source, check=True, capture_output=True)
        package = f"git+{source.as_uri()}"
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"]
    subprocess.run([sys.executable, "-m", "pip", "install", *offline, "--target", installed, package], check=True)
    shutil.rmtree(source)
    project, environment = (
        make_project(tmp_path / "project", TIE),
        {"PYTHONPATH": str(installed), "HOME": str(tmp_path)},
    )
    script = "from calc.render.assets import TEMPLATES; print(TEMPLATES)"
    used = subprocess.check_output([sys.executable, "-c", script], cwd=project, env=environment, text=True)
    assert used.startswith(str(installed))
    exports = ["--xlsx", "--docx"] * (origin == "wheel")
    subprocess.run([installed / "bin" / "stressbook", "build", ".", *exports], cwd=project, env=environment, check=True)
    assert "PASS" in pdf_pages(project / "build" / "report.pdf")[0]
