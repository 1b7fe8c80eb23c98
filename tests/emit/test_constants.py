"""Definitions are written once: as constants in regexes, and as functions among combinators."""

import random
import subprocess
import sys

import pytest

import beryl_transpile as beryl
from beryl_transpile.emit.layout import statement_lines
from beryl_transpile.emit.python_text import FIELD, FIELD_END, regex_string

DEFINITIONS = r"""
DEFINE digits { EC {REPEAT 1+;} : !d ;; }
DEFINE version { EM : digits ;; & EX : . ;; & EM : digits ;; }
DEFINE peer { ET : ~"{:ipv4}:{:digits}" ;; }
DEFINE no_match { EX : ~"{x}\'" ;; }
DEFINE 7 { ES : (a bc) ;; }
"""
PROGRAM = DEFINITIONS + "VERSION : EM : version %v ;; & EM : 7 ;; & EM : peer %p ;; & EM : no_match ;;"


def halves(source, **options):
    above, _, below = beryl.transpile(source, **options).partition("# The program ends")
    return above[above.index("class Record") :], below


def test_own_definitions_stand_above_the_fence_and_the_librarys_below():
    above, below = halves(PROGRAM)
    assert '\nDIGITS = "[0-9]+"\n' in above
    assert '\nVERSION = rf"{DIGITS}\\.{DIGITS}"\n' in above
    assert '"(?P<v>{VERSION})"  # | VERSION : EM : version %v ;;' in above
    assert "{IPV4}:{DIGITS}" in above
    assert "\nIPV4 = " in below
    assert (above + below).count("5[0-5]") == 1


def test_no_name_of_a_definition_clashes_with_the_modules_own(build):
    assert build(PROGRAM).parse(r"v1.20bc10.0.0.1:80{x}\'") == {"v": "1.20", "p": "10.0.0.1:80"}


def test_ruff_leaves_the_constants_as_they_are(tmp_path):
    (tmp_path / "m.py").write_text(beryl.transpile(PROGRAM + ' & ET : ~"""{t:clf_time}"" {u:url}" ;;'), "utf-8")
    for command in (["check"], ["format", "--diff", "--line-length", "120"]):
        run = subprocess.run(
            [sys.executable, "-m", "ruff", *command, "--isolated", "-n", tmp_path], capture_output=True
        )
        assert run.returncode == 0, run.stdout.decode()


@pytest.mark.parametrize(
    ("body", "other", "written"),
    [
        ("EX : a ;;", "ES : (a - f) %name ;;", "{WORD}(?P<name>[a-f])"),
        ("EX : ab ;;", 'EQ {INTERPRET PCRE;} : ~"ab+" ;;', "{WORD}ab+"),
        ("ES : (ab cd) ;;", "ES : (xab cd) ;;", "(?:{WORD})(?:xab|cd)"),
    ],
)
def test_a_constant_stands_only_for_a_whole_part(body, other, written):
    assert f'f"{written}"' in halves(f"DEFINE word {{ {body} }} EM : word ;; & {other}")[0]


@pytest.mark.parametrize("backend", ["auto", "combinators"])
@pytest.mark.parametrize("ending", ["", "& EQ {FUZZY 1;} : done ;;"])
def test_a_further_use_of_a_large_definition_adds_little(backend, ending):
    def size(count):
        rules = (f'RULE r{n} {{ ET : ~"{{t:iso_datetime}} w{n} {{ip:ip}}" ;; {ending} }}' for n in range(count))
        return len(beryl.transpile("\n".join(rules), backend=backend))

    assert size(4) - size(3) < 4_000


def test_many_rules_that_use_large_definitions_all_stay_regexes():
    rules = (f'RULE r{n} {{ ET : ~"{{t:iso_datetime}} w{n} {{a:ip}} {{b:ip}}" ;; }}' for n in range(35))
    assert "PInstruction" not in beryl.transpile("\n".join(rules), link=True)


@pytest.mark.parametrize("seed", range(30))
def test_a_long_f_string_is_cut_without_changing_its_value(seed):
    rng, names = random.Random(seed), {"A": "1", "LONG" * 15: "2"}
    pool = [*"{}\\\"'(|) é\u2028", "{2}", "[ab]", r"\p{L}", "word" * 9, *(FIELD + name + FIELD_END for name in names)]
    text = "".join(rng.choices(rng.sample(pool[:-1], 8) + pool[-1:], k=120))
    code = "\n".join(statement_lines("", "x = ", regex_string(text), ""))
    for name, value in names.items():
        text = text.replace(FIELD + name + FIELD_END, value)
    assert eval(code.removeprefix("x = "), names) == text
    assert max(map(len, code.splitlines())) <= 120
