"""`raw`, `expand` and `subn`, and the errors of wrong calls."""

import pickle

import pytest

import beryl_transpile as beryl
from support.backends import BACKENDS, built
from support.grepping import grep
from support.regexes import embedded

each_backend = pytest.mark.parametrize("backend", BACKENDS)
KINDS = {
    "regular": "ET : {h:int}h ;;",
    "scripted": "ET : {h:int}h : || #h := #h + 1 ||;;",
    "unordered": "ET : {h:int}h ;; EX : at ;;",
    "machine": "ET : {h:int} ;; & EY : NULL : || x = 1 ||;; & EX : h ;;",
    "rules": "RULE a { ET : {h:int}h ;; } RULE b { EX : b ;; }",
}


@each_backend
@pytest.mark.parametrize("kind", KINDS)
def test_a_field_keeps_its_text(kind, backend):
    matcher = built(KINDS[kind], backend)
    found = matcher.search("at +07h")
    assert (found.raw("h"), found.raw(0), found.expand("<${h:raw}>")) == ("+07", found.text, "<+07>")
    assert matcher.subn("${h:raw}", "at +07h")[0].endswith("+07")


@each_backend
@pytest.mark.parametrize(
    ("program", "subject", "raw"),
    [
        ("ET : {x:string} ;;", r'a "b\n"', r'"b\n"'),
        ("ET : {x:float} ;;", "a 1e999", "1e999"),
        ("ET {REPEAT 1+} : {x:hex}, ;;", "0xA,0b,", "0b"),
        ("ES {FUZZY 1} : (memory disk) $x ;;", "a memry", "memry"),
        ("EX : a ;; & EC {REPEAT 1+} : !d _x ;;", "a123", "123"),
        ("EX : a ;; & EX : bc @x ;;", "abc", "bc"),
        ("( EX : a ;; ET : {x:int} ;; )", "a", None),
        ("EX : a : || x = 1 ||;;", "a", None),
        (embedded("(?<=(?P<x>a))b", "PCRE"), "ab", "a"),
        (embedded("a(?=(?P<x>b+))", "PCRE"), "abb", "bb"),
    ],
)
def test_raw(program, subject, raw, backend):
    assert built(program, backend).match(subject).raw("x") == raw


def test_raw_without_a_subject_a_match_or_a_name():
    matcher = beryl.template("{n:int}")
    assert pickle.loads(pickle.dumps(matcher.match("x 007"))).raw("n") == "007"
    assert matcher.match("x").raw("n") is None
    with pytest.raises(IndexError):
        matcher.match("1").raw("m")
    with pytest.raises(ValueError, match="no match"):
        matcher.match("x").expand("$n")


def test_subn_counts_what_it_replaced():
    matcher = beryl.template("{n:int}")
    assert [matcher.subn("<$n>", "01 2 3", count) for count in (0, 2)] == [("<1> <2> <3>", 3), ("<1> <2> 3", 2)]
    assert matcher.subn(str, "none") == ("none", 0)


@pytest.mark.parametrize("template", ["$3", "${3}", "$10", "${3:raw}", "${y:raw}"])
def test_a_group_that_does_not_exist(template):
    matcher = beryl.compile(embedded("(a)(b)?", "PCRE"))
    assert matcher.sub("$2${1}0", "a") == "a0"
    for call in (lambda: matcher.sub(template, ""), lambda: matcher.search("a").expand(template)):
        with pytest.raises(ValueError, match="never sets"):
            call()


@pytest.mark.parametrize("replacement", [None, 0, b"x"])
def test_what_is_no_replacement(replacement):
    with pytest.raises(TypeError, match="a str or a function"):
        beryl.template("a").sub(replacement, "")


def test_the_notation_of_re_draws_a_warning():
    with pytest.warns(UserWarning, match=r"write \$\{n\}") as caught:
        assert beryl.template("{n:int}").search("1").expand(r"\g<n>") == r"\g<n>"
    assert caught[0].filename == __file__
    assert "warning: in a replacement \\1" in grep("--replace", r"\1", "-t", "a", stdin=b"a").err


@pytest.mark.parametrize("kind", KINDS)
def test_an_unknown_option_names_the_call(kind):
    matcher = beryl.compile(KINDS[kind])
    arguments = {"records": [[]], "sub": ["", ""], "subn": ["", ""]}
    for name in ("match", "search", "fullmatch", "finditer", "findall", "count", "split", "parse", *arguments):
        with pytest.raises(TypeError, match=rf"^{name}\(\) .*postion"):
            getattr(matcher, name)(*arguments.get(name, [""]), postion=1)
