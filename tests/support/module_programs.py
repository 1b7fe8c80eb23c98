"""Programs that between them reach every part of the emitter, under names and texts that are awkward for Python."""

from pathlib import Path

DIGITS = "ER {CONTIGUOUS;} : {{ REPEAT 1+; }} {{ 1 : EC : !d ;; }}"
LONG = "a_very_long_name_" * 7
WORDS = " ".join(f"{a}{b}{c}word" for a in "abcdef" for b in "ghijk" for c in "lmn")


def regex(pattern, rest=""):
    return '1 : EQ {INTERPRET PCRE;} : ~"' + pattern.replace('"', '""') + f'" {rest} ;;'


EXAMPLES = {
    path.stem: path.read_text("utf-8").replace('FROM ~"', f'FROM ~"{path.parent}/')
    for path in sorted((Path(__file__).parents[2] / "examples").glob("*.beryl"))
}
PROGRAMS = EXAMPLES | {
    "literal": "1 : EX : needle %found ;;",
    "no_variables": "1 : EX : needle ;;",
    "only_definitions": "DEFINE a { 1 : EX : a ;; }",
    "typed_template": '1 : ET : ~"{l} {I:int} {é} {size:float} {address:hex} {ip:ipv4}: {text}" ;;',
    "python_names": "class : EX : a %class ;; & re : EX : #class %list ;; & program : EC : !d @match ;; & PSeq : EX : b"
    " %__x ;; & cache : EV {BALANCED;} : * ;; & regex : EQ {IGNORE CASE;} : it %Record ;; & True : EX : c ;;",
    "long_names": f"DEFINE {LONG} {{ 1 : EX : ( ;; & 2 : ER : {{{{ REPEAT 0+; }}}} {{{{ 1 : EM : {LONG} ;; }}}} ;; }}\n"
    f"RULE {LONG}1 {{ {LONG} : EX : a %{LONG[:60]} : || #n := 1 ||;; & 2 : EM : {LONG} ;; }}\n"
    f"RULE {LONG[:70]} {{ 1 : EX : b ;; }}\nRULE both = {LONG}1 AND {LONG[:70]};",
    "other_alphabets": 'RULE слово { 名前 : EQ {IGNORE ACCENT; IGNORE CASE;} : ~"Ёлка 東京" %имя ;; }\n'
    f'RULE ﬁ {{ 1 : EX : ~"{"漢字😀" * 50}" ;; }} RULE fi {{ 1 : EQ {{IGNORE ADORNMENTS;}} : ~"a2" ;; }} // ruff: noqa',
    "directives": '// type: ignore # fmt: off\n1 : EX : ~"# noqa: x # type: int" ;; // -*- coding: latin-1 -*-',
    "word_list": f"1 : ES {{IGNORE CASE;}} : ({WORDS}) $word ;;",
    "fuzzy": "1 : EQ {FUZZY 1;} : warning %w ;; & 2 : ES {FUZZY 1;} : (alpha gamma) ;;",
    "prose": "EQ {FUZZY 20% ONLY (!c); IGNORE LOOKALIKES; NOT NEAR (a b) WITHIN 2;} : warning ;; & EX {WORDS;} : ! ;;",
    "unordered": "{ 1 : EX : cat ;; 2 : EX : dog ;; 3 : EC : !d %d ;; }",
    "loose_or": "( 1 : EX : cat ;; 2 : EX : dog %d ;; )",
    "backreference": regex(r"(?<q>['x])(\w+?)\k<q>(?(2)a|b)(?<=a+)"),
    "ambiguous": regex(r"(a|aa)+(?<tail>.*?b)$"),
    "properties": regex(r"\p{L}\P{L}|[^a]x|[^b]y"),
    "shortening": f"1 : {DIGITS} %n : || if number(#n) > 255 then reject; ||;;",
    "retrying": f"1 : {DIGITS} ;; & 2 : {DIGITS} %n : || if number(#n) > 255 then reject; ||;;",
    "many_rules": "".join(f"RULE {n} {{ {regex(rf'(?i)key{n}.{{0,20}}=([a-z0-9]{{2{n}}})')} }}\n" for n in range(8)),
}
