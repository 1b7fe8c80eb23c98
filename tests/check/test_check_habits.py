"""Slips that would give wrong data in silence, each beside what looks like it and is meant."""

import warnings

import pytest

from beryl_transpile.api import source_of
from beryl_transpile.fuse.lazy_tokens import lazy_token_warnings
from beryl_transpile.pipeline import analyse
from support.backends import BACKENDS, built
from support.checking import codes, diagnose

SLIPS = {
    "W203": ["ES : (a-zA-Z0-9_) ;;"],
    "W208": ['ET : ~"user\u00a0{u}" ;;', 'ET : ~"{a}\u202f{b}" ;;'],
    "W209": ['ET : ~"{a:rest} b" ;;'],
    "W213": [
        *(f'EV {{UNTIL ~"{stops}"}} : * ;;' for stops in (r"\n", r" \t", r"\r\n", r"\s", r"\x00")),
        *(r'EX : ~"\r\n" ;;', r'ES {EXCEPT} : (, ~"\n") ;;', r'ET : ~"{a}\t{b}" ;;'),
    ],
    "W214": [f"ES : ({symbols}) ;;" for symbols in ("1 - 65535", "10 - 20 x", "00 - FF", "-5 - 5", "1-12", "1..12")],
    "W215": [
        *(f"ES : {symbols} ;;" for symbols in ("(GET|POST)", "GET|POST|PUT", "(a | b | c)", "(GET, POST)", "(a,b)")),
        *(f"ES : {symbols} ;;" for symbols in ("(a - z, A - Z)", '(~"a b", ~"c")', "{x , y}", "(1,2,3)")),
        *("EX : (GET|POST) ;;", 'ET : ~"(GET|POST) {path}" ;;'),
    ],
    "W216": [
        *(f"EC : {symbols} ;;" for symbols in ("[a-z]", "[A-Za-z_]+", "([0-9] x)", "[^,]*", "[a - z]", "[a-z][0-9]")),
        *("EX : [0-9]{4} ;;", 'ET : ~"id=[0-9]+ {a}" ;;', 'ET : ~"{a} [a-z]" ;;', r'ET : ~"{a}\s+{b}" ;;'),
    ],
    "W217": [
        'EX : id= ;; EV {UNTIL ~" "} : * %id ;;',
        "EX : a ;; & EX : b ;; EV {SHORTEST} : * ;; & EX : c ;;",
        "RULE r { EX : a ;; EV {REPEAT 3} : * ;; }",
    ],
    "W218": ['EV {UNTIL ~"]]>"} : * ;;'],
    "W219": ["EX : error: ;;", "EX : http://x\n;;"],
    "W220": [
        f'ET : ~"{text}" ;;'
        for text in ("%{a} %{b}", "for %{user}", "%{IP:ip}", "{n:int}%{GREEDYDATA}", "%{a:int}", "id (?P<id>.+)")
    ],
    "W221": [
        *(f"ET : {{a}} ;; & {after} ;;" for after in ('ET : ~":"', "EX : x", "EC {REPEAT 1+} : !d", "ET : {b:ipv4}")),
        "ET : x{a:rest} ;; & EY : NULL ;; & ( EX : y ;; ET : {n:int} ;; )",
        "DEFINE pair { ET : {key}={value} ;; } ET : {:pair},{more} ;;",
    ],
    "W222": [f'ET : ~"{{a:({kinds})}}" ;;' for kinds in ("int -", "- ipv4 ipv6", "float n/a", "int|-", "word")],
    "W223": [
        "EC : !BOUNDARY ;; & EQ {FUZZY 1} : Paris ;; & EC : !BOUNDARY ;;",
        "EC : !BOUNDARY ;; & ( EX : Rome ;; ES {FUZZY 1} : (Paris Berlin) ;; )",
    ],
}
MEANT = [
    *(r'EX : ~"C:\new" ;;', r'ET : ~"C:\temp\{file}" ;;', r"EX : \\n ;;", r"ET : {a}\t{b} ;;"),
    *(f"EV {{UNTIL {stops}}} : * ;;" for stops in (r"\n", r'~"\/"', r'~"""\"', r"\\n")),
    *(f"ES : ({symbols}) ;;" for symbols in (r", \; |", "+ - *", "yes - no", "ab - cd", "18-24 25-34", r"2 \- 10")),
    *(f"ES : ({symbols}) ;;" for symbols in ("0 - 9 , .", "1,000", "3,5", "Hi, Hello,", "no, no", r"a\, b", "|> <|")),
    *(f"ES : ({symbols}) ;;" for symbols in ("[INFO] [WARN]", "[non-zero] [1]", "[ ]", "[ - ]", '~"[a-z]" ~"a|b"')),
    *("EX : a|b ;;", "EX : [error] ;;", r"EX : \[0-9] ;;", "EX : a : ;;", "EX : a: || x = 1 ||;;", r"EX : a\: ;;"),
    *(f'ET : ~"{text}" ;;' for text in ("{a}|b|{c}", "open(READ|WRITE) {a}", "cpus [0-9] {a}", r"C:\sys\dos {a:rest}")),
    *(f'ET : ~"{text}" ;;' for text in ("{used:int}%{rest}", "100 %{a}", "%{code:hex}", "%{a}-{b:int}-{c}", "%{{a}}")),
    *(f'ET : ~"{text}" ;;' for text in ("{:(%)}{a}", r"a{:(\x{A0})}b", "{a:(int float)}", "{a:(GET -)}", "{a:(+ -)}")),
    *(f"ET : {{a}} ;; & {after} ;;" for after in (r"EX : \n", "EC : !w", "EC : !END", "EX {OFFSET 0} : x", "EV : *")),
    *(r"ET : \%{a} ;;", "ET {RANGE 3} : {a} ;; & EX : x ;;", r"ET : {a} ;; & ( EX : x ;; ET : \n{b} ;; )"),
    *("EC : !BOUNDARY ;; & EQ : Paris ;;", "EC : !BOUNDARY ;; & EX : in ;; & EQ {FUZZY 1} : Paris ;;"),
    "EX : root ;; EX : failed ;;",
    "EX : a ;; EV {ANCHOR 0; UNTIL ,} : * ;;",
    "EX : a ;; EV {BALANCED} : * ;;",
    "EY : NULL ;; EV {UNTIL ,} : * ;;",
    "( EX : a ;; EV : * ;; )",
]


@pytest.mark.parametrize(("code", "program"), [(code, each) for code, listed in SLIPS.items() for each in listed])
def test_a_slip_gets_its_warning(code, program):
    assert code in codes(program)
    assert set(codes(program)) <= {code, "W209"}


@pytest.mark.parametrize("program", MEANT)
def test_what_is_meant_gets_none(program):
    assert codes(program) == []


@pytest.mark.parametrize(
    ("program", "said"),
    [
        *(
            (f"{start} ;;", "this `:` ends")
            for start in ("1 : EX : http://x", "EX : 12:30", "ET : {a}: {b}", "ES : a:b")
        ),
        *((f"EX : a\n{rest} ;;", "before the next") for rest in ("EX : b", "& EC {REPEAT 1+;} : !d", "2 : EX : b")),
        ("EX : a : // why\nEX : b ;;", "expected `;;`"),
    ],
)
def test_a_missing_end_names_its_cause(program, said):
    assert said in diagnose(program)[0].message


def embedded(pattern):
    return f'EQ {{INTERPRET PCRE}} : ~"{pattern}" ;;'


@pytest.mark.parametrize(
    ("body", "is_warned"),
    [
        *((embedded(pattern), True) for pattern in (r"/\*.*?\*/", "'.*?'|x", r"<(?:.|\n)+?>", "a.*?(?=b)")),
        *((embedded(pattern), False) for pattern in (r"(?>/\*.*?\*/)", "'[^']*?'", r"#.*?\n", "#.*?$", "ab??")),
        ("EX : /* ;; & EV {SHORTEST} : * ;; & EX : */ : || x = 1 ||;;", True),
        ("EX : < ;; & EC {REPEAT 1+; SHORTEST} : !s ;; & EX : > ;;", True),
        ("EX : < ;; & EC {REPEAT 1+; SHORTEST} : !d ;; & EX : > ;;", False),
        ("ER {ATOMIC} : {{ REPEAT 1 }} {{ EV {SHORTEST} : * ;; & EX : x ;; }} ;;", False),
        ("ET : /*{}*/ ;;", False),
    ],
)
def test_a_lazy_rule_is_noticed_only_where_it_can_overrun(body, is_warned):
    analysed = analyse(source_of(f"RULE comment {{ {body} }}", None))
    assert [message.split(" (")[0] for message in lazy_token_warnings(analysed.lowered)] == [
        "warning W503: rule comment"
    ] * is_warned


@pytest.mark.parametrize("backend", BACKENDS)
def test_only_the_first_call_of_tokenize_warns_of_a_lazy_rule(backend):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        matcher = built(f"RULE tag {{ {embedded('<.*?>')} }}", backend)
        assert (matcher.scan("<a>"), caught) == (["tag"], [])
        assert [len(matcher.tokenize("<a><b>")) for _ in range(2)] == [1, 1]
    assert ["rule tag (line 1) has a lazy part" in str(each.message) for each in caught] == [True]
