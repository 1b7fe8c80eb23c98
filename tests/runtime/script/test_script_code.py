"""The Python that scripts become: it does what the plainest translation does, and reads well."""

import random
import subprocess
import sys

import pytest

import beryl_transpile as beryl
from beryl_runtime.script.boundary import exported_variables
from beryl_transpile.emit.bundler import runtime_parts
from beryl_transpile.emit.script import expressions, functions, kinds, statements
from support.script_generator import VARIABLES, ScriptGenerator, outcome
from support.script_harness import compiled, emitted, new_store
from support.script_mutation import SEEDS

LUHN = """fn valid(digits) {
    total = 0
    for i = 0 to length(digits) - 1 { n = (ord(digits[i]) & 15) * (2 - i % 2); total += n }
    result = total > 10 }"""


def outcomes(texts):
    return [
        outcome(*compiled(text), new_store(VARIABLES, functions={"host": len}), exported_variables) for text in texts
    ]


def test_knowing_kinds_and_locals_changes_no_outcome(monkeypatch):
    texts = [ScriptGenerator(random.Random(seed)).script() for seed in range(60)]
    found = outcomes(texts)
    term = expressions.ExpressionEmitter.term
    monkeypatch.setattr(expressions.ExpressionEmitter, "term", lambda self, node, scalar=False: term(self, node))
    monkeypatch.setattr(kinds.Kinds, "of", lambda *_: kinds.ANY)
    monkeypatch.setattr(functions, "local_use", lambda *_: None)
    monkeypatch.setattr(statements, "exclusive_cases", lambda _: None)
    assert " % 2" not in emitted(LUHN).source.replace('(2 - i % 2)"', "")
    assert found == outcomes(texts)
    assert sum(verdict is True for verdict, *_ in found) > 15


def test_locals_and_known_numbers_are_plain_python():
    source = emitted(LUHN).source
    assert "for i in range(builtin_length(run, digits)):" in source
    assert "n = (builtin_ord(run, read_item(run, digits, i)) & 15) * (2 - i % 2)" in source
    assert "total = bounded_number(run, total + n)" in source
    assert "result = total > 10" in source
    assert source.count("run.step(") == 2


@pytest.mark.parametrize(
    "tool", ["ruff check --isolated", "ruff format --isolated --line-length 120 --diff", "mypy --strict"]
)
def test_the_code_passes(tool, tmp_path):
    texts = [seed.replace("f (", f"seed{number} (") for number, seed in enumerate(SEEDS)]
    texts += [ScriptGenerator(random.Random(seed)).script(f"f{seed}") for seed in range(6)]
    code = emitted(*texts).source
    parts = runtime_parts(code, link=False)
    module = tmp_path / "scripts.py"
    module.write_text(f"from __future__ import annotations\n\n{parts.imports}\n\n\n{parts.source}\n\n\n{code}", "utf-8")
    if "format" in tool:
        module.write_text(code, "utf-8")
    done = subprocess.run([sys.executable, "-m", *tool.split(), module], capture_output=True, text=True, cwd=tmp_path)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("text", ["#x := 1", "if number(#n) > 255 then reject", "#y := #n + 1 == 2 & length(#s) < 3"])
def test_a_simple_script_embeds_little(text):
    module = beryl.transpile(f"1 : EC : !d %n %s : || {text} ||;;")
    assert [
        name for name in ("ScriptTable", "LongString", "CallFrame", "HostFunction", "op_power") if name in module
    ] == []
