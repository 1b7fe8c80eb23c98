"""Runs `beryl-grep` in the test's own process."""

import io
import json
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple
from unittest import mock

from beryl_transpile.cli.grep.command import main

ERROR = "1 : EX : error ;;"
USER = '1 : EX : user= ;; & 2 : EV {UNTIL ~" ";} : * %user ;;'
# Fails on a line with `n=0`, and writes for the others.
DIVIDING = "1 : EX : n= ;; & 2 : EC : !d %n : || writeln(6 div number(#n)); || ;;"
RULES = """
RULE word { 1 : ER {CONTIGUOUS;} : {{ REPEAT 1+; }} {{ 1 : EC : !c ;; }} ;; }
RULE 27 { 1 : ER {CONTIGUOUS;} : {{ REPEAT 1+; }} {{ 1 : EC : !d ;; }} ;; }
HIDDEN RULE space { 1 : EC : !w ;; }
RULE both = word AND 27;
"""
COMMAND = [sys.executable, "-c", "import sys; from beryl_transpile.cli.grep.command import main; sys.exit(main())"]


class Ran(NamedTuple):
    code: int
    out: str
    err: str = ""

    @property
    def data(self):
        return self.out.encode(errors="surrogateescape")

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Trickle(io.BytesIO):
    """Gives at most `most` bytes at a time."""

    def __init__(self, data, most=1):
        super().__init__(data)
        self.most = most

    def readinto(self, buffer):
        return super().readinto(memoryview(buffer)[: self.most])


def grep(*arguments, stdin=b"", out=None, err=None):
    out, err = out or io.StringIO(), err or io.StringIO()
    stream = io.TextIOWrapper(io.BufferedReader(io.BytesIO(stdin) if isinstance(stdin, bytes) else stdin))
    with redirect_stdout(out), redirect_stderr(err), mock.patch("sys.stdin", stream):
        code = main(list(map(str, arguments)))
    return Ran(code, out.getvalue(), err.getvalue())


def save(name, content):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def cut_small(monkeypatch, size):
    """So that a small file has many chunks, and a run many tasks."""
    monkeypatch.setattr("beryl_transpile.grep.chunks._LARGEST_CHUNK", size)
    monkeypatch.setattr("beryl_transpile.grep.session.SMALLEST_CHUNK", size)


def shadow_modules(folder):
    """Gives `folder` a file for each module that might be imported. The result names those that have been."""
    for name in [*sys.stdlib_module_names, "beryl_runtime", "beryl_transpile", "regex", "distributed", "sitecustomize"]:
        (folder / f"{name}.py").write_text("open(__file__ + '.ran', 'w').close()\n")
    return lambda: sorted(path.name for path in folder.glob("*.ran"))
