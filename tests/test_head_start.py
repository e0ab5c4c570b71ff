"""What other processes do ahead of a rebuild saves time, and never changes the output. The data are illustrative."""

import json
import os
import pickle
import signal
import subprocess
import sys
import time
from contextlib import closing
from functools import partial

import pytest
from support import COPPER, EXAMPLES, LINER, PROJECT, ROOT, make_project, run, write
from test_cache import output

from calc.cli.checking import load_with_studies
from calc.project.loader import load_project
from calc.render import figures, workers
from calc.render.citing import Bibliography
from calc.render.figure_words import FigureWords, figure_digest
from calc.render.guessed_outline import GuessedOutline, notes_on
from calc.render.head_start import HeadStart, note_inputs
from calc.render.outline import Outline
from calc.render.pdf.holes import Piece
from calc.render.pdf.page import PAPERS
from calc.render.pdf.part import lay_out_side_by_side
from calc.render.standby import Standby
from calc.sheet.exhibits import Figure

forks = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
TIE = "kind: custom\ninputs: {F: 21 kN}\nchecks: {strength: F <= 60 kN}\n"
BUILD = """
import sys
from calc.cli import main
from calc.render import head_start, workers

workers.usable_cores, head_start.MANY_COMPONENTS = lambda: 2, 1
try:
    main(["build", *sys.argv[1:]])
finally:
    print("imported:", *sorted({"matplotlib", "weasyprint"} & sys.modules.keys()))
"""


@pytest.fixture
def two_cores(monkeypatch):
    monkeypatch.setattr(workers, "usable_cores", lambda: 2)


@pytest.fixture
def standby(two_cores):
    with closing(Standby()) as started:
        started.start(os.getpid)
        yield started


def edit(project, files):
    """Later than any build, however coarse the file system's clock."""
    write(project, files)
    for name in files:
        os.utime(project / name, (time.time() + 5,) * 2)


@forks
def test_a_standby_works_elsewhere_while_chores_are_done_here(standby):
    done = []
    standby.chores = iter([partial(done.append, "chore"), partial(divmod, 1, 0)])
    assert standby.order(partial(time.sleep, 0.3))() is None and done == ["chore"]
    assert standby.order(os.getpid)() != os.getpid()


@forks
def test_what_a_standby_cannot_do_is_done_here(standby):
    assert standby.order(lambda: os.getpid())() == os.getpid()
    with pytest.raises(ZeroDivisionError):
        standby.order(partial(divmod, 1, 0))()
    assert workers.results_of([lambda: standby.order(os.getpid)() == os.getpid()] * 2) == [True, True]
    os.kill(standby.order(os.getpid)(), signal.SIGKILL)
    assert [standby.order(os.getpid)() for _ in range(2)] == [os.getpid()] * 2


@forks
@pytest.mark.parametrize(
    ("edited", "is_started"),
    [([], False), (["components/a.yaml"], True), (["materials/copper.yaml"], True), (["project.yaml"], False)],
)
def test_standbys_are_started_only_after_a_small_edit(tmp_path, two_cores, edited, is_started):
    project = make_project(tmp_path / "p", files={f"components/{name}.yaml": TIE for name in "abc"})
    note_inputs({"": load_project(project)}, tmp_path / "out")
    edit(project, {name: (project / name).read_text() for name in edited})
    with closing(HeadStart(project, tmp_path / "out")) as ahead:
        ahead.start_layout()
        assert ahead.layout.is_there == is_started


@pytest.mark.parametrize(
    "noted", ["", "{", "[1]", '[["", "a", ["gone"]]]', '[["", [], []]]', '[["", "a", ["\\u0000"]]]']
)
def test_damaged_notes_only_forgo_the_head_start(tmp_path, two_cores, noted):
    write(tmp_path, {".stressbook/inputs.json": noted})
    (ahead := HeadStart(tmp_path, tmp_path)).start_layout()
    assert not ahead.layout.is_there


@forks
def test_a_rebuild_imports_neither_library_and_gives_the_bytes_of_a_clean_build(tmp_path):
    project = make_project(tmp_path / "p", files={"components/tie.yaml": TIE}, settings="detail: brief\n")

    assert run("build", project).status == 0
    # The first has no notes of places; the second renders its chapter ahead; the third guesses its place wrong.
    rounds = [("91.5", {}, 1), ("92", {}, 0), ("400", {"components/a.yaml": TIE}, 1)]
    for index, (stress, added, renders_here) in enumerate(rounds):
        edit(project, {"components/part.yaml": LINER.replace("121", stress)} | added)
        exports = ["--xlsx", "--docx"] * (index == 2)
        said = subprocess.run(
            [sys.executable, "-c", BUILD, project, *exports], cwd=ROOT, capture_output=True, text=True
        )
        verdict, imported = said.stdout.splitlines()[-2:]
        assert ("FAIL" in verdict) == (stress == "400")
        assert imported == "imported:" + " weasyprint" * bool(added)  # a new first chapter is much to lay out
        assert said.stderr.count("] part\n") == 1 + renders_here
        run("build", project, "--out", clean := tmp_path / str(index), *exports)
        assert output(project / "build") == output(clean)


LEAN = """
import pickle, sys
from calc.render import head_start, lean_imports

lean_imports.import_weasyprint()
head_start._warm_up()
assert "pydantic" not in sys.modules
lean_imports.import_matplotlib()
assert not {"mpl_toolkits.mplot3d", "fontTools.subset"} & sys.modules.keys()
sys.stdout.buffer.write(pickle.dumps([task() for task in pickle.load(sys.stdin.buffer)]))
"""


def test_the_lean_libraries_draw_and_lay_out_as_the_whole_ones_do(drawn_anew):
    """A standby would hide a failure, and a rebuild would only become slow."""
    parts = [part for project in load_with_studies(EXAMPLES).values() for part in project.parts.values()]
    exhibits = (each for part in parts for each in part.inputs.exhibits(part.sheet))
    sorts = {type(each.panels[0]): each for each in exhibits if isinstance(each, Figure)}
    tasks = [partial(figures.draw_figure, each, FigureWords("si", "en", Bibliography()), "") for each in sorts.values()]
    tasks.append(partial(lay_out_side_by_side, [[Piece("<h2>Шов</h2><p>8 <i>σ</i> <b>✓</b></p>")]], PAPERS["a4"], ""))
    done = subprocess.run([sys.executable, "-c", LEAN], input=pickle.dumps(tasks), capture_output=True, cwd=ROOT)
    assert done.stderr == b""
    assert pickle.loads(done.stdout) == [task() for task in tasks]


def test_a_copy_of_a_figure_is_drawn_as_the_figure_is(drawn_anew):
    """A standby gets a copy, in which each kind of quantity is another object."""
    drawn = set()
    for project in load_with_studies(EXAMPLES).values():
        words = FigureWords("us", "ru", Outline(project).bibliography)
        exhibits = (each for part in project.parts.values() for each in part.inputs.exhibits(part.sheet))
        for figure in (each for each in exhibits if isinstance(each, Figure)):
            copy = pickle.loads(pickle.dumps((figure, words)))
            assert figure_digest(*copy, "") == figure_digest(figure, words, "")
            if (sort := type(figure.panels[0])) not in drawn:
                drawn.add(sort)
                assert figures.draw_figure(*copy, "") == figures.draw_figure(figure, words, "")
    assert len(drawn) == 3


def test_the_place_of_an_edited_component_is_guessed_from_notes(tmp_path):
    hotter = COPPER[COPPER.index("  - temp") :].replace("800", "900").replace("142", "120")
    heats = {"a": "800 K", "b": "850 K", "c": "800 K"}
    liners = {f"components/{name}.yaml": LINER.replace("800 K", heat) for name, heat in heats.items()}
    project = write(tmp_path, {"project.yaml": PROJECT, "materials/copper.yaml": COPPER + hotter} | liners)
    last = Outline(load_project(project))
    noted = json.loads(json.dumps({name: notes_on(last, name) for name in "abc"}))
    write(project, {"components/c.yaml": liners["components/b.yaml"].replace("starts: 25", "starts: 24")})
    guessed = GuessedOutline(load_project(project, ["c"]), "c", noted).place("c")
    assert last.place("c") != guessed == Outline(load_project(project)).place("c")
