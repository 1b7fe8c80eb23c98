"""Shorthands for the tests of the parser and the checker."""

from beryl_transpile.check.program import check_program
from beryl_transpile.diagnostics import Source

A = "1 : EX : a ;;"

# Between them, these use every piece of syntax that needs no file.
SAMPLES = [
    '// a comment\nkey : EQUIVALENT {IGNORE CASE; FUZZY 1 TRANSPOSE} {OFFSET #n;} : ~"a ""b""" %t @p : || {} ||;;',
    r"{ 1 : EX : a\:b \x{1F600} %t ;; & 2 : EX {ANCHOR -2} : #t ;; 3 : EY : NULL || x = '||;' /* ; */ // n" "\n||;; }",
    'AT LEAST 1 (( ( 1 : EV {UNTIL ~" ,";} : * _n ;; 2 : EC {EXCEPT} : (!d !w ,) ;; ) 3 : EC : !END ;; ))',
    '1 : ES {USE LANGUAGE German; USE NUMBERSYSTEM OCTAL; IGNORE ACCENT French} : {a - ü & (0 - 7 \\& ~"x y")} %s ;;',
    "1 : ER {SCATTERED; RANGE 9} : { {{ REPEAT 1 #m [ _n ]; }} {{ 1 : ER : {{REPEAT (1 2)}} {{1:EX:a;;}};; }} } ;;",
    "1 : EN : {{ ( { #a NOT F } [$b] FOLLOWED BY x y; ) 1 : EX : a ;; }} {{ LOOKBACKWARD ) ; }} {{ 1:EX:b;; }} $c ;;",
    'DEFINE d { 1 : EX : \\( ;; & ( 2 : EM : d ;; 3 : EQ {INTERPRET PCRE} : ~"\\d+" ;; ) }\n1 : EMBED : d ;;',
    "RULE a { 1 : EX : a ;; }\nHIDDEN RULE 2 = !a | ~a & a;\nRULE c = ANYLINE(a OR 2) AND NOT AT LEAST 2 (a, 2);",
    'ET {IGNORE CASE; REPEAT 1 2 [_n]} : ~"a ""{x:(a b)} {{ {y:1..20}, {z}" %t ;; & ES {FUZZY 1} : (ab cd) $w _e ;;',
    r'ET : {a:int}\t{}\: {c:string} ;; TEST ~"a" \n GIVES { a = 1.5; b = ~"x" } TEST ~"" FAILS;',
]


def diagnose(text, path=None):
    return check_program(Source(text, path))[1]


def codes(text, path=None):
    return [found.code for found in diagnose(text, path)]


def checked(text, path=None):
    program, found = check_program(Source(text, path))
    assert [str(one) for one in found if one.severity == "error"] == []
    return program


def operand(text, path=None):
    return checked(text, path).main.operand


def repeat(counts, body=A, commands=""):
    return f"1 : ER {{{commands}}} : {{{{ REPEAT {counts}; }}}} {{{{ {body} }}}} ;;"


def assert_is_handled(text):
    """Whatever the text, checking it returns, and each diagnostic can be shown."""
    for found in diagnose(text):
        assert found.help
        assert 0 <= found.span.start <= found.span.end <= len(found.span.source.text)
        str(found).encode()
