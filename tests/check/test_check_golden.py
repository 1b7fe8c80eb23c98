"""Every diagnostic of the parser and the checker, as it is shown. BERYL_UPDATE_GOLDEN=1 rewrites the files."""

import os
import re
from pathlib import Path

import pytest

from beryl_transpile.limits import MAX_ERRORS, MAX_NESTING, MAX_SOURCE_CHARACTERS
from support.checking import A, diagnose, repeat

ROOT = Path(__file__).parents[2]
FILES = {
    "empty.txt": "\n",
    "cities.csv": "name,id\nRome,1\nRome,2",
    "cities.txt": "New York\nRome",
    "back.beryl": 'INCLUDE ~"main.beryl";',
}
CASES = {
    "E101": f"DEFIN a {{ {A} }}\n1 EX : a ;;\n# a comment",
    "E102": f"1 : ER : {{{{ REPEAT 2 }}}} {{{{\n  {A}\n;;\n2 : ES : (a b ;;",
    "E103": '1 : EX : a ;\n2 : EX : 12:30 ;;\n3 : EX : ~"a" b ;;\n4 : EX : b\n5 : EX : c ;;',
    "E104": "1 : EXCAT : a ;;",
    "E105": "1 : EQ {ignore case;} : a ;;",
    "E106": '1 : EX : ~"a” ;;',
    "E107": "1 : EX : ~“a” ;;",
    "E108": "1 : EY : NULL || x = 1 // one ||;;\n2 : EY : NULL || y = 2 ||;;\n3 : EY : NULL || z = 'a ||;;",
    "E109": "1 : ES : gr(a e) ;;",
    "E110": "1 : EX : ;;\n( )",
    "E111": f"1 : EN : {{{{ LOOKFOWARD a; {A} }}}} ;;",
    "E112": f"{A}\nDEFINE late {{ {A} }}",
    "E113": r"1 : EX : \d+ ;;",
    "E114": "1 : EX : caf\udce9 ;;",
    "E115": 'ET : ~"say ""{word" ;;\nET : a} ;;\nET : ~"{""id"": {n:int}}" ;;',
    "E120": "{\n" * (MAX_NESTING + 1),
    "E121": "\n" * (MAX_SOURCE_CHARACTERS + 1),
    "E122": "?;;\n" * (MAX_ERRORS + 1),
    "E200": "",
    "E201": "1 : EX {OFSET 1;} : a ;;",
    "E202": "1 : EX {SHORTEST;} : a ;;",
    "E203": "1 : EX {OFFSET 1 RANGE 2} : a ;;",
    "E204": "1 : EX {OFFSET 1;} {OFFSET 2;} : a ;;",
    "E205": "1 : EX {ANCHOR 1; OFFSET 1;} : a ;;",
    "E206": repeat("1000000001"),
    "E207": "1 : EX {OFFSET -1;} : a ;;",
    "E208": "1 : EQ {IGNORE ACCENT Germna;} : a ;;",
    "E209": "1 : EC {IMPLEMENT .;} : !u ;;",
    "E210": "1 : EC {IMPLEMENT empty.txt;} : !u ;;",
    "E211": "1 : EQ {FUZZY 2;} : no ;;",
    "E212": "1 : ES : (f - a) ;;",
    "E213": "1 : ES : (0 - F a - я) ;;",
    "E214": "1 : EC : (!x !d+ !BOUNDRY) ;;",
    "E215": "1 : EC : !u ;;",
    "E216": "1 : ES {EXCEPT;} : {a b} ;;",
    "E217": "1 : ES : (& |) ;;",
    "E218": "1 : EV : .* ;;",
    "E219": r"1 : EQ {INTERPRET PCRE;} : a\.b ;;",
    "E220": f"{A}\n1 : EX : b ;;",
    "E221": repeat("5 2"),
    "E222": f"1 : EN : {{{{ {A} }}}} ;;",
    "E223": "1 : EX : user _id ;;",
    "E224": 'ET : ~"{user}{port:int}" ;;',
    "E225": 'ET : ~"{ip} to {ip}" ;;',
    "E226": 'ET : ~"{a:itn} {b:ipv5} {c:d} {d:1-12}" ;;',
    "E227": "EC {FUZZY 1;} : (port !d) ;;",
    "E230": f"DEFINE number {{ {A} }}\n1 : EM : numbr ;;",
    "E231": f"DEFINE a {{ {A} }}\nDEFINE a {{ {A} }}",
    "E232": "DEFINE sum { 1 : EM : term ;; }\nDEFINE term { 1 : EV : * ;; & 2 : EM : sum ;; }",
    "E233": f'INCLUDE ~"back.beryl"; {A}',
    "E234": "RULE a = NOT b;\nRULE b = a;",
    "E235": f"RULE a {{ {A} }}\nRULE b = EVERYLINE(a);\nRULE c = NOT b;\nRULE d = ANYLINE(c);",
    "E240": "ES {FROM empty.txt;} : * ;;",
    "E241": "ES {FROM cities.csv;} : * $id ;;",
    "E242": "ES {FROM cities.txt; FUZZY 1;} : * ;;",
    "E243": "DEFINE odd { EX : a : || reject || ;; }\nDEFINE loop { EX {PRECEDED BY loop;} : a ;; }\n"
    "EX {FOLLOWED BY odd;} : b ;;",
    "W240": 'EC {REPEAT 1+; NOT FOLLOWED BY ~"%";} : !d ;;',
    "W241": "ES {FROM cities.csv;} : * ;;",
    "W242": "EC {IMPLEMENT cities.txt;} : !u ;;",
    "E261": 'ET : ~"{a:int|word}" ;; & ET : ~"{b|int}" ;;',
    "E262": 'ET : ~"{a:%F %Z} {b:%T} {c:%F %m} {d:%F %I} {e:%s %z} {f:%-d %b}" ;;',
    "E263": 'ET : ~"{a:int...} {b:int and ...} {c:%F,...}" ;;',
    "W201": "1 : EX {IGNORE CASE;} : a ;;",
    "W202": repeat("1-"),
    "W203": "1 : ES : (a-z) ;;",
    "W204": "1 : EX {RANGE 2;} : abc ;;",
    "W205": repeat("0", "1 : EC : !END ;;"),
    "W206": repeat("1+", "1 : EC : !d ;;"),
    "W207": '1 : EX : "error" ;;',
    "W208": "1 : EX : not\u00a0found ;;",
    "W209": "( 1 : EX : in ;;\n  2 : EX : int ;;\n  3 : ES : (do done) ;; )",
    "W210": "1 : ES : (R&D sales) ;;",
    "W211": f"AT LEAST 2 (( {A} ))",
    "W212": "1 : ES : (a – f) ;;",
    "W213": r'EV {UNTIL ~",\n";} : * ;;',
    "W214": "ES : (1 - 65535) ;;",
    "W215": "ES : (GET|POST) ;;\nES : (GET, POST) ;;",
    "W216": "EC : [a-z] ;;",
    "W217": 'EX : id= ;;\nEV {UNTIL ~" ";} : * %id ;;',
    "W218": 'EV {UNTIL ~"-->";} : * ;;',
    "W219": "EX : error: ;;",
    "W220": 'ET : ~"%{a} %{b}" ;;',
    "W221": 'ET : ~"{a}" ;; & ET : ~":" ;;',
    "W222": 'ET : ~"{size:(int -)}" ;;',
    "W223": "EC : !BOUNDARY ;; & EQ {FUZZY 1;} : Paris ;; & EC : !BOUNDARY ;;",
    "W260": 'ET : ~"{attrs:logfmt} {message}" ;;',
}


@pytest.mark.parametrize("code", CASES)
def test_shown_as_in_its_golden_file(code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    shown = "\n".join(f"{found}\n" for found in diagnose(CASES[code], Path("main.beryl")) if found.code == code)
    golden = ROOT / "tests" / "golden" / "errors" / f"{code}.txt"
    if os.environ.get("BERYL_UPDATE_GOLDEN") == "1":
        golden.write_text(shown, "utf-8")
    assert shown
    assert shown == golden.read_text("utf-8")


def test_every_code_of_the_front_end_has_a_case():
    sources = [path for folder in ("syntax", "check") for path in (ROOT / "beryl_transpile" / folder).rglob("*.py")]
    emitted = {code for path in sources for code in re.findall(r'"([EW][12]\d\d)"', path.read_text("utf-8"))}
    assert emitted == set(CASES)


def test_every_code_in_the_source_has_one_row_in_the_docs():
    sources = (ROOT / "beryl_transpile").rglob("*.py")
    emitted = {code for path in sources for code in re.findall(r'"([EW]\d{3})"', path.read_text("utf-8"))}
    documented = re.findall(r"(?m)^\| ([EW]\d{3}) ", (ROOT / "docs" / "diagnostics.md").read_text("utf-8"))
    assert sorted(documented) == sorted(emitted)
