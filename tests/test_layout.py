"""Folders stay small, each says what it may import, and imports run one way."""

import ast
import re
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

from beryl_transpile.emit.bundler.definitions import definitions_in
from beryl_transpile.emit.bundler.index import homes, sources

ROOT = Path(__file__).parents[1]
MOST_FILES = 16
FILES = {
    ".".join(path.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for package in (ROOT / "beryl_transpile", ROOT / "runtime" / "beryl_runtime")
    for path in package.rglob("*.py")
}
PACKAGES = sorted(name for name, path in FILES.items() if path.name == "__init__.py")


def imports_of(module):
    """Wherever they stand: in a function, or for the type checker alone."""
    names = set()
    for node in ast.walk(ast.parse(FILES[module].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            inner = (f"{node.module}.{alias.name}" for alias in node.names)
            names |= {name if name in FILES else node.module for name in inner}
    return names


IMPORTS = {module: imports_of(module) for module in FILES}


def room_of(module):
    """`beryl_transpile.rx` for all that is under it."""
    return ".".join(module.split(".")[:2])


@pytest.mark.parametrize("package", [name for name in PACKAGES if "." in name])
def test_a_folder_imports_only_what_it_says(package):
    top = package.partition(".")[0]
    said = re.search(r"May import: ([^.]*)\.", FILES[package].read_text("utf-8"))[1]
    allowed = {room_of(package), *(f"{top}.{name}" for name in re.findall(r"\w+", said))}
    members = [module for module, path in FILES.items() if path.parent == FILES[package].parent]
    assert {room_of(name) for module in members for name in IMPORTS[module] if name.startswith(top)} - allowed == set()


@pytest.mark.parametrize("unit", [str, room_of], ids=["modules", "folders"])
def test_no_import_cycle(unit):
    graph = {unit(module): set() for module in FILES}
    for module, names in IMPORTS.items():
        graph[unit(module)] |= {unit(name) for name in names if name in FILES} - {unit(module)}
    assert set(TopologicalSorter(graph).static_order()) == graph.keys()


def test_no_folder_is_crowded():
    folders = {path.parent for path in [*FILES.values(), *(ROOT / "tests").rglob("*.py")]}
    folders -= {*(ROOT / "tests" / "stored").iterdir()}  # samples
    assert [folder for folder in folders if len(list(folder.glob("[a-z]*.py"))) > MOST_FILES] == []


def test_every_folder_is_installed():
    listed = re.findall(r'(?m)^    "(beryl_[\w.]+)",$', (ROOT / "pyproject.toml").read_text("utf-8"))
    assert sorted(listed) == sorted([*PACKAGES, "beryl_templates"])


def test_the_runtime_needs_only_regex():
    optional = {"beryl_runtime.engines.hyperscan_set": {"hyperscan"}}
    modules = [module for module in FILES if module.startswith("beryl_runtime")]
    needed = {name.partition(".")[0] for module in modules for name in IMPORTS[module] - optional.get(module, set())}
    assert needed - sys.stdlib_module_names == {"beryl_runtime", "regex"}


def test_no_two_modules_of_the_runtime_define_one_name():
    """A standalone module has them all in one namespace."""
    for module in sources():
        assert [name for name in definitions_in(module) if homes().get(name, module) != module] == []


def test_only_two_hooks_know_what_old_releases_import():
    importers = {room_of(module) for module, names in IMPORTS.items() if "beryl_runtime.legacy" in map(room_of, names)}
    assert importers == {"beryl_runtime", "beryl_runtime.linked", "beryl_runtime.legacy"}


def test_a_name_has_one_home_in_the_runtime():
    """A standalone module holds them all side by side."""
    homes = {}
    for module in sources():
        for name in definitions_in(module):
            assert homes.setdefault(name, module) == module, name
