"""Every example in the docs runs, and every link leads somewhere."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import platefem as pf
from platefem.designs.kinds import KINDS, starter

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def name(path):
    return path.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=name)
def test_examples_run(page, tmp_path, monkeypatch):
    """A page's blocks run in order, in a folder that holds KIND.toml for every kind."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    for kind in KINDS:
        (tmp_path / f"{kind}.toml").write_bytes(starter(kind).read_bytes())
    scope = {}
    for language, code in blocks(page):
        if language == "python":
            exec(compile(code, name(page), "exec"), scope)
        elif language == "toml" and "[design]" in code:
            (tmp_path / "case.toml").write_text(code, encoding="utf-8")
            assert pf.run(pf.load("case.toml")).states
        elif language == "sh" and "tcp://SCHEDULER" not in code:  # the cluster has tests of its own
            done = subprocess.run(["sh", "-e", "-c", code], capture_output=True, text=True, check=False)
            assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("kind", KINDS)
def test_every_new_case_runs_as_it_is_printed(kind):
    result = pf.run(pf.load(starter(kind)))
    assert result.case["design"]["kind"] == kind
    assert result.safety.factor is None or result.safety.factor > 1


@pytest.mark.parametrize("page", [*PAGES, *sorted(ROOT.glob("studies/**/*.md"))], ids=name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings], anchor
