"""Table files and includes."""

import pytest

from beryl_transpile.check.program import check_program
from beryl_transpile.diagnostics import Source
from support.checking import A, checked, codes, diagnose, operand


@pytest.fixture
def main(tmp_path):
    return tmp_path / "main.beryl"


def write(main, name, text, encoding="utf-8"):
    path = main.parent / name
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(text.encode(encoding))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("named", ["my table.txt", "FILE my table.txt", '~"my table.txt"'])
def test_a_table_gives_the_order_of_ranges(main, encoding, named):
    write(main, "my table.txt", "z ch\r\né\ra", encoding)
    ensemble = operand(f"1 : ES {{USE LANGUAGE {named};}} : z - é ;;", main)
    assert [symbol.text for symbol in ensemble.element.elements] == ["z", "ch", "é"]
    assert ensemble.alphabet.upper == ("Z", "CH", "É", "A")


def test_tables_for_ignore_and_implement(main):
    write(main, "t", "' \\x{A0} \\  '")
    ensemble = operand("1 : EC {IMPLEMENT t; IGNORE DIGITSEPARATOR FILE t; IGNORE ACCENT FILE t} : !u ;;", main)
    symbols = ("'", "\xa0", " ")
    assert (
        ensemble.alphabet.implemented == ensemble.equivalence.separators == ensemble.equivalence.only_letters == symbols
    )


def test_an_error_in_a_table_is_shown_there(main):
    write(main, "t", "a\n\\q")
    (found,) = diagnose("1 : EC {IMPLEMENT t} : !u ;;", main)
    assert (found.code, found.file, found.line) == ("E113", str(main.parent / "t"), 2)


def test_the_encoding_applies_to_named_files(main):
    write(main, "t", "é", "cp1252")
    source = Source("1 : EC {IMPLEMENT t} : !u ;;", main)
    assert "--encoding" in check_program(source)[1][0].help
    assert check_program(source, encoding="cp1252")[0].main.operand.alphabet.implemented == ("é",)


@pytest.mark.parametrize(("name", "reason"), [(".", "not a regular file"), ("huge", "limit of"), ("a\0", "null")])
def test_files_that_are_not_read(main, name, reason):
    with (main.parent / "huge").open("wb") as huge:
        huge.truncate(10**8)
    (found,) = diagnose(f"1 : EC {{IMPLEMENT {name}}} : !u ;;", main)
    assert found.code == "E209"
    assert reason in found.message


def test_an_include_brings_only_definitions_and_only_once(main):
    write(main, "lib/left.beryl", f'INCLUDE ~"base.beryl"; DEFINE left {{ 1 : EM : base ;; }} RULE r {{ {A} }} {A}')
    write(main, "right.beryl", 'INCLUDE ~"lib/../lib/base.beryl";')
    write(main, "lib/base.beryl", "DEFINE base { 1 : EC {IMPLEMENT t} : !u ;; }")
    write(main, "lib/t", "x")
    program = checked('INCLUDE ~"lib/left.beryl"; INCLUDE right.beryl; RULE own { 1 : EM : left ;; }', main)
    assert (list(program.definitions), [rule.name for rule in program.rules]) == (["base", "left"], ["own"])
    assert program.main is None


def test_a_missing_include_is_the_only_error(main):
    assert codes('INCLUDE ~"gone.beryl"; 1 : EM : from_there ;;', main) == ["E209"]


def test_includes_nest_to_a_limit(main):
    for index in range(210):
        write(main, str(index), f"INCLUDE {index + 1};")
    assert codes(f"INCLUDE 0; {A}", main) == ["E120"]


@pytest.fixture
def library(tmp_path, monkeypatch):
    text = f"DEFINE part {{ {A} }}\nDEFINE whole {{ 1 : EM : part ;; }}\nDEFINE idle {{ 1 : EY : NULL || x = 1 ||;; }}"
    (tmp_path / "standard.beryl").write_text(text)
    monkeypatch.setattr("beryl_transpile.check.definitions.library_file", lambda: tmp_path / "standard.beryl")


def test_only_what_is_used_of_the_library_is_kept(library):
    program = checked("INCLUDE STANDARD; INCLUDE STANDARD; 1 : EM : whole ;;")
    assert (list(program.definitions), program.scripts) == (["whole", "part"], [])


def test_an_own_definition_wins_but_leaves_the_library_as_it_is(library):
    program = checked("INCLUDE STANDARD; DEFINE part { 1 : EX : mine ;; } 1 : EM : whole ;; & 2 : EM : part ;;")
    definitions = program.definitions
    assert definitions[program.main.members[1].operand.name].operand.text == "mine"
    assert definitions[definitions["whole"].operand.name].operand.text == "a"
