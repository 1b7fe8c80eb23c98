"""What is reported about scripts at transpile time."""

import pytest

from beryl_transpile.check.script.mistakes import check_scripts, variables_set
from beryl_transpile.diagnostics import CompileError, Source, Span
from beryl_transpile.syntax.script.statements import parse_script
from support.script_harness import emitted, parsed


@pytest.mark.parametrize(
    ("text", "code", "marked", "words"),
    [
        ("x = ;", "E301", ";", "expected a value"),
        ("x = 1 +", "E301", "", "the script ends"),
        ("if true {\n x = 1\n", "E301", "", "the `{` on line 1 is still open"),
        ("for i : 1 to 2 do x = 1; end while", "E301", "end while", "`end for`"),
        ("function f()\n return 1", "E301", "", "the `function` on line 1"),
        ("x = f(1 2)", "E301", "2", "`,` or `)`"),
        ("x = [a: 1, 2]", "E301", "]", "`key: value`"),
        ("x = 'open", "E301", "'", "end the string"),
        ("x = 1 /* open", "E301", "/*", "end the comment"),
        ("x = “a”", "E301", "“", "curly"),
        ("x = '${1 2}'", "E301", "2", "expected `}`"),
        ("x = 1 }", "E301", "}", "nothing is open"),
        ("for (i = 0; i < 3; i += 1) { }", "E301", "(", "for i = 1 to 10"),
        ("try { }", "E301", "", "`catch`"),
        ("default = 1", "E301", "default", "needs its `#`"),
        ("x = 1; x++", "E306", "x", "`x += 1`"),
        (r"x = 'a\d'", "E302", r"\d", "backslash"),
        (r"x = '\x{110000}'", "E302", r"\x{110000}", "names no character"),
        ("x = 1e999", "E303", "1e999", "too large"),
        ("x = " + "9" * 5000, "E303", "9" * 5000, "too large"),
        ("x = [1.5: 1]", "E304", "1.5", "a key"),
        ("rejcet;", "E306", "rejcet", "did you mean `reject`"),
        ("IF true THEN x = 1", "E306", "IF", "did you mean `if`"),
        ("let x = 1", "E306", "let", "`local x = 1`"),
        ("const x", "E306", "x", "no value"),
        ("const x = 1\nfor x in [] { }", "E307", "x", "a constant on line 1"),
        ("fn f() { const x = 1; x += 1 }", "E307", "x", "a constant"),
        ("const x = 1; fn f() { x = 2; #x = 3 }", "E307", "#x", "a constant"),
        ("x == 1", "E306", "x", "neither an assignment"),
        ("f() = 1", "E307", "f()", "cannot be assigned"),
        ("break", "E310", "break", "not inside a loop"),
        ("switch 1 { case 1: continue }", "E310", "continue", "not inside a loop"),
        ("while true { f = fn() { break } }", "E310", "break", "not inside a loop"),
        ("fn f() { }\nfn f() { }", "E311", "f", "on line 1"),
        ("fn f(a) { } f()", "E312", "f()", "takes 1 argument, not 0"),
        ("x = substring('a')", "E312", "substring('a')", "2 to 3 arguments"),
        ("fn f(a, a) { }", "E313", "a", "two parameters"),
        ("return false", "E314", "return false", "`reject`"),
        ("switch 1 { default: default: }", "E315", "default", "already has"),
    ],
    ids=lambda value: value[:30],
)
def test_error(text, code, marked, words):
    with pytest.raises(CompileError) as raised:
        emitted(text)
    [found] = raised.value.diagnostics
    assert (found.code, found.span.text) == (code, marked)
    assert words in f"{found.message} {found.help}"


def test_places_are_those_of_the_program():
    source = Source("1 : EY : NULL :\n\t||\tx = ) ||;;")
    with pytest.raises(CompileError) as raised:
        parse_script(Span(source, source.text.index("||") + 2, source.text.rindex("||")))
    assert [(found.line, found.column) for found in raised.value.diagnostics] == [(2, 9)]


def warnings_of(*texts, captured=()):
    return [(found.code, found.span.text, found.help) for found in check_scripts(parsed(*texts), set(captured))]


def test_a_name_that_nothing_sets_is_reported_once():
    assert warnings_of("total = 0", "x = #totl + totl + lenght(%word)", captured=["word"]) == [
        (
            "W301",
            "#totl",
            "did you mean `total`? If not, assign or capture it, unless the host passes it in `variables=`",
        ),
        ("W302", "lenght", "did you mean `length`? If not, declare it, unless the host passes it in `functions=`"),
    ]


def test_a_local_is_not_the_match_variable():
    [(code, marked, help)] = warnings_of("fn f(n) = #n")
    assert (code, marked) == ("W301", "#n")
    assert "plain `n`" in help


def test_names_that_are_set():
    text = "fn f(p) { l = p; #g = fn() = l; result = self } for v, i in [f] { } try { } catch (e) { } h = abs; h(g)"
    assert warnings_of(text, "x = [v, i, e]") == []
    assert variables_set(parsed(text)) == {"g", "v", "i", "e", "h"}


@pytest.mark.parametrize("name", ["int", "float", "parseInt"])
def test_another_languages_conversion_names_number(name):
    [(code, marked, help)] = warnings_of(f"x = {name}('1')")
    assert (code, marked) == ("W302", name)
    assert "write `number(…)`" in help


def test_the_host_may_have_its_own_pow():
    assert [code for code, *_ in warnings_of("x = pow(2, 3, 5) + PI")] == ["W302"]
