"""Each warning, beside the nearest programs that must not get it."""

import pytest

from support.checking import A, codes, repeat

AB = "2 : EX : ab ;;"
THEN = " & 9 : EX : c ;;"
DIGIT = "1 : EC : !d ;;"

WARNED = {
    "W204": [
        "1 : EX {RETREAT 1} : ab ;;",
        "1 : EX {ANCHOR -1} : ab ;;",
        "1 : EX {ANCHOR 2; RANGE 3} : ab ;;",
        "1 : ES {RANGE 2} : {a (bc de)} ;;",
        repeat("3", AB, "RANGE 5"),
        repeat("0 1", "1 : EX {OFFSET 4} : ab ;;", "RANGE 5"),
        f"DEFINE d {{ {A} & {AB} }} 1 : EM {{RANGE 2}} : d ;;",
    ],
    "W205": [
        repeat("0", "1 : EC : (!END !BOUNDARY) ;;"),
        repeat("1+", "1 : EY : NULL ;;"),
        repeat("0", repeat("0")),
        "DEFINE end { 1 : EC : !END ;; }" + repeat("0", "1 : EM : end ;;"),
    ],
    "W206": [repeat("1+", DIGIT), repeat("(2 4)", "1 : ES : a - z ;;"), f"{{ {repeat('2')} {AB} }}{THEN}"],
    "W207": ["1 : EQ : 'a' ;;", "1 : EX : “a b” ;;", f'1 : EN : {{{{ LOOKFORWARD "a"; {A} }}}} ;;'],
    "W209": [
        f"( {A} {AB} )",
        f"8 : EX : c ;; & ( {A} {AB} )",
        f"( {A} 2 : EX : a ;; ){THEN}",
        f"( {{ {repeat('2')} & {AB} }} {{ {repeat('2').replace('1', '3')} & 4 : EX : ab ;; }} ){THEN}",
        f"( 1 : EY : NULL ;; {AB} )",
        f"(( ( 1 : EV : * ;; {AB} ) )){THEN}",
        "1 : ES : (a ab) ;;",
        f"1 : ES : (a b a) ;;{THEN}",
        f"1 : EN : {{{{ ( #a NOT F ) {A} }}}} {{{{ {A} }}}} ;;",
    ],
}

CLEAN = [
    "1 : EX {RANGE 2} : ab ;;",
    "1 : EX {ANCHOR 2; RANGE 4} : ab ;;",
    "1 : EX {ANCHOR 5; RETREAT 2} : ab ;;",
    "1 : EX {RANGE #n} : ab ;;",
    "1 : EX {RANGE 0} : #v ;;",
    "1 : EQ {FUZZY 1; RANGE 2} : abc ;;",
    "1 : EQ {IGNORE DIGITSEPARATOR; RANGE 4} : 1,000 ;;",
    "1 : EQ {IGNORE ACCENT; RANGE 1} : e\u0301 ;;",
    repeat("0", AB, "RANGE 1"),
    repeat("1", f"(( {A} {AB} ))", "RANGE 1"),
    repeat("0", "1 : EV : * ;;"),
    repeat("0", "1 : EC : (!END a) ;;"),
    repeat("1+", DIGIT) + THEN,
    repeat("1+", DIGIT, "SCATTERED"),
    repeat("1+", DIGIT, "ANCHOR 0"),
    repeat("0 1", DIGIT),
    repeat("1+", AB),
    f"RULE number {{ {repeat('1+', DIGIT)} }}",
    '1 : EX : \\"a" ;;',
    '1 : EX : "a" or "b" ;;',
    r"1 : ES : (a\-z b-zA) ;;",
    f"( {AB} {A} )",
    f"( {A} {AB} ){THEN}",
    f"( {A} {AB} ) 9 : EX : c ;;",
    f"( 1 : EX {{OFFSET 1}} : a ;; {AB} )",
    f"( 1 : EX : a || reject ||;; {AB} )",
    "( 1 : EX : a %x ;; 2 : EX : a %y ;; ) & 3 : EX : #y ;;",
    f"( 1 : EY : NULL ;; {AB} ){THEN}",
    f"( 1 : EV {{OFFSET 3}} : * ;; {AB} )",
    # `finditer` takes a loose OR leftmost, and a scattered ER may start late.
    f"( {repeat('0+', AB)} 2 : EX : c ;; )",
    f"1 : EN : {{{{ #a; ( {A} {AB} ) }}}} || reject ||;;",
    f"1 : EN : {{{{ T; #a; {A} }}}} {{{{ {A} }}}} ;;",
    f"1 : ES : (a ab) ;;{THEN}",
    # A token is the longest solution.
    f"RULE r {{ ( {A} {AB} 3 : ES : (x xy) ;; ) }}",
]


@pytest.mark.parametrize(("code", "text"), [(code, text) for code, texts in WARNED.items() for text in texts])
def test_warned(code, text):
    assert codes(text) == [code]


@pytest.mark.parametrize("text", CLEAN)
def test_not_warned(text):
    assert codes(text) == []
