"""A linked module or a pickle runs its own code on the runtime that it was made for, and its source on any other."""

import json
import pickle
import re
import shutil
import subprocess
import sys
import types
from pathlib import Path

import pytest

import beryl_transpile as beryl
from beryl_runtime import linked
from beryl_transpile import matcher
from beryl_transpile.diagnostics import Source
from beryl_transpile.modifiers import Modifiers
from beryl_transpile.pipeline import analyse, generate, generate_again

RUNTIME = Path(linked.__file__).parent
FILES = {
    "main.beryl": "INCLUDE parts/a.beryl;\nINCLUDE link/b.beryl;\n1 : EM : key %k ;; & 2 : EM : colour %c ;;\n",
    "parts/a.beryl": "INCLUDE b.beryl;\nDEFINE key { 1 : EC {USE LANGUAGE letters;} : !c ;; & EX : = ;; }\n",
    "parts/b.beryl": "DEFINE colour { 1 : EC {IMPLEMENT FILE ../letters;} : !u ;; }\n",
    "parts/letters": "é k",
    "letters": "red green",
}


@pytest.fixture
def main(tmp_path):
    """One include is reached by two paths, and two table files have one name."""
    (tmp_path / "program" / "parts").mkdir(parents=True)
    (tmp_path / "program" / "link").symlink_to("parts")
    for name, text in FILES.items():
        (tmp_path / "program" / name).write_text(text, "cp1252")
    return tmp_path / "program" / "main.beryl"


def outdated(module):
    """As a later runtime sees it: the number differs, and so may every name."""
    module = re.sub(r"is_current\(\d+\)", "is_current(1)", module)
    return re.sub(r"from beryl_runtime\.(?!linked)", "from beryl_runtime.gone.", module)


def run(module_text):
    exec(module_text, vars(module := types.ModuleType("linked_matcher")))
    return module


def python(*arguments, before=""):
    code = f"import runpy, sys; {before}; del sys.argv[0]; runpy.run_path(sys.argv[0], run_name='__main__')"
    return subprocess.run([sys.executable, "-c", code, *arguments], input="n=12", capture_output=True, text=True)


@pytest.mark.parametrize("comments", [True, False])
def test_an_outdated_module_needs_none_of_its_files(main, comments):
    analysed = analyse(Source(FILES["main.beryl"], main), "cp1252")
    text = generate(analysed, link=True, comments=comments)
    shutil.rmtree(main.parent)
    assert str(main.parent) not in text
    for module in run(text), run(outdated(text)):
        assert list(module.records(["é=green", "red=k", "k=blue"])) == [{"k": "é=", "c": "green"}]
    assert run(outdated(text)).fullmatch("k=red").span == (0, 5)


def test_a_pickle_outlives_its_runtime_and_its_files(main, monkeypatch):
    stored = pickle.dumps(beryl.load(main, encoding="cp1252").parse)
    shutil.rmtree(main.parent)
    matcher.loaded.cache_clear()
    asked = []
    monkeypatch.setattr("beryl_transpile.pipeline.generate_again", lambda s: asked.append(s) or generate_again(s))
    for home in ("beryl_runtime.linked", "beryl_transpile.emit.bundler.linking"):
        monkeypatch.setattr(f"{home}.interface_number", lambda: 1)
    assert pickle.loads(pickle.dumps(pickle.loads(stored)))("- k=red") == {"k": "k=", "c": "red"}
    assert [sorted(each["files"]) for each in asked] == [
        ["link/b.beryl", "parts/../letters", "parts/a.beryl", "parts/b.beryl", "parts/letters"]
    ]


@pytest.mark.parametrize("backend", ["auto", "combinators", "dfa", "native"])
def test_options_are_kept(backend):
    analysed = analyse(Source("1 : EX : ab ;;"), None, Modifiers(True, "word"))
    text, stored = generate(analysed, backend, link=True, comments=False, whole=True), []
    exec(text.rpartition("\nelse:\n")[2].replace("\n    ", "\n").lstrip(), {"transpile_again": lambda _, s: stored.append(s)})
    assert generate_again(*stored) == text
    assert run(outdated(text)).findall("abc AB") == ["AB"]


@pytest.mark.parametrize("odd", ['"""', "'''\\", "\x01\x02\x0c\x85\u2028", "{{ x }}", "a, b) \\n(" * 60])
def test_the_source_stays_text(odd):
    source = f"// {odd}\n// \n1 : EX : a ;;\n// from __future__ import annotations\n\n"
    module, stored = outdated(beryl.transpile(source, link=True)), []
    exec(module.replace("is_current, transpile_again", "is_current"), {"transpile_again": lambda _, s: stored.append(s)})
    assert stored == [{"text": source.rstrip(), "backend": "auto"}]


@pytest.mark.parametrize(
    "source",
    ['TEST\n~"secret" FAILS;\n1 : EX : a : || #x := 1 / 0; ||;; TEST ~"secret" FAILS;', 'INCLUDE STANDARD; TEST ip ~"secret" FAILS;'],
)
def test_tests_are_left_out_and_lines_keep_their_numbers(source):
    def outcome(module):
        try:
            return bool(module.match("a"))
        except beryl.MatchError as error:
            return str(error)

    text = beryl.transpile(source, link=True)
    assert "cret" not in text and outcome(run(outdated(text))) == outcome(run(text))


def test_the_transpiler_is_needed_only_once_the_runtime_has_changed(tmp_path):
    (module := tmp_path / "m.py").write_text(beryl.transpile('ET : ~"n={n:int}" ;;', link=True), "utf-8")
    shutil.copytree(RUNTIME, tmp_path / "copy" / "beryl_runtime", ignore=shutil.ignore_patterns("__pycache__"))
    zipped = shutil.make_archive(str(tmp_path / "runtime"), "zip", tmp_path / "copy")
    copied, alone = f"sys.path.insert(0, {str(tmp_path / 'copy')!r})", "sys.modules['beryl_transpile'] = None"

    def variables(before):
        return json.loads(python(module, "--json", before=before).stdout)["variables"]

    assert variables(f"{copied}; {alone}") == variables(f"sys.path.insert(0, {zipped!r}); {alone}") == {"n": 12}
    with (tmp_path / "copy" / "beryl_runtime" / "vm" / "store.py").open("a") as file:
        file.write("CHANGED = True\n")
    assert variables(copied) == {"n": 12}
    assert "m.py was made for another version" in python(module, before=f"{copied}; {alone}").stderr


def test_a_file_that_was_not_stored_is_not_sought_on_the_disk(main, monkeypatch):
    monkeypatch.chdir(main.parent)
    with pytest.raises(beryl.CompileError, match="not stored with the program"):
        generate_again({"text": "1 : EC {IMPLEMENT FILE letters;} : !u ;;", "backend": "auto"})


def test_a_linked_module_passes_the_linters(tmp_path):
    (path := tmp_path / "m.py").write_text(beryl.transpile('RULE r { ET : ~"{a} {n:int}" ;; }', link=True), "utf-8")
    pytest.importorskip("ruff")
    for command in ("check", "format --check --line-length 120"):
        assert subprocess.run([sys.executable, "-m", "ruff", *command.split(), "--isolated", "-n", path]).returncode == 0
