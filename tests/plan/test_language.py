"""Each rule of the language, over each back end. A subject shows its match, if any, between « and »."""

import pytest

from support.shorthand import as_many, chain, either, enquiry, members, repeat, run, unordered

A, B, C, AB, DIGIT, NOTHING = "EX : a", "EX : b", "EX : c", "EX : ab", "EC : !d", "EY : NULL"
END, LATER_B = "EC : !END", "EX {OFFSET 0;} : b"

PATTERNS = {
    "inner space is literal, and the ends are trimmed": ("EX :   a  b  ", "a b «a  b» "),
    "escapes": (r"EX : \:\;\\\t\x{1F600}", "x«:;\\\t😀»"),
    "a raw literal": ('EX : ~" ;; ""%x"" "', 'a« ;; "%x" »b'),
    "plain quotes are text": ('EX : "a"', 'a «"a"»'),
    "a comment mark is text": ("EX : a//b", "a «a//b»"),
    "the first word is no capture": ("EX : %a", "a «%a»"),
    "regex syntax is text": ("EX : a.*(b", "axb «a.*(b»"),
    "long names": ("EXACT {} {} : a : || {} ||", "😀«a»", "A"),
}
WINDOWS = {
    "OFFSET": ("EX {OFFSET 2;} : a", "aa«a»", "aab", "a"),
    "RANGE": ("EX {OFFSET 1; RANGE 3;} : ab", "..«ab»", "...ab", "ab.."),
    "FENCE": ("EX {FENCE 2;} : ab", ".«ab»..", "..ab.", "a"),
    "RETREAT": ("EX {RETREAT 3;} : ab", "ab«ab».", "ab..", "«ab»"),
    "RETREAT counts from the FENCE": ("EX {FENCE 1; RETREAT 2;} : a", "a«a».a", "a..a"),
    "ANCHOR": ("EX {ANCHOR 1;} : a", "a«a»", "a.a"),
    "a negative ANCHOR": ("EX {ANCHOR -2;} : a", "a«a»a", "a.a", "a"),
    "OFFSET releases a pin": (chain(A, LATER_B), "b«a..b»b", "ba"),
    "OFFSET counts from the item before": (chain(A, "EX {OFFSET 1; RANGE 1;} : b"), "ab «a.b»", "a..b"),
    "RETREAT releases a pin": (chain(A, "EX {RETREAT 1;} : b"), "«ab.b»", "ab."),
    "ANCHOR releases a pin": (chain(A, "EX {ANCHOR 2;} : b"), "«a..b»", "ab"),
    "RANGE and FENCE keep it": (chain(A, "EX {RANGE 5; FENCE 1;} : b"), "«ab».", "a.b.", "ab"),
    "a context test sees past the window": ("EC {RANGE 1; OFFSET 1;} : !BOUNDARY", "abc", "ab«» c"),
    "EY ignores its window": (chain(A, "EY {OFFSET 9;} : NULL", B), "«ab»", "a.b"),
}
GROUPS = {
    "a chain is adjacent, and retries": (chain(A, B), "a.a«ab»", "a b"),
    "a chain backtracks": (chain(either(A, AB), C), "«abc»"),
    "a loose OR goes as written": (either(B, A), "a«b»", ".«a»"),
    "a tight OR goes leftmost": (chain(either(B, A), DIGIT), "«a1» b2"),
    "a tie goes as written": (chain(either(A, AB), "EV {SHORTEST;} : *"), "«a»b"),
    "members go in any order": (unordered(B, A), ".«a.b».", "b"),
    "members share no character": (unordered(AB, B), "ab", "«abb»"),
    "members move to make room": (unordered(A, AB), "«ab a»"),
    "a gap is free": (unordered(chain(A, LATER_B), C), "«acb»"),
    "a pinned group starts at the origin": (chain(DIGIT, unordered(A, B)), "1.ab «2b.a»"),
    "as many as match": (as_many(A, B, C), ".«c.a».", "."),
    "they may overlap": (as_many(AB, B), ".«ab»b"),
    "OFFSET counts from the member before": (as_many(A, "EX {OFFSET 1;} : b"), "b«abb»b"),
    "AT LEAST": (f"{{ AT LEAST 2 {as_many(A, B, C)} }}", "«a c»", "aa"),
    "a match that only tests is at 0": (NOTHING, "«»abc"),
    "a chain starts after its tests": (chain(NOTHING, B), "a«b»"),
}
EQUIVALENTS = {
    "case": ("EQ {IGNORE CASE;} : kσ", "«\u212aς»", "«KΣ»"),
    "simple folding only": ("EQ {IGNORE CASE;} : ßi", "ssi", "ßİ", "ßı", "«ẞI»"),
    "EX with IGNORE is EQ": ("EX {IGNORE CASE;} : a", "«A»"),
    "separators": ("EQ {IGNORE DIGITSEPARATOR;} : 1000", "«1,000»,", "1,,000", "1.000"),
    "separators in the pattern": ("EQ {IGNORE DIGITSEPARATOR German;} : 1.000", "«1000»", "1,000"),
    "French separators": ("EQ {IGNORE DIGITSEPARATOR french;} : 1000", "«1 000»", "«1\u202f000»"),
    "accents": ("EQ {IGNORE ACCENT;} : café", "«cafe»", "«cafe\u0301»!", "«çafè»"),
    "a language's own letters": ("EQ {IGNORE ACCENT French;} : ca", "ça", "c\u0327a"),
    "adornments": ("EQ {IGNORE ADORNMENTS;} : ab", "«ⓐｂ»", "«𝐚\u20ddb»", "áb"),
    "IGNOREs combine": ("EQ {IGNORE CASE; IGNORE ACCENT;} {IGNORE ADORNMENTS} : ae", "«ⒶÉ»"),
    "fuzzy takes the best start": ("EQ {FUZZY 1;} : fuzzy", "a «fuzzy» b", "a «fuzy» b", "a fzy"),
    "a swap is two edits": ("EQ {FUZZY 1;} : abcde", "acbde"),
    "or one with TRANSPOSE": ("EQ {FUZZY 1 TRANSPOSE;} : abcde", "«acbde»"),
}
SETS = {
    "leftmost, then as written": ("ES : c a ab", "«a»b c"),
    "all, in any order": ("ES : {b a}", ".«a.b»", "aa"),
    "at distinct places": ("ES : {a a}", "a", "«a.a»"),
    "in order, with gaps": ("ES : {a & b}", "b«a.b»", "ba"),
    "they nest": ("ES : {(a b) & {1 2}}", "1«b21»", "1b2"),
    "a range": ("ES : (b - d)", "a-«c»"),
    "another hyphen is a symbol": ("ES : (ab - c)", "b«-»"),
    "in braces, all of a range": ("ES : {a - c}", "«cab»", "ac"),
    "an implied alphabet": ("ES : (x - ö)", "üé«ä»"),
    "Russian": ("ES : (е - ж)", "«ё»"),
    "Spanish": ("EC {USE LANGUAGE Spanish;} : !C", "ñ«Ñ»"),
    "a number system": ("EC {USE NUMBERSYSTEM HEXADECIMAL;} : !d", "g«f»", "«F»"),
    "octal": ("EC {USE NUMBERSYSTEM octal;} : !d", "98«7»"),
    "Arabic digits": ("EC {USE LANGUAGE Arabic;} : !d", "3«٣»"),
    "EXCEPT": ("ES {EXCEPT;} : (ab b)", "ab«a»c"),
    "!c": ("EC : !c", "Aé«z»"),
    "!c in any language": ("EC {USE LANGUAGE ANY;} : !c", "É«é»"),
    "!c ignoring case": ("EC {IGNORE CASE;} : !c", "1«Q»"),
    "!d in any language": ("EC {USE LANGUAGE ANY;} : !d", "²«७»"),
    "!w": ("EC : !w", "\x1c«\xa0»"),
    "!s": ("EC : !s", "a «€»"),
    "!o": ("EC : !o", "a+1 «×» 2", "1«.»5", "1. 5", "1  + 2"),
    "!p": ("EC : !p", "1+2«+»a"),
    "!START": (chain("EC : !START", A), "«a»", "\na"),
    "!END": (chain(A, END), "a«a»", "a\n"),
    "!LINESTART": (chain("EC : !LINESTART", "ES : (a \\n)"), ".a\r\n«a»", ".\r«a»"),
    "!LINEEND": (chain("ES : (a \\r)", "EC : !LINEEND"), "a.«a»\r\n", ".\r\n"),
    "!BOUNDARY": (chain("EC : !BOUNDARY", A), "éa _a 1a «a»"),
}
ANYTHING = {
    "one character, a line end too": (chain(A, "EV : *", B), "«a\nb»", "a..b"),
    "or none": (chain(A, "EV : *", B), "«ab»"),
    "SHORTEST": (chain(A, "EV {SHORTEST;} : *", B), "«a.b».b"),
    "LONGEST": (chain(A, "EV {LONGEST;} : *", B), "«a.b.b»."),
    "UNTIL": (chain(A, 'EV {UNTIL ~",;";} : *'), "«a..»;,", "«a..»"),
    "UNTIL gives nothing back": (chain('EV {UNTIL ~",";} : *', B), "ab,"),
    "BALANCED": (chain(A, "EV {BALANCED;} : *", B), "«a(b(b))b»", "a)b", "ab"),
}
REPETITIONS = {
    "N": (run("2", A), "a.«aa»a"),
    "N+": (run("2+", A), "a.«aaa»"),
    "N-": (run("2-", A), "«aa»a", "«».a"),
    "M N": (run("2 3", A), "a.«aaa»a"),
    "it gives repetitions back": (chain(run("1+", A), AB), "«aaab»"),
    "it backtracks into them": (chain(run("2", either(A, AB)), C), "«ababc»"),
    "an empty repetition does not count": (run("2", "EV : *"), "a", "«ab»"),
    "it starts where it is tried": (run("1+", LATER_B), "«..b.b»."),
    "SHORTEST": (run("1+", A, "SHORTEST;"), "«a»a"),
    "ATOMIC": (chain(run("1+", A, "ATOMIC;"), AB), "aaab"),
    "loose is scattered": (repeat("2+", AB), ".«ab.ab.ab».", "ab"),
    "tight is contiguous": (chain(repeat("2", A), B), "a.ab"),
    "a scattered ER ignores a pin": (chain(DIGIT, repeat("2", A, "SCATTERED;")), "«1.a.a»a"),
    "its repetitions are never moved": (chain(repeat("2", A, "SCATTERED;"), B), "a.a.ab", "«a.ab»"),
    "but can be given back": (chain(repeat("1+", A, "SCATTERED;"), B), "«a.ab».a"),
    "an ANCHOR pins the first": (repeat("2", A, "SCATTERED; ANCHOR 1;"), "a«a.a»", "a.aa"),
    "the body stays in the window": (run("1+", A, "FENCE 1;"), "«aa»a"),
    "a set counts all there are": (repeat("(1 3)", A), "a.a", "«a.a.a»"),
    "a set goes on after a run": (run("(2 4)", A), "aaa.«aa»"),
    "tight negation": (chain(A, repeat("0", B)), "ab«a».b"),
    "loose negation": (repeat("0", B), "«»a", "ab"),
    "1- is negation": (repeat("1-", B), "b"),
    "negation through a window": (chain(A, repeat("0", B, "OFFSET 0;")), "a.b«a»"),
    "negation at an ANCHOR": (repeat("0", B, "ANCHOR 1;"), "«»b.b", ".b"),
    "a window that does not fit holds nothing": (chain(A, repeat("0", B, "OFFSET 9;")), "«a»b"),
    "not * is the end": (chain(A, repeat("0", "EV : *")), "a«a»"),
    "not !END always holds": (chain(A, repeat("0", END)), "«a»"),
}
CONDITIONS = {
    "the first branch that holds decides": (enquiry(("F;", A), ("T;", B), ("", C)), "a«b»", "ac"),
    "else": (enquiry(("FALSE;", A), ("", C)), "a«c»"),
    "none holds": (enquiry(("F;", A)), "a"),
    "a loose EN tests once": (enquiry(("FOLLOWED BY a;", B)), "a.«b»", ".ab"),
    "at the start of its window": (enquiry(("PRECEDED BY a;", B), commands="OFFSET 1;"), "a.«b»", ".ab"),
    "a tight EN tests at each start": (chain(enquiry(("PRECEDED BY a;", B)), DIGIT), "b1a«b2»"),
    "LOOKFORWARD": (chain(A, enquiry(("LOOKFORWARD c;", B))), "«ab»..c", "cab"),
    "LOOKFORWARD stays in the window": (enquiry(("LOOKFORWARD c;", B), commands="FENCE 1;"), "bc", "«b»c."),
    "LOOKBACKWARD": (chain(A, enquiry(("LOOKBACKWARD c;", B))), "abc.«ab»"),
    "NOT, AND and OR": (enquiry(("NOT LOOKFORWARD c; ( F; LOOKFORWARD a; )", B)), "«b»a", "bac", "b"),
    "IGNORE applies to conditions": (enquiry(("LOOKFORWARD c;", B), commands="IGNORE CASE;"), "«b»C", "BC"),
}
CASES = [
    pytest.param(item, subjects, id=rule)
    for rules in (PATTERNS, WINDOWS, GROUPS, EQUIVALENTS, SETS, ANYTHING, REPETITIONS, CONDITIONS)
    for rule, (item, *subjects) in rules.items()
]


def shown(matcher, marked):
    subject = marked.replace("«", "").replace("»", "")
    found = matcher.match(subject)
    return f"{subject[: found.span[0]]}«{found.text}»{subject[found.span[1] :]}" if found else subject


@pytest.mark.parametrize(("item", "subjects"), CASES)
def test_what_is_matched(build, item, subjects):
    matcher = build(members(item))
    assert [shown(matcher, subject) for subject in subjects] == subjects


@pytest.mark.parametrize(
    ("source", "subject", "results"),
    [
        ("1 : EQ {IGNORE CASE;} : a ;; & rest : EV {LONGEST;} : * ;;", "Abc", {1: "A", "rest": "bc"}),
        ("1 : ES : {b a} ;; 2 : EC : (!d) ;; 3 : EY : NULL ;;", "a b 1", {1: ["a", "b"], 2: "1"}),
        ("( 1 : EX : a ;; 2 : EX : b ;; )", "b", {2: "b"}),
        ("1 : ER : {{ REPEAT 1+; }} {{ 7 : EC : !d ;; }} ;;", "1 2", {1: {1: {7: "1"}, 2: {7: "2"}}}),
        (
            "1 : ER {CONTIGUOUS;} : {{ REPEAT 2; }} {{ 7 : EC : !d ;; }} : || write(1) || ;;",
            "12",
            {1: {1: {7: "1"}, 2: {7: "2"}}},
        ),
        ("1 : ER {CONTIGUOUS; ATOMIC;} : {{ REPEAT 2-; }} {{ 7 : EC : !d ;; }} : || write(1) || ;;", "a", {1: {}}),
        ("1 : ER : {{ REPEAT 0; }} {{ 1 : EX : a ;; }} ;;", "b", {1: {}}),
        ("1 : EN : {{ F; 2 : EX : a ;; }} {{ 3 : EX : b ;; }} ;;", "ab", {1: {3: "b"}}),
        ("(( 1 : EX : a ;; 2 : EX : b ;; ))", "b", {1: None, 2: "b"}),
    ],
)
def test_results(build, source, subject, results):
    found = build(source).match(subject)
    succeeded = [reference for reference, result in results.items() if result is not None]
    assert (found.results, found.succeeded_instructions, found.match_count) == (results, succeeded, len(succeeded))


@pytest.mark.parametrize(
    ("item", "subject", "variables"),
    [
        ("EX : b %text @at", "😀b", {"text": "b", "at": 1}),
        (chain(A, "EV {LONGEST;} : * _length"), "abc", {"length": 2}),
        (repeat("1+", "EC : !d %last", captures="%all _count"), "1.2.3.", {"last": "3", "all": "1.2.3", "count": 3}),
        (chain(A, "EY : NULL %text @at"), ".a", {"text": "", "at": 2}),
        (either(chain("EX : a %undone", C), AB), "ab", {}),
        (chain("EX : a %same", "EX : b %same"), "ab", {"same": "b"}),
        (enquiry(("F;", A), ("T;", B), ("T;", C), captures="$tested"), "b", {"tested": [False, True]}),
        (enquiry(("( T [$one]; F [$two]; )", A)), "a", {"one": True, "two": False}),
    ],
)
def test_captures(build, item, subject, variables):
    assert build(members(item)).match(subject).variables == variables


@pytest.mark.parametrize(
    ("item", "variables", "subject"),
    [
        (chain("EC : !c %first", "EX : #first"), {}, "ab«cc»"),
        ("EQ {IGNORE CASE;} : #word", {"word": "a.c"}, "abc «A.C»"),
        ("EX {OFFSET #skip;} : a", {"skip": 1}, "a«a»"),
        (run("#times", A), {"times": 2}, "a.«aa»a"),
        (chain(A, repeat("#times", B)), {"times": 0}, "«a»b"),
        (enquiry(("#wanted;", A), ("", B)), {"wanted": False}, "a«b»"),
    ],
)
def test_variables_in_patterns(build, item, variables, subject):
    found = build(members(item)).match(subject.replace("«", "").replace("»", ""), variables=variables)
    assert found.span == (subject.index("«"), subject.index("»") - 1)


def test_table_files(build, tmp_path):
    (tmp_path / "units.txt").write_text("m mm\nkm")
    (tmp_path / "notes.txt").write_text("c d e f g a b")
    (tmp_path / "plain.txt").write_text("é", "utf-8")
    for item, subjects in {
        "EC {IMPLEMENT units.txt;} : !u": ["5«mm»"],
        "ES {USE LANGUAGE FILE notes.txt;} : (g - b)": ["ch«a»"],
        "EQ {IGNORE ACCENT FILE plain.txt;} : ea": ["«éa»", "eá"],
    }.items():
        matcher = build(members(item), tmp_path / "main.beryl")
        assert [shown(matcher, subject) for subject in subjects] == subjects
