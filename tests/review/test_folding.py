"""How the views show templates, short forms and the standard library."""

import pytest
from pygments.token import Error, Keyword, Name

from beryl_transpile.api import source_of
from beryl_transpile.pipeline import analyse
from beryl_transpile.review.explanation import explain
from beryl_transpile.review.folding import folded
from beryl_transpile.review.lexer import BerylLexer
from beryl_transpile.review.page import page_html
from beryl_transpile.review.terminal import explanation_text

LOGIN = 'DEFINE peer { ET : ~"{ip:ipv4} <{n:1..9}>" ;; }\nEX : at ;; & EC {REPEAT 1+;} : !w ;; & 3 : EM : peer %s ;;'


def explained(program, *tests, fold=True, path=None):
    explanation = explain(analyse(source_of(program, path)), tests)
    return explanation_text(folded(explanation) if fold else explanation)


@pytest.mark.parametrize("script", ["", "|| x = 1 ||"])
def test_a_standard_definition_is_one_row_unless_expanded(script):
    program, tests = LOGIN % script, ("at 10.0.0.1 <7>", "at 10.0.x")
    short, long = explained(program, *tests), explained(program, *tests, fold=False)
    assert "definition peer" in short
    assert "octet" not in short
    assert "definition ipv4" in long
    assert "`{ip:ipv4}` (line 1) does not match: its definition gets as far as position 8" in short
    assert "furthest     `{ip:ipv4}` (line 1): inside it, " in long
    assert "of standard.beryl)" in long


def test_a_failure_in_an_included_file_names_the_own_line_first(tmp_path):
    (tmp_path / "standard.beryl").write_text("\n\nDEFINE ab { 1 : EX : a ;; & 2 : EX : b ;; }")
    text = explained('INCLUDE ~"standard.beryl";\n7 : EM : ab ;;', "ax", path=tmp_path / "main.beryl")
    assert "instruction 7 (EM, line 2): inside it, instruction 2 (EX, line 3 of " in text


def test_the_page_draws_the_library_only_when_asked():
    analysed = analyse(source_of(LOGIN % "", None))
    page = page_html(analysed, ["at 1"])
    assert page.count("<svg") == 2
    assert "integer from 1 to 9" in page
    assert page_html(analysed, expand=True).count("<svg") > 3


@pytest.mark.parametrize("template", ['~"""{{ {a:int}: {b:(x y)}"', r"{a:int}\: {b:(x y)}"])
def test_the_lexer_reads_fields_and_short_forms(template):
    program = f'ET : {template} %c ;; & EC {{REPEAT 1+;}} : !d ;; ES : EX : a ;; TEST ~"a;" \\n FAILS;'
    tokens = list(BerylLexer().get_tokens(program))
    found = {kind: [text for each, text in tokens if each is kind] for kind in (Name.Variable, Keyword.Type, Error)}
    assert found == {Name.Variable: ["a", "b", "%c"], Keyword.Type: ["ET", "EC", "EX"], Error: []}
