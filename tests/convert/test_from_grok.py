"""grok to Beryl, against the expression written out and run by `regex`."""

import random

import pytest
import regex

import beryl_transpile as beryl
from beryl_transpile.cli.transpile import main

pytestmark = pytest.mark.filterwarnings("ignore::beryl_transpile.CompileWarning")
PATTERNS = {
    "DIGITS": r"[0-9]+",
    "AMOUNT": r"-?%{DIGITS}(?:\.%{DIGITS})?",
    "LETTERS": r"\b[a-c]+\b",
    "GAP": r"\s*",
    "ANY": r".*?",
    "AB": r"a|b",
    "TEST": r"(?:ab)+|%{AB:inner}c",
    "2ND": r"(?<!%{AB})c",
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "a").write_text("# A comment\n\nDIGITS is replaced below\r\nUNUSED (\n")
    (tmp_path / "b").write_text("".join(f"  {name}\t{pattern}\n" for name, pattern in PATTERNS.items()))
    return tmp_path


def written_out(pattern):
    def group(found):
        return f"(?{f'P<{found[2]}>' if found[2] else ':'}{written_out(PATTERNS[found[1]])})"

    return regex.sub(r"%\{(\w+)(?::(\w+))?\}", group, pattern)


def random_expression(rng):
    def reference():
        return f"%{{{rng.choice([*PATTERNS])}{rng.choice(['', ':x', ':y'])}}}"

    forms = [
        "{}",
        "{}",
        "{}",
        "{} ",
        "{}?",
        "(?:{}|{})",
        "(?i:{})",
        "(?:{},)+",
        "(?!%{{AB}}c){}",
        "(?>{})",
        "^{}",
        "{}$",
    ]
    return "".join(rng.choice(forms).format(reference(), reference()) for _ in range(rng.randint(1, 3)))


def test_the_program_matches_as_the_expression_does(folder):
    rng, matches = random.Random(0), 0
    for _ in range(50):
        expression = random_expression(rng)
        matcher, peer = (
            beryl.compile(beryl.from_grok(expression, folder)),
            regex.compile(f"(?m){written_out(expression)}"),
        )
        for _ in range(20):
            text = "".join(rng.choices(["a", "b", "c", "A", "ab", "12", "-3.5", " ", ",", "\na"], k=rng.randint(1, 6)))
            wanted, found = peer.search(text), matcher.search(text)
            assert (found and found.span) == (wanted and wanted.span()), (expression, text)
            if wanted:
                assert found.variables == {k: v for k, v in wanted.groupdict().items() if v is not None}, (
                    expression,
                    text,
                )
                matches += 1
    assert matches > 250


def test_each_name_that_is_used_is_a_definition(folder):
    program = beryl.from_grok("%{AMOUNT:[a][b]} %{AB} (?i)%{AB}", [folder / "a", folder / "b"])
    assert regex.findall(r"DEFINE (\w+)", program) == ["AMOUNT", "AB", "AB_2", "DIGITS"]
    assert beryl.compile(program).parse("1.5 a B") == {"a_b": "1.5"}


def test_types_are_kept(folder):
    program = beryl.from_grok(
        "%{AMOUNT:n:int} %{AMOUNT:[@x].y:float} (?:%{DIGITS:size:int}|-) (?<[a][b]:int>..)", folder
    )
    matcher = beryl.compile(program)
    assert repr(matcher.parse("-1.9 2 - 07")) == "{'n': -1, 'x_y': 2.0, 'size': None, 'a_b': 7}"
    assert type(matcher.rules.main).__name__ == "ScriptedProgram"


@pytest.mark.parametrize(
    ("expression", "text", "matched"),
    [
        (r"\h+[\h.]\u00e9", "xfF.é", "fF.é"),
        (r"(?m)a.b", "a\nb", "a\nb"),
        (r"^b$", "a\nb\nc", "b"),
        (r"(?<[q][r]>['/]).*?\k<[q][r]>", "'a/b'c'", "'a/b'"),
        (r"[%{AB}]+ 5%{2}", "%{A 5%%", "%{A 5%%"),
    ],
)
def test_a_pattern_is_read_as_in_ruby(expression, text, matched):
    assert beryl.compile(beryl.from_grok(expression)).match(text).text == matched


@pytest.mark.parametrize(
    ("expression", "said", "place"),
    [
        ("a %{DIGIT:n}", "unknown pattern `DIGIT`", ("<program>", 1, "DIGIT")),
        ("%{LOST}", "unknown pattern `NOWHERE`", ("c", 3, "NOWHERE")),
        ("%{ONE}", "refer to each other: ONE → TWO → ONE", ("c", 2, "ONE")),
        ("%{UNUSED}", "", ("a", 4, "(")),
        ("%{AB:x:date}", "unknown type `date`", ("<program>", 1, "date")),
        ("%{AB:x y}", "malformed", ("<program>", 1, "%{AB:x y}")),
        ("%{AB:a_b}%{AB:[a][b]}", "both be the variable `a_b`", ("<program>", 1, "[a][b]")),
        (r"%{AB}(c)\1", "no number", ("<program>", 1, r"\1")),
        ("%{L30}", "limit of 200,000 characters", ("<program>", 1, "%{L30}")),
    ],
)
def test_an_error_names_its_place(folder, expression, said, place):
    doubling = "".join(f"L{level + 1} %{{L{level}}}%{{L{level}}}\n" for level in range(30))
    (folder / "c").write_text(f"ONE a%{{TWO}}\nTWO %{{ONE}}\nLOST %{{NOWHERE}}\nL0 a\n{doubling}")
    with pytest.raises(beryl.CompileError) as raised:
        beryl.from_grok(expression, folder)
    (error,) = raised.value.diagnostics
    assert said in error.message
    assert (error.file.removeprefix(str(folder)).lstrip("/\\"), error.line, error.span.text) == place


def test_the_command(folder, capsys):
    assert main(["--from", "grok", "--patterns", str(folder), "-e", "%{AB:x}"]) == 0
    assert capsys.readouterr().out == beryl.from_grok("%{AB:x}", folder)
    assert main(["--from", "grok", "--patterns", str(folder / "none"), "-e", "a"]) == 2
    assert main(["--from", "pcre", "--patterns", str(folder), "-e", "a"]) == 2
    assert "none: No such file" in capsys.readouterr().err
