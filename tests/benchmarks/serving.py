"""The benchmark's rows for `serve`: from a save to the new page, beside a whole `check`."""

import re
import statistics
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager

from benchmarks.measuring import ENGINE, engine_parts, report, seconds, stressbook

SAVES = 15
PAGES = {"its page": "components/part-3.html", "the summary": "index.html"}


@contextmanager
def serving(project):
    """Gives what fetches a page."""
    command = [sys.executable, "-m", "calc", "serve", project, "--port", "0"]
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            root = next(found[0] for line in server.stderr if (found := re.search(r"http://127\.0\.0\.1:\d+/", line)))
            yield lambda address: opener.open(root + address).read().decode()
        finally:
            server.terminate()


def from_save_to_page(project, fetch, address):
    """The blade gets a speed that is new, so no cache has its chapter."""
    blade, shown = project / "components/part-3.yaml", fingerprint(fetch(address))
    time.sleep(1)
    text = re.sub(r"(?m)^(speed: )(\d+)", lambda speed: f"{speed[1]}{int(speed[2]) - 10}", blade.read_text())
    start = time.perf_counter()
    blade.write_text(text)
    page = fetch(address)
    taken = time.perf_counter() - start
    assert fingerprint(page) != shown
    return taken


def fingerprint(page):
    return re.search(r"fingerprint ([0-9a-f]{16})", page)[1]


def serve(folder):
    """The two servers and `check` take turns, so that a change of the host's load bears on all alike."""
    projects = [engine_parts(folder / str(count), count) for count in (5, 100)]
    checks, times = [], [{name: [] for name in PAGES} for _ in projects]
    with serving(projects[0]) as small, serving(projects[1]) as large:
        for _ in range(SAVES):
            checks.append(stressbook("check", ENGINE).seconds)
            for name, address in PAGES.items():
                for project, fetch, taken in zip(projects, (small, large), times, strict=True):
                    taken[name].append(from_save_to_page(project, fetch, address))
    check = statistics.median(checks)
    five, hundred = ({name: statistics.median(each) for name, each in taken.items()} for taken in times)
    for name in PAGES:
        for count, ours in ((5, five[name]), (100, hundred[name])):
            work, ratio = f"`serve`: from saving the blade to {name}, of {count} components", ours / check
            report(work, seconds(ours), f"{seconds(check)}, `check`", f"{ratio:.2f} times", "1.2", ratio <= 1.2)
        work, ratio = f"The same, {name}: 100 components against 5", hundred[name] / five[name]
        baseline = f"{seconds(five[name])}, 5 components"
        report(work, seconds(hundred[name]), baseline, f"{ratio:.2f} times", "1, within 10 %", ratio <= 1.1)
