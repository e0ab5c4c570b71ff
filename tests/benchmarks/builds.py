"""Whole commands on the engine example, and on projects of its components."""

import os
import shutil
import subprocess
import sys

from support import ROOT, commit

from benchmarks.measuring import ENGINE, engine_parts, measure, report, seconds, share, stressbook

COMMITS = {"0.2.0": "bc12570", "0.3.0": "7a55dcb"}
EDITS = (
    (3, "starts: 25", "starts: 24"),
    (0, "121 MPa", "120 MPa"),
    (3, "29270 rpm", "29000 rpm"),
    (1, "16 MPa", "17 MPa"),
    (2, "360 MPa", "350 MPa"),
    (4, "190 mm", "188 mm"),
    (3, "thickness: 4 mm", "thickness: 4.5 mm"),
    (0, "0.023", "0.02"),
    (0, "starts: 25", "starts: 30"),
    (2, "radius: 3 mm", "radius: 2 mm"),
    (4, "728 m/s", "700 m/s"),
    (3, "200 MPa", "210 MPa"),
)
"""Which of five components, and what changes in it."""


def check(_):
    runs = [(stressbook("check", ENGINE), measure("-c", "import numpy, scipy.optimize, pydantic")) for _ in range(9)]
    ours, baseline = (min(run.seconds for run in column) for column in zip(*runs, strict=True))
    ratio = ours / baseline
    report(
        "`check` of the engine example",
        seconds(ours),
        f"{seconds(baseline)}, the imports",
        f"{ratio:.2f} times",
        "1.5",
        ratio <= 1.5,
    )


def against(version, work, target, scratch, *options):
    """Each program builds its own example. It needs the repository's history."""
    archive = subprocess.run(["git", "archive", COMMITS[version]], cwd=ROOT, capture_output=True, check=True).stdout
    (earlier := scratch / "earlier").mkdir()
    subprocess.run(["tar", "x"], cwd=earlier, input=archive, check=True)
    times = {earlier: [], ROOT: []}
    for index, root in enumerate([earlier, ROOT] * 3):
        command = f"import sys; sys.path.insert(0, {str(root)!r}); from calc.cli import main; main(sys.argv[1:])"
        arguments = ("build", root / "projects" / ENGINE.name, "--out", scratch / str(index), *options)
        times[root].append(measure("-c", command, *arguments).seconds)
    before, ours = map(min, times.values())
    baseline, ratio = f"{seconds(before)}, version {version}", ours / before
    report(work, seconds(ours), baseline, f"{ratio:.2f} times", target, ratio <= target)


def first_build(scratch):
    against("0.2.0", "First build of the engine example", 1.2, scratch)


def site(scratch):
    against("0.3.0", "Its site alone", 1.3, scratch, "--no-pdf")


def exports(scratch):
    """Each output alone, from an empty cache."""

    def alone(name, *options):
        builds = (stressbook("build", ENGINE, "--out", scratch / name / n, "--no-site", *options) for n in "ab")
        return min(builds).seconds

    pdf = alone("pdf")
    for name in ("xlsx", "docx"):
        ours = alone(name, "--no-pdf", f"--{name}")
        report(
            f"Its report.{name} alone",
            seconds(ours),
            f"{seconds(pdf)}, its PDF",
            f"{ours / pdf:.2f} times",
            1,
            ours < pdf,
        )


def verify(folder):
    """Signed by its three roles."""
    commit(shutil.copytree(ENGINE, project := folder / "engine", ignore=shutil.ignore_patterns("build", "releases")))
    stressbook("release", project)
    (released,) = project.glob("releases/*.pdf")
    released = released.rename(folder / released.name)
    os.environ["STRESSBOOK_KEY_PASSWORD"] = "benchmark"
    for role in ("prepared", "checked", "approved"):
        stressbook("keygen", "--name", role, "--out", key := folder / f"{role}.p12")
        stressbook("sign", released, "--role", role, "--key", key)
    command = ("verify", released, "--trust", *folder.glob("*.pem"))
    said = subprocess.run([sys.executable, "-m", "calc", *command], capture_output=True, text=True, check=True).stdout
    assert "were drawn again" in said, said
    runs = [(stressbook(*command), stressbook("build", project, "--out", folder / n)) for n in "abc"]
    ours, first = map(min, zip(*runs, strict=True))
    ratio, work = ours.seconds / first.seconds, ours.seconds * ours.cores / (first.seconds * first.cores)
    baseline, result = f"{seconds(first.seconds)}, first build", f"{ratio:.2f} times, {work:.2f} in CPU time"
    report("`verify` of the engine example", seconds(ours.seconds), baseline, result, "1", ratio <= 1)


def rebuild(folder):
    first, again = (stressbook("build", ENGINE, "--out", folder) for _ in range(2))
    share("The engine example with nothing changed", again, first, 15)


def one_changed(folder, count, most, edits_to_a_baseline):
    """Edits in the middle of the report, each kept: the median, and the slowest. About a third need a new layout.

    The host's speed drifts, so each is held against the mean of the first builds before and after it.
    """
    middle, pairs, again = (count - 1) // 10 * 5, [], []
    before = stressbook("build", engine_parts(folder, count))
    for index, (part, old, new) in enumerate(EDITS, 1):
        text = (file := folder / f"components/part-{middle + part}.yaml").read_text()
        assert old in text
        file.write_text(text.replace(old, new))
        again.append(stressbook("build", folder))
        if index % edits_to_a_baseline == 0:
            after = stressbook("build", folder, "--out", folder / f"first-{index}")
            pairs += [(each, after._replace(seconds=(before.seconds + after.seconds) / 2)) for each in again]
            before, again = after, []
    pairs.sort(key=lambda pair: pair[0].seconds / pair[1].seconds)
    share(f"One of {count} components changed, PDF and site", *pairs[len(pairs) // 2], most)
    share(f"The same, the slowest of those {len(pairs)} edits", *pairs[-1], most)


def one_of_five(folder):
    one_changed(folder, 5, 25, 1)


def one_of_fifty(folder):
    one_changed(folder, 50, 8, 4)


def scale(folder):
    ten, hundred = (stressbook("build", engine_parts(folder / str(n), n), watch_memory=True) for n in (10, 100))
    ratio = hundred.seconds / ten.seconds
    result = f"{ratio:.1f} times, {hundred.megabytes:.0f} MB, {hundred.cores:.2f} cores"
    is_met = ratio <= 11 and hundred.megabytes < 1500 and hundred.cores > 1.5
    report(
        "100 components",
        seconds(hundred.seconds),
        f"{seconds(ten.seconds)}, 10 components",
        result,
        "11 times, 1.5 GB, 2 cores",
        is_met,
    )
