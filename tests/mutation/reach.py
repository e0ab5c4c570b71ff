"""Which tests reach which lines and formulas, and what each costs. Each test file is traced once, until it changes."""

import gc
import hashlib
import pickle
import signal
import time
from collections import defaultdict
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import coverage
import pytest

from .forks import forked

STATE = Path("build/mutation")
PYTEST = ["-q", "--assert=plain", "--tb=no", "-pno:cacheprovider", "-pno:xdist", "-pno:hypothesispytest"]
LEFT_OUT = (
    # These notice that the source, a stored result or a printed page has changed, whether or not it is wrong.
    *("test_architecture", "test_formula_ids", "test_kinds", "test_russian"),
    *("test_extending", "test_manual", "test_manual_examples", "test_tutorial"),
    "test_a_stored_result_moves_only_with_an_erratum",
    "test_the_page_is_what_the_program_gives_today",
    "test_a_plain_fit_reads_kpsi_and_states_its_scatter_under_its_old_fingerprint",
    # These are slow, and test how results are shown, read or shipped.
    *("test_browsing", "test_cache", "test_case_map", "test_diff", "test_documents", "test_docx", "test_figure_cache"),
    *("test_findings_shown", "test_gost", "test_inspect", "test_output", "test_overview", "test_own_words"),
    *("test_packaging", "test_pdf", "test_project", "test_report", "test_site", "test_starting", "test_symbols"),
    *("test_head_start", "test_paging", "test_pdf_internals", "test_search", "test_serve"),
    *("test_traceability", "test_units", "test_variants", "test_workflows", "test_xlsx"),
)
_PATIENCE = 2
"""Seconds. A longer test is traced only so far, and is taken to last three times as long."""


class Test(NamedTuple):
    id: str
    seconds: float
    fixtures: dict[str, float]
    """Those that it shares with other tests, and their seconds."""
    reached: dict[str, set[str]]
    """By file: the text of each line that it runs, which outlasts an edit above it, and each formula's name."""

    @property
    def file(self):
        return self.id.partition("::")[0]


def tracer():
    return coverage.Coverage(data_file=None, config_file=False, include=[str(Path("calc/*").absolute())])


def lines_run(trace):
    """By context and by file."""
    found, data = defaultdict(lambda: defaultdict(set)), trace.get_data()
    for file in filter(Path.exists, map(Path, data.measured_files())):
        lines = dict(enumerate(file.read_text(encoding="utf-8").split("\n"), 1))
        path = file.relative_to(Path.cwd()).as_posix()
        for number, contexts in data.contexts_by_lineno(str(file)).items():
            for context in contexts:
                found[context][path].add(lines.get(number, "").strip())
    return found


def import_everything():
    """So that a fork has only our own modules to import anew."""
    slow = ("scipy.optimize", "scipy.stats", "pint", "hypothesis", "matplotlib.figure", "weasyprint", "pyhanko.sign")
    for name in (*slow, *map(module_of, sorted(Path("calc").rglob("[!_]*.py")))):
        import_module(name)
    gc.freeze()


def module_of(path):
    return ".".join(Path(path).with_suffix("").parts)


class Watcher:
    """A plugin for pytest. What a shared fixture reaches, every test that uses it reaches."""

    def __init__(self):
        self.trace, self.context, self.items = tracer(), "", []
        self.seconds, self.formulas, self.unfit, self.long = defaultdict(float), defaultdict(set), set(), set()

    @contextmanager
    def within(self, context):
        outer, self.context, start = self.context, context, time.process_time()
        self.trace.switch_context(context)
        yield
        self.trace.switch_context(outer)
        self.context, spent = outer, time.process_time() - start
        self.seconds[context] += spent
        self.seconds[outer] -= spent

    def pytest_collection_modifyitems(self, items):
        items[:] = [i for i in items if i.originalname not in LEFT_OUT and "examples_built" not in i.fixturenames]
        self.items = items

    @pytest.hookimpl(wrapper=True)
    def pytest_runtestloop(self):
        from calc.render import figures
        from calc.render.pdf import part, typesetter
        from calc.sheet.sheet import Sheet

        def untraced(real, *arguments):
            self.trace.stop()
            try:
                return real(*arguments)
            finally:
                self.trace.start()
                self.trace.switch_context(self.context)

        def calc(sheet, formula, *arguments, real=Sheet.calc, **options):
            self.formulas[self.context].add(formula.id)
            return real(sheet, formula, *arguments, **options)

        Sheet.calc = calc
        for module, name in ((part, "lay_out_strips"), (typesetter, "lay_out_pages")):  # tracing would double these
            setattr(module, name, partial(untraced, getattr(module, name)))
        figures.draw_figure = lambda *_: pytest.skip("a test that draws figures is too slow to repeat")
        with self.trace.collect():
            return (yield)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item):
        with self.within(item.nodeid):
            return (yield)

    @pytest.hookimpl(wrapper=True)
    def pytest_fixture_setup(self, fixturedef):
        if fixturedef.scope == "function":
            return (yield)
        with self.within(fixturedef.argname):
            return (yield)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self, item):
        def cut_short(*_):
            self.seconds[item.nodeid] += 2 * _PATIENCE
            self.long.add(item.nodeid)
            pytest.skip()

        signal.signal(signal.SIGPROF, cut_short)
        signal.setitimer(signal.ITIMER_PROF, _PATIENCE)
        try:
            return (yield)
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)

    def pytest_runtest_logreport(self, report):
        if not report.passed and report.nodeid not in self.long:
            self.unfit.add(report.nodeid)

    def tests(self):
        lines, homes = lines_run(self.trace), formula_homes()
        for item in self.items:
            fixtures = {name: self.seconds[name] for name in item.fixturenames if name in self.seconds}
            reached = defaultdict(set)
            for context in (item.nodeid, *fixtures):
                for path, texts in lines[context].items():
                    reached[path] |= texts
                for path, name in filter(None, map(homes.get, self.formulas[context])):
                    reached[path].add(name)
            if item.nodeid not in self.unfit:
                yield Test(item.nodeid, self.seconds[item.nodeid], fixtures, dict(reached))


def formula_homes():
    from calc.sheet.formula import Formula

    return {
        entry.id: (path.as_posix(), name)
        for path in Path("calc/methods").rglob("[!_]*.py")
        for name, entry in vars(import_module(module_of(path))).items()
        if isinstance(entry, Formula) and f"\n{name} = " in path.read_text(encoding="utf-8")
    }


def trace_file(file):
    pytest.main([*PYTEST, str(file)], plugins=[watcher := Watcher()])
    return list(watcher.tests()), watcher.unfit


def traced_tests():
    """Those that pass on the code as it is."""
    (STATE / "reach").mkdir(parents=True, exist_ok=True)
    for file in sorted(Path("tests").glob("test_*.py")):
        if file.stem not in LEFT_OUT:
            stored = STATE / "reach" / f"{file.stem}-{hashlib.sha256(file.read_bytes()).hexdigest()[:12]}"
            if not stored.exists():
                tests, unfit = forked(trace_file, file)
                stored.write_bytes(pickle.dumps(tests))
                seconds = sum(test.seconds for test in tests)
                print(f"Traced {file}: {len(tests)} tests, {seconds:.0f} s; {len(unfit)} left out", flush=True)
            yield from pickle.loads(stored.read_bytes())
