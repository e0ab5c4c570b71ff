"""Calculating and typesetting, inside one process."""

import json
from functools import partial
from html import escape
from timeit import timeit

import numpy as np
from support import PROJECT, write

from benchmarks.measuring import (
    ENGINE,
    best,
    faster,
    report,
    seconds,
    stressbook,
)

FORMULAS = 100


def chain(previous, a, b, c, sqrt):
    return sqrt(previous**2 + a * b) * c / (a + b)


def our_lines():
    from calc.render.language import Words
    from calc.render.lines import step_lines
    from calc.render.notation import Notation
    from calc.sheet.expr import Symbol, sqrt
    from calc.sheet.formula import Formula
    from calc.sheet.sheet import Sheet
    from calc.sheet.working import Printer
    from calc.units.kinds import LENGTH

    sheet, printer, notation = Sheet(), Printer("si"), Notation(Words("si"))
    a, b, c, last = (
        sheet.given(Symbol(n, n, LENGTH, n), v) for n, v in zip("abcx", (0.012, 0.03, 0.0413, 0.05), strict=True)
    )
    for number in range(FORMULAS):
        result = Symbol(f"x{number}", f"x_{number}", LENGTH, "Length")
        last = sheet.calc(Formula("X", result, chain(last, a, b, c, sqrt), "A step."))
    return [step_lines(step, printer.working(step), notation) for step in sheet if step.formula]


def formulas(_):
    from efficalc import Calculation, Input, sqrt
    from efficalc.report_builder import ReportBuilder

    from calc.render.language import Words
    from calc.render.site.formulas import mathml_formulas

    def theirs():
        a, b, c, last = (Input(name, value, "mm") for name, value in zip("abcx", (12, 30, 41.3, 50), strict=True))
        for number in range(FORMULAS):
            last = Calculation(f"x_{{{number}}}", sqrt(last**2 + a * b) * c / (a + b), "mm", "A step.")

    ours = best(lambda: "".join(map(mathml_formulas(Words("si")), our_lines())))
    baseline = best(lambda: ReportBuilder(theirs).get_html_as_str(), 1)
    faster("100 chained formulas, calculated and written as MathML", ours, baseline, "efficalc's HTML", 10)


def pdf(_):
    from calc.render.cache import Cache
    from calc.render.pdf import part
    from calc.render.pdf.binding import Binder
    from calc.render.pdf.book import Book
    from calc.render.pdf.breaking import break_line
    from calc.render.pdf.galley import Formulas
    from calc.render.pdf.page import PAPERS
    from calc.render.pdf.style import Style
    from calc.render.pdf.typesetter import Part, Typesetter

    paper, steps = PAPERS["a4"], our_lines()

    def ours():
        write_out = Formulas(paper)
        galley = write_out.galley("".join(f"<p>A step.</p>{write_out(lines)}" for lines in steps))
        book, typesetter = Book(paper), Typesetter(Style(paper, None, None, {}), {}, Cache())
        book.add(typesetter.set(Part("steps", galley), book.opening()))
        return Binder(book, lambda *_: None, Cache(), [galley.glyphs]).to_bytes()

    def tokens(box, x, y):
        if box.run:
            slant = "italic" if box.run.face == "italic" else "normal"
            place = f'x="{x:.2f}" y="{y:.2f}" font-size="{box.run.size}"'
            yield f'<text {place} font-style="{slant}">{escape(box.run.text)}</text>'
        for dx, dy, child in box.children:
            yield from tokens(child, x + dx, y - dy)

    def theirs():
        """The same layout, with its rules and radicals left out in the baseline's favour."""
        html = ""
        for rows in (break_line(line, paper.text_width) for lines in steps for line in lines):
            html += "<p>A step.</p>"
            for row in rows:
                size = f'width="{row.width}pt" height="{row.ascent + row.descent}pt"'
                html += f'<svg {size} viewBox="0 0 {row.width} {row.ascent + row.descent}" font-family="STIXGeneral">'
                html += "".join(tokens(row, 0, row.ascent)) + "</svg>"
        return part.rendered(html, paper).write_pdf()

    faster("A PDF of 100 formulas", best(ours, 3), best(theirs, 2), "one `<text>` per token", 3)


def long_sheet(folder):
    from calc.project.loader import load_project
    from calc.project.results import project_results

    times = []
    for count in (100, 1000):
        part = "kind: custom\ninputs: {a: 12 mm, b: 30 mm, c: 41.3 mm, x0: 50 mm}\nsteps:\n"
        part += "".join(f"  x{n + 1}: sqrt(x{n}^2 + a*b)*c/(a + b)\n" for n in range(count))
        write(folder, {"project.yaml": PROJECT, "components/part.yaml": f"{part}checks: {{size: x{count} <= 1 m}}"})
        times.append(best(lambda: project_results(load_project(folder)), 3))
    ratio, baseline = times[1] / times[0], f"{seconds(times[0])}, 100 steps"
    report(
        "A sheet of 1,000 steps, read and worked", seconds(times[1]), baseline, f"{ratio:.1f} times", "12", ratio <= 12
    )


def scatter(_):
    from calc.components.study_inputs import Study
    from calc.project.loader import load_project
    from calc.studies.running import subject_of
    from calc.studies.scatter import scatter_finding

    project = load_project(ENGINE, ["turbine-blade"])
    subject = subject_of(project, project.parts["turbine-blade"])
    names = ("speed", "fillet_radius", "material.ultimate_strength", "material.reduction_of_area")
    study = Study.model_validate({"scatter": {name: {"cov": "2 %"} for name in names}, "samples": 100_000})
    variables, factors = list(map(subject.variable, names)), np.random.default_rng(1).normal(1, 0.02, (300, 4)).tolist()

    def loop():
        for row in factors:
            subject.calculate({v: v.nominal * factor for v, factor in zip(variables, row, strict=True)})

    ours = best(lambda: scatter_finding(subject, study), 2)
    faster("100,000 scatter samples of the blade", ours, best(loop, 1) * 1e5 / len(factors), "a loop", 100)


def regimes(folder):
    from parts import SOUND, changed, sheet_of

    def in_regimes(part, key, count):
        steps = [{"name": f"r{n}", key: f"{860 - 10 * n} K", "service": {"starts": 30 // count}} for n in range(count)]
        return changed(part, {"regimes": steps})

    def checked(count):
        part = json.dumps(in_regimes(SOUND["blade"], "gas_temperature", count))
        project = write(folder / str(count), {"project.yaml": PROJECT, "components/blade.yaml": part})
        return min(stressbook("check", project).seconds for _ in range(3))

    ten, one = checked(10), checked(1)
    baseline, result = f"{seconds(one)}, one regime", f"{ten / one:.1f} times"
    report("`check` of a blade in ten regimes", seconds(ten), baseline, result, "12", ten <= 12 * one)
    keys = {"hot-notch": "temperature", "blade": "gas_temperature", "liner": "hot_wall_temperature"}
    times = []
    for name, key in keys.items():
        works = [partial(sheet_of, in_regimes(SOUND[name], key, count)) for count in (10, 1)]
        # In turns and for equally long, so that a busy machine slows both alike.
        runs = [[timeit(works[0], number=1), timeit(works[1], number=10) / 10] for _ in range(5)]
        times.append(np.median(runs, axis=0))
    ten, one = max(times, key=lambda pair: pair[0] / pair[1])
    work = "Ten regimes, read and calculated; the worst of three kinds"
    report(work, seconds(ten), f"{seconds(one)}, one regime", f"{ten / one:.1f} times", "12", ten <= 12 * one)
