"""Real regex engines behind one call: a batch of `(pattern, subjects)` in, and for each subject what a search finds.

That is `None`, or the span in code points and the named groups that are set. A pattern that is refused gives a string.
"""

import importlib
import json
import os
import re
import shutil
import subprocess
import sys
from functools import partial

import pytest

from support.servers import postgres

_NODE_SCRIPT = """
const length = text => [...text].length;
const search = (regex, text) => {
  const found = regex.exec(text);
  if (!found) return null;
  const start = length(text.slice(0, found.index));
  return [[start, start + length(found[0])], found.groups || {}];
};
const run = ([pattern, subjects]) => {
  try {
    const regex = new RegExp(pattern, "u");
    return subjects.map(text => search(regex, text));
  } catch (error) {
    return String(error);
  }
};
console.log(JSON.stringify(JSON.parse(require("fs").readFileSync(0, "utf8")).map(run)));
"""


def _missing(engine):
    (pytest.fail if os.environ.get("BERYL_REQUIRE_ENGINES") else pytest.skip)(f"{engine} is not installed")


def tool(name):
    """The system's own copy comes first: PyPI's `pcre2` puts a newer one in the environment."""
    return shutil.which(name, path=os.defpath) or shutil.which(name) or _missing(name)


def imported(name):
    try:
        return importlib.import_module(name)
    except ImportError:
        _missing(name)


def _in_python(module_name, batch):
    module = imported(module_name)
    if module_name == "re" and sys.version_info < (3, 11):
        pytest.skip("the python flavour is for 3.11 and later")

    def run(pattern, subjects):
        try:
            compiled = module.compile(pattern)
        except module.error as error:
            return str(error)
        return [
            found and (found.span(), {name: text for name, text in found.groupdict().items() if text is not None})
            for found in map(compiled.search, subjects)
        ]

    return [run(*case) for case in batch]


def _polars(batch):
    polars = imported("polars")

    def run(pattern, subjects):
        texts = polars.Series(subjects, dtype=polars.String)
        try:
            # Whether `find` counts bytes or characters depends on the version.
            marked, wholes = texts.str.replace(pattern, "\uf8ff"), texts.str.extract(pattern, 0)
            groups = texts.str.extract_groups(pattern) if "(?P<" in pattern else [{}] * len(subjects)
        except polars.exceptions.ComputeError as error:
            return str(error)
        return [
            None if whole is None else _found(text.index("\uf8ff"), whole, named)
            for text, whole, named in zip(marked, wholes, groups, strict=True)
        ]

    return [run(*case) for case in batch]


def _found(start, whole, groups):
    return (start, start + len(whole)), {name: text for name, text in groups.items() if text is not None}


def _postgres(batch):
    def read(pattern, found):
        names = re.findall(r"\(\(\?#(\w+)\)", pattern)
        return found and _found(found[0] - 1, found[1], dict(zip(names, found[2], strict=False)))

    answers = postgres.search(postgres.programs() or _missing("PostgreSQL"), batch)
    return [
        answer if isinstance(answer, str) else [read(pattern, found) for found in answer]
        for (pattern, _), answer in zip(batch, answers, strict=True)
    ]


def _node(batch):
    command = [tool("node"), "-e", _NODE_SCRIPT]
    answers = json.loads(
        subprocess.run(command, input=json.dumps(batch).encode(), capture_output=True, check=True).stdout
    )
    return [
        answer if isinstance(answer, str) else [found and (tuple(found[0]), found[1]) for found in answer]
        for answer in answers
    ]


def _pcre2test(batch, modifiers=""):
    """With no options, so that a pattern without `(*UTF)` meets the subject as bytes."""
    script = "".join(
        f"/{pattern.encode().hex()}/hex,info,aftertext{modifiers}\n"
        + "".join("".join(f"\\x{byte:02x}" for byte in text.encode()) + "\\\n" for text in subjects)
        + "\n"
        for pattern, subjects in batch
    )
    output = subprocess.run([tool("pcre2test"), "-q"], input=script.encode(), capture_output=True, check=True).stdout
    reports = re.split(r"(?m)^/[0-9a-f]*/hex.*\n", output.decode())[1:]
    return [_read_report(report, subjects) for report, (_, subjects) in zip(reports, batch, strict=True)]


def _read_report(report, subjects):
    info, *searches = re.split(r"(?m)^(?:\\x..)*\\\n", report)
    if info.startswith("Failed"):
        return info
    names = re.findall(r"(?m)^  (\S+) +(\d+)$", info)
    return [_read_search(search, text, names) for search, text in zip(searches, subjects, strict=True)]


def _read_search(search, text, names):
    if search.startswith("No match"):
        return None
    shown = dict(re.findall(r"(?m)^ ?(\d+[:+]) (.*)$", search))
    groups = {key: _unescaped(value) for key, value in shown.items() if value != "<unset>"}
    end = len(text) - len(groups["0+"])
    return (end - len(groups["0:"]), end), {name: groups[f"{at}:"] for name, at in names if f"{at}:" in groups}


def _unescaped(shown):
    def as_bytes(escape):
        return chr(int(escape[1], 16)).encode() if escape[1] else bytes([int(escape[2], 16)])

    return re.sub(rb"\\x(?:\{(\w+)\}|([0-9a-f]{2}))", as_bytes, shown.encode()).decode(errors="replace")


# By name: the flavour that an engine reads, and the engine.
ENGINES = {
    "pcre2test": ("pcre2", _pcre2test),
    "pcre2test-jit": ("pcre2", partial(_pcre2test, modifiers=",jit")),
    "pcre2": ("pcre2", partial(_in_python, "pcre2")),
    "regex": ("regex", partial(_in_python, "regex")),
    "re": ("python", partial(_in_python, "re")),
    "node": ("js", _node),
    "re2": ("re2", partial(_in_python, "re2")),
    "polars": ("rust", _polars),
    "postgres": ("postgres", _postgres),
}
