import os
import subprocess
import sys
from pathlib import Path

import pytest

import beryl_transpile as beryl

EXAMPLES = sorted((Path(__file__).parents[2] / "examples").glob("*.beryl"))
LITERAL = "1 : EX : needle %found ;;"
KINDS = 'ET : ~"{datetime:datetime} {dict:int,...} {urls:url,...} [{pairs:logfmt}]{? {body:json}?}" ;;'
USER = """
import matcher

found = matcher.match("text", variables={"a": 1}, timeout=1.5)
span: tuple[int, int] | None = found.span
texts: list[str | None] = [each.text for each in matcher.finditer("text")]
number: int = matcher.count("text") + found.match_count
replaced: str = matcher.sub(lambda each: str(each["found"]), "text")
matcher.match(b"bytes")  # type: ignore[arg-type]
"""


def python(*arguments, **options):
    return subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, **options)


@pytest.fixture(scope="module")
def modules(tmp_path_factory):
    folder = tmp_path_factory.mktemp("modules")
    for path in EXAMPLES:
        (folder / f"{path.stem}.py").write_text(beryl.transpile(path.read_text("utf-8"), path=path), "utf-8")
    (folder / "matcher.py").write_text(beryl.transpile(LITERAL), "utf-8")
    (folder / "kinds.py").write_text(beryl.transpile(KINDS), "utf-8")
    return folder


def test_ruff_accepts_them(modules):
    checked = python("-m", "ruff", "check", "--isolated", "--no-cache", modules)
    assert checked.returncode == 0, checked.stdout


def test_mypy_accepts_them_and_code_that_uses_one(modules):
    (modules / "user.py").write_text(USER)
    checked = python("-m", "mypy", "--strict", ".", cwd=modules)
    assert checked.returncode == 0, checked.stdout


def test_a_module_need_not_be_registered():
    module = {"__name__": "unregistered"}
    exec(beryl.transpile("EX : a : || #x := 1; ||;;"), module)
    assert module["parse"]("a") == {"x": 1}


def test_a_module_is_the_same_each_time():
    code = "import sys; from beryl_transpile.cli.transpile import main; [main([path]) for path in sys.argv[1:]]"
    first, second = (python("-c", code, *EXAMPLES, env=os.environ | {"PYTHONHASHSEED": seed}).stdout for seed in "12")
    assert first == second != ""


def test_a_regex_program_goes_without_the_combinators():
    module = beryl.transpile(LITERAL)
    assert "class Pattern" not in module
    assert "class Dfa" not in module


def test_the_beryl_stands_in_a_comment():
    assert any(line.lstrip().startswith("#") and LITERAL in line for line in beryl.transpile(LITERAL).splitlines())


@pytest.mark.parametrize(
    "text", ['"""', "'''\\", "\nraise SystemExit", "\rraise SystemExit", "{{ 7 * 7 }}", "\0\x0c\u2028"]
)
def test_a_users_text_stays_text(build, text):
    escaped = "".join(f"\\x{{{ord(char):x}}}" for char in text)
    raw = text.replace('"', '""').replace("\r", "").replace("\0", "")
    assert build(f"1 : EX : {escaped} ;;").match(f"<{text}>").text == text
    assert build(f'1 : EX : ~"{raw}" ;;').match(text.replace("\r", "").replace("\0", ""))


@pytest.mark.parametrize(
    ("inner", "said"),
    [
        ("EC : !d %n : || #n += 1; ||;;", "line 4: `\\+` cannot .* in `#n \\+= 1` on line 2 of `lib.beryl`$"),
        ("EC {REPEAT #times;} : !d ;;", "line 4: .*times"),
    ],
)
@pytest.mark.filterwarnings("ignore::beryl_transpile.CompileWarning")
def test_an_error_in_an_included_definition_names_the_own_line_first(build, tmp_path, inner, said):
    (tmp_path / "lib.beryl").write_text(f"DEFINE outer {{ EM : inner ;; }}\nDEFINE inner {{ {inner} }}", "utf-8")
    matcher = build('INCLUDE ~"lib.beryl";\n\nEX : a ;;\n& ET : ~"={x:outer}" ;;', tmp_path / "main.beryl")
    with pytest.raises(Exception, match=f"^{said}"):
        matcher.match("a=1")


def test_the_header_calls_definitions_by_name_and_shows_the_start_of_a_long_pattern():
    assert "(?<to>(?&uuid))\n" in beryl.transpile('ET : ~"{to:uuid}" ;;')
    words = " ".join(f"w{number}x" for number in range(400))
    assert "starts like this; --pcre --layout prints it whole:\n# | w0x|w1x|" in beryl.transpile(f"ES : ({words}) ;;")
