"""Imports run one way."""

import ast
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PASSES = ["syntax", "check", "ir", "emit", "review", "scan", "cli"]


def imported_by(folder):
    names = set()
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                names |= {f"{node.module}.{alias.name}" for alias in node.names}
    assert names
    return names


@pytest.mark.parametrize("name", PASSES[:-1])
def test_no_pass_imports_a_later_one(name):
    later = tuple(f"beryl_transpile.{other}." for other in PASSES[PASSES.index(name) + 1 :])
    assert [found for found in imported_by(ROOT / "beryl_transpile" / name) if found.startswith(later)] == []


def test_the_runtime_needs_only_regex():
    packages = {name.partition(".")[0] for name in imported_by(ROOT / "runtime")}
    assert packages - sys.stdlib_module_names == {"beryl_runtime", "regex"}
