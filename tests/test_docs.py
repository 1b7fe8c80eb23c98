"""Runs the examples of each page in order, in a folder that holds a copy of `examples/`.

A `beryl` block must compile, and is saved if its first line is `// NAME.beryl`. A `pycon` block is a doctest. In a
`console` block each `$` line must succeed and print the lines after it, where `...` stands for any text. A doctest that
opens by importing pandas or polars runs only where that is installed.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

import beryl_transpile as beryl

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?ms)^```(\w+)\n(.*?)^```$")
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def run_program(text):
    if named := re.match(r"// (\w+\.beryl)\n", text):
        Path(named[1]).write_text(text, "utf-8")
    beryl.compile(text, path="example.beryl")


def run_session(text, names):
    if (optional := re.match(">>> import (pandas|polars)", text)) and not find_spec(optional[1]):
        return
    test = doctest.DocTestParser().get_doctest(text, names, "example", None, 0)
    report = []
    doctest.DocTestRunner(optionflags=doctest.ELLIPSIS, verbose=False).run(test, out=report.append, clear_globs=False)
    names.update(test.globs)
    assert not report, "".join(report)


def run_commands(text):
    environment = os.environ | {"PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])}
    for command, expected in re.findall(r"(?m)^\$ (.*)\n((?:[^$].*\n|\n)*)", text):
        ran = subprocess.run(["sh", "-c", command], capture_output=True, encoding="utf-8", env=environment)
        assert ran.returncode == 0, (command, ran.stderr)
        assert doctest.OutputChecker().check_output(expected, ran.stdout, doctest.ELLIPSIS), f"{command}\n{ran.stdout}"


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if re.search("```(beryl|pycon|console)", page.read_text("utf-8"))],
    ids=lambda page: page.name,
)
def test_the_examples_give_what_the_page_shows(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    names = {}
    runners = {"beryl": run_program, "pycon": lambda text: run_session(text, names), "console": run_commands}
    try:
        for kind, text in BLOCK.findall(page.read_text("utf-8")):
            if kind not in ("text", "sh"):
                runners[kind](text)
    finally:
        sys.modules.pop("matcher", None)


@each_page
def test_links_lead_somewhere(page):
    prose = re.sub("`[^`\n]*`", "", BLOCK.sub("", page.read_text("utf-8")))
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", prose):
        path = page.parent / (target or page.name)
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in PAGES[0].read_text("utf-8")] == []
