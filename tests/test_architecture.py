import ast
import subprocess
import sys

import pytest
from support import EXAMPLES, ROOT, make_project

# Imports run one way: a layer may import itself and those before it.
LAYERS = "version units sheet formats methods components project render studies review api cli".split()  # noqa: SIM905


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    paths = [*(ROOT / "calc").glob(f"{layer}.py"), *(ROOT / "calc" / layer).rglob("*.py")]
    assert paths
    for path in paths:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not getattr(node, "level", 0), path
                for name in (f"{getattr(node, 'module', '')}.{alias.name}".strip(".") for alias in node.names):
                    if name.startswith("calc."):
                        assert name.split(".")[1] in LAYERS[: LAYERS.index(layer) + 1], (path, name)


def test_every_module_is_in_a_layer():
    found = {path.relative_to(ROOT / "calc").parts[0].removesuffix(".py") for path in (ROOT / "calc").rglob("*.py")}
    assert found == {*LAYERS, "__init__", "__main__"}


def test_calculating_imports_nothing_that_draws():
    script = f"""
import sys
from calc.cli import main
try:
    main(["check", {str(EXAMPLES)!r}, "--json"])
except SystemExit as exit:
    print(exit.code, *sorted({{"matplotlib", "weasyprint", "mkdocs", "pyhanko", "jinja2"}} & sys.modules.keys()))
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.endswith("}\n1\n")


def test_a_plain_check_does_not_wait_for_scipy(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "calc", "check", make_project(tmp_path)]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "pydantic" in imported and "scipy" not in imported


def test_a_head_start_does_not_wait_for_the_core():
    script = "import sys, calc.cli.commands, calc.render.head_start, calc.render.pdf.part; print(*sys.modules)"
    imported = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "typer" in imported and not {"numpy", "calc.sheet", "calc.components"} & set(imported)
