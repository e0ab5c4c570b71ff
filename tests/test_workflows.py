"""The workflows' own shell steps, run in a clone, with stand-ins for what would reach the network."""

import contextlib
import os
import re
import shutil
import subprocess

import pytest
from review_support import edit, rod
from ruamel.yaml import YAML
from support import commit, git, run, write

PROJECT, TARGET = "reports/the 'rod'", "main$(touch${IFS}ran)"
WHEEL = "tools/stressbook-1-py3-none-any.whl"
NOTE_THE_CALL = '#!/bin/sh\necho "${0##*/} $*" >>"$CALLS"\n'
POST = 'for word; do case $word in */comment*) cp "${word#body@}" "$CALLS.posted";; esac; done\n'
# Hands its folder and arguments to the test, which has Stressbook loaded already, and ends as that tells it to.
RELAY = """#!/bin/sh
printf '%s\\0' "$PWD" "$@" >"$CALLS.asked"
echo asked >"/dev/fd/$TO_TEST"
read status
cat "$CALLS.out"
exit "$status"
"""
FILES = {"github": ".github/workflows/stressbook.yml", "gitlab": ".gitlab-ci.yml"}


@pytest.fixture(scope="module")
def request_made(tmp_path_factory):
    """A clone in which the rod newly fails, and the commit that it started from."""
    origin, clone = tmp_path_factory.mktemp("origin"), tmp_path_factory.mktemp("clone")
    rod(write(origin, {WHEEL: ""}) / PROJECT)
    commit(origin)
    for host in FILES:
        outcome = run("review", "workflow", host, origin / PROJECT, "--install", WHEEL)
        assert outcome.status == 0 and "public" in outcome.err
    base = commit(origin)
    git(origin, "branch", TARGET)
    git(clone, "clone", "--template=", origin, ".")
    edit(clone / PROJECT / "components/rod.yaml", "10 kN", "30 kN")
    commit(clone)
    return clone, base


class Runner:
    def __init__(self, base, clone, start):
        self.clone, self.calls, self.base = shutil.copytree(clone, base / "clone"), base / "calls", start
        programs = dict.fromkeys(("pip", "sudo", "apt-get", "git-lfs"), NOTE_THE_CALL)
        programs |= dict.fromkeys(("gh", "curl"), NOTE_THE_CALL + POST)
        programs["stressbook"] = RELAY
        for path in write(base / "bin", programs).iterdir():
            path.chmod(0o755)
        self.variables = os.environ | {"PATH": f"{base / 'bin'}:{os.environ['PATH']}", "CALLS": str(self.calls)}

    def workflow(self, host):
        return YAML(typ="safe").load(self.clone / FILES[host])

    def shell(self, script, variables):
        command, (ours, theirs) = ["bash", "-eo", "pipefail", "-c", script], os.pipe()
        variables = self.variables | variables | {"TO_TEST": str(theirs)}
        with subprocess.Popen(command, cwd=self.clone, env=variables, stdin=subprocess.PIPE, pass_fds=[theirs]) as job:
            os.close(theirs)
            while os.read(ours, 64):
                folder, *arguments, _ = self.calls.with_suffix(".asked").read_text().split("\0")
                with contextlib.chdir(folder):
                    outcome = run(*arguments, *["--no-pdf"] * (arguments[0] == "build"))
                self.calls.with_suffix(".out").write_text(outcome.out, encoding="utf-8")
                os.write(job.stdin.fileno(), b"%d\n" % outcome.status)
        os.close(ours)
        return job.returncode

    def github(self, job, scratch):
        workflow = self.workflow("github")
        known = {"github.base_ref": TARGET, "github.token": "token", "github.event.pull_request.number": "7"}
        variables = workflow["env"] | {"GITHUB_WORKSPACE": str(self.clone), "GITHUB_REPOSITORY": "office/reports"}
        variables |= {"RUNNER_TEMP": str(scratch), "GITHUB_STEP_SUMMARY": str(scratch / "summary")}
        for step in (step for step in workflow["jobs"][job]["steps"] if "run" in step):
            own = {name: known[value.strip("${} ")] for name, value in step.get("env", {}).items()}
            if status := self.shell(step["run"], variables | own):
                return status
        return 0

    def gitlab(self, job, scratch):
        workflow = self.workflow("gitlab")
        shared = workflow[workflow[job]["extends"]]
        variables = shared["variables"] | {"CI_MERGE_REQUEST_DIFF_BASE_SHA": self.base, "CI_API_V4_URL": "api"}
        variables |= {"CI_MERGE_REQUEST_PROJECT_ID": "3", "CI_MERGE_REQUEST_IID": "7", "STRESSBOOK_GITLAB_TOKEN": "t"}
        script = "\n".join(shared["before_script"] + workflow[job]["script"])
        return self.shell(script, variables | {"TMPDIR": str(scratch)})


@pytest.fixture
def runner(request_made, tmp_path, tool):
    tool("bash")
    return Runner(tmp_path, *request_made)


@pytest.mark.parametrize(
    ("host", "job", "call"),
    [("github", "diff", "gh pr comment 7 --repo"), ("gitlab", "stressbook-diff", "projects/3/merge_requests/7/notes")],
)
def test_a_failing_diff_is_posted_and_then_fails_the_job(runner, tmp_path, host, job, call):
    assert getattr(runner, host)(job, tmp_path) == 1
    calls, posted = runner.calls.read_text(), (tmp_path / "calls.posted").read_text()
    assert f"pip install -- ./{WHEEL}\n" in calls and call in calls and f"git-lfs fetch origin {runner.base}" in calls
    assert "| rod | strength | 100 MPa | 300 MPa |" in posted and not list(tmp_path.rglob("ran"))
    write(tmp_path / "bin", {"stressbook": "#!/bin/sh\necho 'error: @all bad' >&2; exit 2\n"})
    assert getattr(runner, host)(job, tmp_path) == 2
    assert "could not compare\n\n    error: @all bad" in (tmp_path / "calls.posted").read_text()
    write(tmp_path / "bin", {"stressbook": "#!/bin/sh\nseq 200000\n"})
    assert getattr(runner, host)(job, tmp_path) == 0
    assert "Cut short" in (tmp_path / "calls.posted").read_text()


@pytest.mark.parametrize(("host", "job"), [("github", "site"), ("gitlab", "pages")])
def test_a_failing_design_is_published_but_bad_input_is_not(runner, tmp_path, host, job):
    assert getattr(runner, host)(job, tmp_path) == 0
    workflow = runner.workflow(host)
    site = workflow["jobs"][job]["steps"][-1]["with"]["path"] if host == "github" else workflow[job]["pages"]["publish"]
    assert "FAIL" in (runner.clone / site.replace("${{ runner.temp }}", str(tmp_path)) / "index.html").read_text()
    write(tmp_path / "bin", {"stressbook": "#!/bin/sh\nexit 2\n"})
    assert getattr(runner, host)(job, tmp_path) != 0


def test_jobs_have_the_whole_checkout_and_the_least_permissions(runner):
    workflow = runner.workflow("github")
    assert workflow["permissions"] == {} and "pull_request_target" not in workflow["on"]
    jobs = workflow["jobs"]
    writes = {
        name: [key for key, level in job["permissions"].items() if level == "write"] for name, job in jobs.items()
    }
    assert writes == {"diff": ["pull-requests"], "site": [], "publish": ["pages", "id-token"]}
    assert not any(re.search(r"\$\{\{", step.get("run", "")) for job in jobs.values() for step in job["steps"])
    for job in ("diff", "site"):
        assert jobs[job]["steps"][0]["with"] == {"fetch-depth": 0, "submodules": "recursive", "lfs": True}
    variables = runner.workflow("gitlab")[".stressbook"]["variables"]
    assert (variables["GIT_DEPTH"], variables["GIT_SUBMODULE_STRATEGY"]) == ("0", "recursive")


def test_the_source_is_the_users_and_nothing_is_overwritten(tmp_path):
    commit(rod(tmp_path))
    command, path = ("review", "workflow", "gitlab", tmp_path, "--install"), tmp_path / ".gitlab-ci.yml"
    for source in (
        "stressbook",
        "stressbook==0.4",
        "x.whl",
        "https://me:pw@host.invalid/s.git",
        "https://h.invalid/$X",
    ):
        assert run(*command, source).status == 2 and not path.exists()
    assert run(*command, "git@host.invalid:office/s.git@v1").status == 0
    outcome = run(*command, "https://host.invalid/other.git")
    assert outcome.status == 2 and "--out" in outcome.err
    variables = YAML(typ="safe").load(path)[".stressbook"]["variables"]
    assert variables["STRESSBOOK_SOURCE"] == "git+ssh://git@host.invalid/office/s.git@v1"
    assert variables["STRESSBOOK_PROJECT"] == "."
