"""What each dialect's constructs match, embedded and converted alike."""

import pytest

from beryl_transpile.convert.program import from_regex
from support.regexes import embedded

# Each case is a pattern, a subject, and the text of the first match.
REGEX = [
    (r"\w+", "²héllo\u0301!", "héllo\u0301"),
    (r"\d+", "x٣4", "٣4"),
    (r"(?a)\w+", "éab", "ab"),
    (r"(?a:\d)\d", "٣٣4٣", "4٣"),
    (r"\bé\b", "aé é", "é"),
    (r"a\Z", "a\n", None),
    (r"a$", "a\n", "a"),
    (r"(?m)\n^", "a\n", "\n"),
    (r"(?i)i+", "ıİIi", "İIi"),
    (r"(?i)[H-J]+", "İıi", "ıi"),
    (r"(?ai)k", "\u212a", None),
    (r"(?i)\p{Lu}", "a", "a"),
    (r"\m.+?\M", " one two", "one"),
    (r"a{,2}b{,}", "aaabb", "aa"),
    (r"a{1, 2}", "a{1, 2}", "a{1, 2}"),
    (r"(?x) a{1, 2} b+ ?  # lazily", "aabb", "aab"),
    (r"\N{DIGIT ONE}\u0032\U00000033\064\x35", "12345", "12345"),
    (r"[\w-.]+", "a-b.c", "a-b.c"),
    (r"[[:alpha:]]+[[:digit:]]", "é٣ é3", "é3"),
    (r"(?P<q>a|b)(?P=q)\g<q>\g<1>\1", "abbbbb", "bbbbb"),
    (r"(?:(?P<v>a)|(?P<v>b))\1", "abb", "bb"),
    (r"(?<=(a+)-)\1", "aa-aaa", "aa"),
    (r"(?<=(a|bc)+)d", "bcd", "d"),
    (r"(?<=a+)b", "baab", "b"),
    (r"\X", "क्षि", "क्षि"),
    (r"\v\h", "\n \v ", "\v "),
]
PCRE = [
    (r"\w+\d\s", "éab٣ c1\xa0d2 ", "d2 "),
    (r"(*UCP)\w+\d\s", "éab٣\xa0", "éab٣\xa0"),
    (r"(*UCP)(?aD)\w\d", "é٣é3", "é3"),
    (r"\bb", "éb", "b"),
    (r"(?i)ik", "İk I\u212a", "I\u212a"),
    (r"(?ir)k", "\u212aK", "K"),
    (r"(?i)[[:upper:]]\p{Lu}", "aé", "aé"),
    (r"(?i)[^k]", "kK\u212ax", "x"),
    (r"a\Z", "a\n", "a"),
    (r"a\z", "a\n", None),
    (r"(?m)\n^", "a\n", None),
    (r"(?m)^b$", "a\nb\nc", "b"),
    (r"\Qa.b\E+\E", "axb a.bb", "a.bb"),
    (r"[\Qa-c]\E]+", "b-a]", "-a]"),
    (r"\Q(?#)", "(?#)", "(?#)"),
    ("(?x) a [ ] \\  # words\n b+ +b", "a  bb", None),
    (r"(?xx)[a b]+", "a b", "a"),
    (r"a(?#note)+", "aa", "aa"),
    (r"(a)\1\11\0\o{101}\cA\e", "aa\t\0A\x01\x1b", "aa\t\0A\x01\x1b"),
    (r"(a)(b)\g{-1}\g1\g{ 2 }", "abbab", "abbab"),
    (r"(?<n>a)\k<n>\k'n'\k{n}\g{n}(?P=n)", "aaaaaa", "aaaaaa"),
    (r"(?i)(é)\1", "éÉ", "éÉ"),
    (r"(?:\2b|(a)(c))+", "accb", "accb"),
    (r"(a)?b\1", "b", None),
    (r"(a){0}b\1|c", "bc", "c"),
    (r"(?|(a)|(b))\1", "abb", "bb"),
    (r"(?J)(?:(?<n>a)|(?<n>b))\k<n>", "abb", "bb"),
    (r"(?n)(a)(?<n>b)\1", "aba abb", "abb"),
    (r"(?U)a+b+?", "aabb", "aabb"),
    (r"(?U)a+", "aa", "a"),
    (r"(?i)a(?^)b", "AB Ab", "Ab"),
    (r"(a(?i)b|c)d", "CD Cd", "Cd"),
    (r"\h\v\R\N", "\xa0\x85\r\nx", "\xa0\x85\r\nx"),
    (r"\R\n", "\r\n", None),
    (r"(*BSR_ANYCRLF)\R", "\f\r", "\r"),
    (r"\N{2}\N{U+41}", "\nxyA", "xyA"),
    (r"\X", "👩\u200d🚀x", "👩\u200d🚀"),
    (r"\X\X", "e\u0301\r\nx", "e\u0301\r\n"),
    (r"[[:^alpha:][:xdigit:]]+", "xf1!g", "f1!"),
    (r"[]a-]+[^]]", "]-ab", "]-ab"),
    (r"[[:<:]]a.[[:>:]]", "bab abc ad", "ad"),
    (r"\p{Greek}\P{L}\p{^Nd}\pN\p{ l_u }\p{Xan}", "α1x2Éé", "α1x2Éé"),
    (r"a{,2}b{ 1 , 2 }c{,}", "aaabbc{,}", "aabbc{,}"),
    (r"a++a|(?>b|bc)d", "aa bcd", None),
    (r"(?=a)*b(?!c){2}.", "bc bd", "bd"),
    (r"(?<=(.).|(.)..)(?:\1|\2)", "abcb", "b"),
    (r"(*plb:a)b(*nla:c).", "abc abd", "bd"),
    (r"(<)?\w+(?(1)>|;)", "<a; <b>", "a;"),
    (r"(?<o>-)?a(?(<o>)b)", "-ac", "a"),
    (r"(?(?=a)ab|.c)", "ac bc", "bc"),
    (r"(?(?<!x)a|b)", "xa xb", "b"),
    (r"(?(DEFINE)(?<two>\d\d?))(?&two):(?1)", "1:23", "1:23"),
    (r"(a|b)(?1)\1", "abb aba", "aba"),
    (r"a(*F)|b", "ab", "b"),
    (r"(|a)+", "aa", ""),
    (r"(a*)*b", "aab", "aab"),
    (r"(?:a|\b){2}c", "ac", "ac"),
]
TREGEXPR = [
    (r"a.c", "a\nc", "a\nc"),
    (r"(?-s)a.c", "a\u2028c a\x85c a\rc abc", "abc"),
    (r"a$", "a\n", None),
    (r"a\Z", "a\n", None),
    (r"(?m)^b$", "a\fb\u2029c", "b"),
    (r"(?m)\r^$", "\r\nx", None),
    (r"(?m)\n^$", "x\n\rx", "\n"),
    (r"(?-g)a+", "aaa", "a"),
    (r"(?-g)a{2,}?(?g)b+", "aabb", "aabb"),
    (r"[а-я]+", "Ёжёлка", "жёлка"),
    (r"[А-Я]+", "ёЁЖ", "ЁЖ"),
    (r"[а-Я]+", "-ёЁжЖ", "ёЁжЖ"),
    (r"(?-r)[а-я]+", "ёж", "ж"),
    (r"\x{416}\x41\e", "ЖA\x1b", "ЖA\x1b"),
    (r"[\d-x]+", "a1-x", "1-x"),
    (r"[]-a]+", "Z]^a", "]^a"),
    (r"[[:a:]]", "a:]", ":]"),
    (r"\s", "\v\f", "\f"),
    (r"a{,2}{", "a{,2}{", "a{,2}{"),
    (r"(?P<d>\d)-(?&d)", "1-2", "1-2"),
    (r"(a)\10", "aa0", "aa0"),
    (r"((?i)x)y(?#why)", "XY Xy", "Xy"),
    ("(?x) a \\# # note\n b", "a#b", "a#b"),
]
NPU = [
    (r"^b$", "a\nb\nc", "b"),
    (r"\n^", "a\n", "\n"),
    (r"(?-m)^b", "a\nb", None),
    (r"(?^)a$", "a\nb", None),
    (r"\w+", "éa_1", "a_1"),
    (r"\h+", "\u2003\xa0\t", "\xa0\t"),
    (r"\v+", "\u2028\x85\r", "\x85\r"),
    (r"\i{01x00010}+", "aBbc", "Bb"),
    (r"[\i{00110000}-\i{00110010}]+", "3012", "012"),
    (r"\x\xe9\351\o{351}\c;", "\0ééé{", "\0ééé{"),
    (r"(?i)é[ü]", "ÉÜ", "ÉÜ"),
    (r"(?i)k|σ|ß", "\u212aΣẞ", None),
    (r"\C\N", "\n\nx", "\nx"),
    (r"(?<=a.*)(?<!b{2,})c", "abbc abc", "c"),
    (r"x{,2}y", "xxxy", "xxy"),
    (r"a++a(?>b|bc)d", "aabcd", "aabcd"),
    (r"(a)\1", "aa a\x01", "a\x01"),
    (r"(ab)+", "abab", "abab"),
    (r"<(?~1~beryl)>", "<byl> <berl>", "<berl>"),
    (r"<(?~1~beryl)>", "<breyl>", None),
    (r"<(?~1t~beryl)>", "<breyl>", "<breyl>"),
    (r"(?ti)<(?~1~beryl)>", "<BREYL>", "<BREYL>"),
    (r"(?~1~beryl)", "a beryl", " beryl"),
    (r"(?~2~abc)a", "aabc", "aa"),
    (r"(?~0~a\.b)", "a-b a.b", "a.b"),
]
LEXER = [
    (r"in|int|integer", "integral", "int"),
    (r"(a|ab)(c|bcd)?", "abcd", "abcd"),
    (r"a*(ab)?", "aab", "aab"),
    (r"\d+(\.\d+)?", "x٣.5.", "٣.5"),
    (r"^a{2}$", "aa ^a{2}$", "^a{2}$"),
    (r".+", "\r\nab\rc", "ab"),
    (r"\w+", "²é\u200d‿", "é\u200d‿"),
    (r"(?a)\w+\W", "éaé", "aé"),
    (r"(?i)sk", "ſ\u212a", "ſ\u212a"),
    (r"(?ia)sk", "ſk SK", "SK"),
    (r"((?i)a)b(?i)c(?-i)d", "ABcd AbCD AbCd", "AbCd"),
    (r"[^a-c\t]\x41\u0416\uD83D\uDE00", "dAЖ😀", "dAЖ😀"),
]
CASES = [
    (dialect, *case)
    for dialect, cases in {"regex": REGEX, "pcre": PCRE, "tregexpr": TREGEXPR, "npu": NPU, "lexer": LEXER}.items()
    for case in cases
]


def first_text(matcher, subject):
    match = matcher.match(subject)
    return match.text if match else None


@pytest.mark.parametrize(("dialect", "pattern", "subject", "expected"), CASES, ids=ascii)
def test_first_match(build, dialect, pattern, subject, expected):
    assert first_text(build(embedded(pattern, dialect)), subject) == expected
    assert first_text(build(from_regex(pattern, dialect=dialect)), subject) == expected


def test_named_groups_become_variables(build):
    matcher = build(embedded(r"(?<key>\w+)=(\d)(?<unit>px)?", "pcre") + " & 2 : EX : #key ;;")
    assert matcher.match("a=1b a=2a").variables == {"key": "a"}


def test_a_name_covers_its_number_in_every_branch(build):
    assert build(embedded(r"(?|(a)|(?<n>b))", "pcre")).match("a").variables == {"n": "a"}


def test_the_program_backtracks_into_a_regex(build):
    assert build(embedded("a+", "regex") + " & 2 : EX : ab ;;").match("aaab").results == {1: "aa", 2: "ab"}


def test_a_lexer_leaf_offers_shorter_matches_longest_first(build):
    matcher = build(embedded("a|aaa|aa", "lexer") + " & 2 : EX : a ;;")
    assert matcher.match("aaa").results == {1: "aa", 2: "a"}


def test_ignore_case_is_the_flag_at_the_start(build):
    assert first_text(build(embedded("a(?-i)b", "pcre", "IGNORE CASE;")), "AB Ab") == "Ab"


def test_numbered_groups_of_two_leaves_are_apart(build):
    second = embedded(r"(x)?\1|b", "pcre").replace("1 :", "2 :", 1)
    assert first_text(build(embedded(r"(a)\1", "pcre") + " & " + second), "aaa aab") == "aab"
