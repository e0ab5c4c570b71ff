"""Every check of a project in one table, the worst first, and how their reserves are spread."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, TypedDict

from markupsafe import Markup, escape

from calc.components.base import Component
from calc.project.calculated import Part
from calc.project.finding_states import STATES
from calc.project.releases import Release, State, standing
from calc.project.snapshot import on_its_side
from calc.project.waivers import waived_checks
from calc.render.checks import CheckRow, check_row
from calc.render.outline import Outline, slug
from calc.render.site.chapters import Chapters, SiteChapter
from calc.render.site.reserves import printed_reserve, unlinked
from calc.render.templating import Templates
from calc.sheet.message import Message
from calc.sheet.operators import single
from calc.sheet.step import Check
from calc.sheet.working import Printer

_EDGES = (0.5, 0.8, 0.9, 1, 1.1, 1.25, 1.5, 2, 3, 5, 10, math.inf)
"""Between the columns of the chart. The last column has the unlimited reserves."""
_BAR = (0.5, 4)
"""The reserves at the ends of a row's bar, whose scale is logarithmic."""
_RESULTS = ("error", "left-out", "fail", "waived", "unfinished", "pass", "calculation")
"""The worst first. Unfinished is a check that passed before its component's calculation stopped."""
_SIGNING: tuple[State, ...] = ("overturned", "changed", "never", "corrected", "signed")


@dataclass
class Row:
    """A check, or a component that has none to show for it."""

    part: dict[str, Any]
    result: str
    address: str = ""
    findings: list[dict[str, Any]] = field(default_factory=list)
    remark: Message | None = None
    check: CheckRow | None = None
    subject: Markup = field(default_factory=Markup)
    case: Markup = field(default_factory=Markup)
    modes: list[str] = field(default_factory=list)
    reserve: float | None = None
    printed: Markup = field(default_factory=Markup)

    @property
    def rank(self) -> int:
        return _RESULTS.index(self.result)

    @property
    def order(self) -> tuple[int, float]:
        """What has no result may be the worst of all; what checks nothing comes last."""
        if self.reserve is None:
            return (1 if self.result == "calculation" else -1), self.rank
        return 0, self.reserve

    @property
    def exact(self) -> str:
        """As JavaScript reads a number."""
        return "" if self.reserve is None else repr(self.reserve).replace("inf", "Infinity")

    @property
    def column(self) -> int | None:
        return None if self.reserve is None else bisect_right(_EDGES, self.reserve)

    @property
    def shade(self) -> str:
        if self.result in ("fail", "waived"):
            return "failing"
        return "doubted" if self.result == "unfinished" or self.part["points"] != "none" else "sound"

    @property
    def bar(self) -> int:
        """In per cent of its track."""
        least, most = _BAR
        return round(100 * math.log(min(max(self.reserve or 0, least), most) / least, most / least))


def overview_context(outline: Outline, releases: list[Release], chapters: Chapters) -> dict[str, Any]:
    project, table = outline.project, _Table(outline, releases)
    rows = [row for name in chapters.all() for row in table.rows(project.parts[name], chapters.derived(name, _worded))]
    rows += [Row(_absent(name, len(project.parts) + n), "left-out") for n, name in enumerate(project.left_out, 1)]
    rows.sort(key=lambda row: row.order)
    return {
        "rows": rows,
        "verdict": project.standing,
        "tally": project.tally,
        "left_out": project.left_out,
        "stopped": [row for row in rows if row.result == "error"],
        "modes": {mode: mode for mode in sorted({mode for row in rows for mode in row.modes})},
        "has_findings": bool(project.findings),
        "columns": _columns(rows),
    }


def _absent(name: str, number: int) -> dict[str, Any]:
    return {"id": name, "title": name, "number": number} | dict.fromkeys(
        ("has_namesake", "points", "tally", "signing"), ""
    )


def _columns(rows: list[Row]) -> list[dict[str, Any]]:
    counts = Counter((row.column, row.shade) for row in rows if row.reserve is not None)
    found: list[dict[str, Any]] = [
        {
            "edge": f"{edge:g}" if edge else "",
            "shades": {shade: counts[index, shade] for shade in ("sound", "doubted", "failing")},
        }
        for index, edge in enumerate((None, *_EDGES))
    ]
    return [column | {"count": sum(column["shades"].values())} for column in found]


class _Worded(TypedDict):
    """Those fields of a check's `Row` that follow from its component alone. Texts are HTML."""

    address: str
    check: list[str]
    subject: str
    case: str
    modes: list[str]
    reserve: float
    printed: str


def _worded(part: Part, chapter: SiteChapter, templates: Templates) -> list[_Worded]:
    words, printer, page = templates.words, Printer(templates.words.system), slug(part.id)
    modes = [(words(mode.title).striptags(), mode.checks) for mode in part.inputs.coverage(part.sheet)]
    usual = [Message(part.inputs.CASE)] * (part.inputs.CASE != Component.CASE)

    def worded(check: Check) -> _Worded:
        row, reserve = (
            check_row(part, check, printer, templates),
            on_its_side(single(check.reserve), bool(check.passed)),
        )
        case = Markup(", ").join(map(words, check.cases or usual))
        # A brief report prints the lines of the governing margin only.
        anchor = row.anchor if row.anchor in chapter.anchors else "table-of-checks"
        return {
            "address": f"components/{page}.html?trace={page}.{row.anchor}#{anchor}",
            "check": list(map(escape, row)),
            "subject": unlinked(words(check.subject)),
            "case": case[:1].upper() + case[1:],
            "modes": [title for title, checks in modes if any(check is each for each in checks)],
            "reserve": reserve,
            "printed": printed_reserve(reserve, words),
        }

    return list(map(worded, part.sheet.checks.values()))


class _Table:
    def __init__(self, outline: Outline, releases: list[Release]) -> None:
        self.outline, self.releases, self.templates = outline, releases, outline.templates
        self.titles = Counter(part.title for part in outline.project.parts.values())
        self.waived = waived_checks(outline.project)

    def rows(self, part: Part, worded: list[_Worded]) -> Iterator[Row]:
        sheet, shown, page = part.sheet, self._part(part), slug(part.id)
        if part.standing in ("error", "calculation"):
            remark = sheet.record.fault.message if sheet.record.fault else None
            yield Row(shown, part.standing, f"components/{page}.html", self._findings(part, None), remark)
        for check, cells in zip(sheet.checks.values(), worded, strict=True):
            yield Row(
                shown,
                self._result(part, check),
                cells["address"],
                self._findings(part, check),
                check=CheckRow._make(map(Markup, cells["check"])),
                subject=Markup(cells["subject"]),
                case=Markup(cells["case"]),
                modes=cells["modes"],
                reserve=cells["reserve"],
                printed=Markup(cells["printed"]),
            )

    def _result(self, part: Part, check: Check) -> str:
        if check.passed:
            return "unfinished" if part.sheet.record.fault else "pass"
        return "waived" if (part.id, check.id) in self.waived else "fail"

    def _part(self, part: Part) -> dict[str, Any]:
        signing, tally = standing(part, self.releases), part.tally
        return self.outline.named(part.id) | {
            "id": part.id,
            "has_namesake": self.titles[part.title] > 1,
            "points": "pending" if tally.pending else "accepted" if tally.points else "none",
            "tally": tally,
            "tally_words": self.templates.words(tally.words) if tally.points else "—",
            "signing": signing.state,
            "signing_rank": _SIGNING.index(signing.state),
            "signing_words": Markup(self.templates.render("site/standing.html", signing._asdict()).strip()),
        }

    def _findings(self, part: Part, check: Check | None) -> list[dict[str, Any]]:
        """One that is pinned to no check may bear on any of its component's."""
        page = f"components/{slug(part.id)}"
        return [
            {
                "id": entry.id,
                "state": entry.state,
                "state_name": Message(STATES[entry.state]),
                "address": f"{'index' if entry.now.gone else page}.html#finding-{slug(entry.id)}",
            }
            for entry in self.outline.project.findings
            if entry.finding.component == part.id
            if not check or entry.finding.check == check.id or entry.finding.check not in part.sheet.checks
        ]
