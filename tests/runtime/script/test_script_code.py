"""The Python that scripts become: it does what the plainest translation does, and reads well."""

import random
import subprocess
import sys
from contextlib import suppress
from math import inf

import pytest

import beryl_transpile as beryl
from beryl_runtime.script.boundary import exported_variables
from beryl_runtime.script.run import ScriptRun
from beryl_transpile.emit.bundler import runtime_parts
from beryl_transpile.emit.script import expressions, functions, inference, kinds, statements
from beryl_transpile.emit.script.operators import RUNTIME_OPERATORS
from support.script_generator import VARIABLES, ScriptGenerator, outcome
from support.script_harness import RUNTIME_NAMES, compiled, emitted, new_store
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
    texts = [ScriptGenerator(random.Random(seed)).script() for seed in range(40)]
    found = outcomes(texts)
    term = expressions.ExpressionEmitter.term
    monkeypatch.setattr(expressions.ExpressionEmitter, "term", lambda self, node, scalar=False: term(self, node))
    monkeypatch.setattr(inference.Kinds, "of", lambda *_: kinds.ANY)
    monkeypatch.setattr(functions, "local_use", lambda *_: None)
    monkeypatch.setattr(statements, "exclusive_cases", lambda _: None)
    assert " % 2" not in emitted(LUHN).source.replace('(2 - i % 2)"', "")
    assert found == outcomes(texts)
    assert sum(verdict is True for verdict, *_ in found) > 10


def test_locals_and_known_numbers_are_plain_python():
    source = emitted(LUHN).source
    assert "for i in range(builtin_length(run, digits)):" in source
    assert "n = (builtin_ord(run, read_item(run, digits, i)) & 15) * (2 - i % 2)" in source
    assert "    total += n\n" in source
    assert "result = total > 10" in source
    assert source.count("run.step(") == 2


@pytest.mark.parametrize(
    "tool", ["ruff check --isolated", "ruff format --isolated --line-length 120 --diff", "mypy --strict"]
)
def test_the_code_passes(tool, tmp_path):
    texts = [seed.replace("f (", f"seed{number} (") for number, seed in enumerate(SEEDS)]
    texts += [ScriptGenerator(random.Random(seed)).script(f"f{seed}") for seed in range(6)]
    code = emitted(*texts).source
    parts = runtime_parts(f"{code}\nStore", link=False)  # every program that has a script makes one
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


def test_a_capture_is_known_to_be_text_in_the_function_that_gets_it():
    script = "fn sum(s) { result = 0; for c, i in s { result += number(c) * (2 - i % 2) div 10 } } #total = sum(%all)"
    source = f"RULE sums {{ 7 : EV {{LONGEST;}} : * %all : || {script} ||;; }}"
    module = beryl.transpile(source, link=True)
    assert "def _script_sums_7(" in module
    assert "for i, c in enumerate(characters_of(s)):" in module
    assert "builtin_number(run, c) * (2 - i % 2) // 10" in module
    assert beryl.compile(source).match("9959")["total"] == 2


def test_each_result_lies_within_its_kind():
    values = [-9, -2, -1, 0, 1, 3, 8]
    spans = [(low, high) for low in values for high in values if low <= high]
    rng, run = random.Random(1), ScriptRun(new_store())
    for operator, name in RUNTIME_OPERATORS.items():
        for _ in range(300):
            left, right = rng.choice(spans), rng.choice(spans)
            ends = [
                kinds.integer(rng.choice([low, low, -inf]), rng.choice([high, high, inf]))
                for low, high in (left, right)
            ]
            kind = kinds.result_kind(operator, *ends)
            with suppress(beryl.MatchError):
                value = RUNTIME_NAMES[name](run, rng.randint(*left), rng.randint(*right))
                assert kind.low <= value <= kind.high, (operator, ends)
                assert type(value) is int or not kind.is_integer
