"""`--dfa`: a table gives the tokens that the combinators do."""

import ast
import random
import re
import subprocess
import sys
from types import ModuleType

import pytest

import beryl_transpile as beryl
from beryl_transpile.api import source_of
from beryl_transpile.emit.table import table_text
from beryl_transpile.pipeline import analyse
from support import programs
from support.generators import regexes
from support.rule_writing import embedded, random_rules, rules

pytestmark = pytest.mark.filterwarnings("ignore")
C_LIKE = {
    "space": r"\s+",
    "name": r"[\p{L}_]\w*",
    "call": r"[a-z]+(?=\s*\()",
    "keyword": "if|else",
    "number": r"(?<![.\w])[0-9]+",
    "comment": r"/\*(?:(?!\*/)[\s\S])*\*/",
    "sign": r"[-<=()/*.]|<=",
}


def of_regexes(patterns, hidden=()):
    named = patterns.items() if isinstance(patterns, dict) else enumerate(patterns)
    return rules({name: embedded(pattern) for name, pattern in named}, hidden)


def text_of(program):
    source = source_of(program, None)
    return table_text(analyse(source).lowered, source)


def table(program):
    module = ModuleType("table")
    exec(text_of(program), module.__dict__)
    return module


def tokens(lexer, text):
    try:
        return [tuple(token) for token in lexer.tokenize(text)]
    except (ValueError, beryl.TokenizeError) as error:
        return str(error), error.position, error.text_line, error.column, [tuple(each) for each in error.tokens]


def test_the_longest_wins_and_then_the_last():
    lexer = table(of_regexes(C_LIKE, hidden=["space"]))
    assert [lexer.longest("iffy if", pos) for pos in (0, 4, 5, 7, 99)] == [
        ("name", 4), ("space", 1), ("keyword", 2), None, None,
    ]  # fmt: skip
    assert [(token.rule, token.text) for token in lexer.tokenize("f (é <= 1) /* a */ */")] == [
        ("call", "f"), ("sign", "("), ("name", "é"), ("sign", "<="), ("number", "1"), ("sign", ")"),
        ("comment", "/* a */"), ("sign", "*"), ("sign", "/"),
    ]  # fmt: skip
    assert (lexer.longest(".5", 1), lexer.longest(" 5", 1)) == (None, ("number", 1))
    with pytest.raises(ValueError, match="negative"):
        lexer.longest("a", -1)


def test_bytes_are_the_characters_below_256():
    lexer = table(of_regexes(C_LIKE, hidden=["space"]))
    assert lexer.tokenize(b"\xe9cru <") == [("name", b"\xe9cru", (0, 4)), ("sign", b"<", (5, 6))]
    assert tokens(lexer, b"a\r\n ?")[:4] == ("no rule matches at line 2, column 2: '?'", 4, 2, 2)


def test_it_is_minimal():
    assert len(table(of_regexes(["(?:a|b)*abb"])).NEXT) == 4 + 1
    assert text_of(of_regexes(["(?:a*b*)*c"])) == text_of(of_regexes(["c|(?:b|a)+c"]))


def test_a_far_failure_is_found_once():
    class Counted(str):
        reads = 0

        def __getitem__(self, index):
            Counted.reads += 1
            return super().__getitem__(index)

    lexer = table(of_regexes(["a", "a+b", "a(?=a*c)"]))
    assert len(lexer.tokenize(Counted("a" * 2_000))) == 2_000
    assert Counted.reads < 10 * 2_000


@pytest.mark.parametrize(
    ("program", "code", "words"),
    [
        ("1 : EX : a ;;", "E510", "needs rules"),
        (of_regexes({"twice": r"(.)\1"}), "E511", "rule twice is not one regular expression"),
        ("RULE odd { 1 : EC : !d %n : || reject || ;; }", "E511", "script"),
        (of_regexes({"fine": "a", "wide": "[ab]*a[ab]{20}"}), "E512", "rule wide needs too many states"),
    ],
)
def test_what_has_no_table(program, code, words, monkeypatch):
    monkeypatch.setattr("beryl_transpile.optimise.table.minimise.MAX_TABLE_STATES", 500)
    with pytest.raises(beryl.CompileError) as caught:
        text_of(program)
    assert [(found.code, words in found.message) for found in caught.value.diagnostics] == [(code, True)]


@pytest.mark.parametrize("patterns", [C_LIKE, ["a+"]], ids=["lookarounds", "plain"])
def test_the_module_is_clean_and_imports_nothing(patterns, tmp_path):
    (path := tmp_path / "table.py").write_text(text := text_of(of_regexes(patterns)))
    assert not any(isinstance(node, ast.Import | ast.ImportFrom) for node in ast.walk(ast.parse(text)))
    for tool in (["ruff", "check"], ["ruff", "format", "--check", "--line-length=120"], ["mypy", "--strict"]):
        run = subprocess.run([sys.executable, "-m", *tool, path], cwd=tmp_path, capture_output=True, text=True)
        assert run.returncode == 0, run.stdout


def lexers_of(sources, monkeypatch):
    monkeypatch.setattr("beryl_transpile.optimise.table.minimise.MAX_TABLE_STATES", 300)
    for source in sources:
        try:
            yield source, table(source)
        except beryl.CompileError:
            continue


def test_random_rules_against_the_combinators(monkeypatch, seeds=range(80)):
    rng, compared = random.Random(seeds[0]), 0
    written = (random_rules(rng, rng.randint(1, 3), regular=True) for _ in seeds)
    patterns = ([regexes.regex(rng) for _ in range(rng.randint(1, 2))] for _ in seeds)
    anything = embedded(r"[\s\S]")
    sources = [
        *(definitions + rules([anything, *bodies]) for definitions, bodies in written),
        *(of_regexes([r"[\s\S]", *each]) for each in patterns),
    ]
    for source, lexer in lexers_of(sources, monkeypatch):
        oracle, compared = beryl.compile(source, backend="combinators"), compared + 1
        for text in [*(programs.subject(rng) for _ in range(5)), *(regexes.subject(rng, 40) for _ in range(3))]:
            assert tokens(lexer, text) == tokens(oracle, text), (source, text)
    assert compared > len(seeds)


def test_random_regexes_against_re2(monkeypatch):
    re2 = pytest.importorskip("re2")
    rng, options, compared = random.Random(1), re2.Options(), 0
    options.longest_match = True
    for pattern in (regexes.regex(rng, plain=True) for _ in range(80)):
        for _, lexer in lexers_of([of_regexes([pattern])] * (not re.search(r"\(\?m:\^", pattern)), monkeypatch):
            peer, compared = re2.compile(pattern, options), compared + 1
            text = regexes.subject(rng, 400).replace("é", "e")
            for pos in range(0, len(text), 7):
                found = peer.match(text, pos)
                assert lexer.longest(text, pos) == ((0, len(found[0])) if found and found[0] else None), (pattern, text)
    assert compared > 50
