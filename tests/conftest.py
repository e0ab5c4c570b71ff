import os
import pickle
import shutil
from functools import cache

import pytest
import step_watch
import typer.main
from hypothesis import settings
from support import EXAMPLES, run

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """One worker gets all that need the examples, so that no other waits while it builds them."""
    items.sort(key=lambda item: "examples_built" not in item.fixturenames)


@pytest.fixture(scope="session", autouse=True)
def one_core():
    """Forked workers would load fonts and templates anew at each build. The tests that start a process use them all."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("calc.render.workers.usable_cores", lambda: 1)
        yield


@pytest.fixture(scope="session", autouse=True)
def commands_made_once():
    """Typer would make all the commands anew for each run, which is a quarter of a small `check`."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(typer.main, "get_command", cache(typer.main.get_command))
        yield


@pytest.fixture(scope="session", autouse=True)
def steps_watched():
    with pytest.MonkeyPatch.context() as patch:
        step_watch.watch(patch)
        yield


@pytest.fixture(scope="session", autouse=True)
def drawn_once():
    """Many tests draw the same figures and lay out the same chapters. Gives the functions that were replaced."""
    from calc.render import figures
    from calc.render.pdf import part, typesetter

    def remembering(draw):
        known = {}

        def remembered(*arguments):
            if (key := pickle.dumps(arguments)) not in known:
                known[key] = draw(*arguments)
            return known[key]

        return remembered

    real = [(figures, "draw_figure"), (part, "lay_out_strips"), (typesetter, "lay_out_pages")]
    real = [(module, name, getattr(module, name)) for module, name in real]
    with pytest.MonkeyPatch.context() as patch:
        for module, name, draw in real:
            patch.setattr(module, name, remembering(draw))
        yield real


@pytest.fixture
def drawn_anew(drawn_once, monkeypatch):
    """For a test of whether drawing twice gives the same, or one that watches the drawing."""
    for replaced in drawn_once:
        monkeypatch.setattr(*replaced)


@pytest.fixture(scope="session")
def tool():
    """The path of a system program. Where it is missing the test is skipped, except in CI."""

    def find(*names):
        found = next(filter(None, map(shutil.which, names)), None)
        if not found:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")
        return found

    return find


@pytest.fixture(scope="session")
def examples_built(tmp_path_factory):
    """Every example project, built once for all of pytest's workers, which take turns at the build's own lock."""
    base = tmp_path_factory.getbasetemp()
    out = (base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base) / "examples"
    assert run("build", EXAMPLES, "--out", out).status in (0, 1)
    return out
