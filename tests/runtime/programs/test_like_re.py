"""The functions and match members that `re` has too, against `re`; and on any program, against the combinators."""

import importlib
import pickle
import random
import re
import sys
import warnings

import pytest
import regex

import beryl_transpile as beryl
from support import programs
from support.backends import built
from support.regexes import embedded

pytestmark = pytest.mark.filterwarnings("ignore::beryl_transpile.CompileWarning")

PATTERNS = [
    r"(\w+)=(?P<value>\d+)?;?",
    r"a|ab|abb",
    r"(a|ab)(b|c)?",
    r"(?P<x>a+?)(b*?)",
    r"(?:(a)|(?P<y>b))+c?",
    r"(?P<x>\w)\1",
    r"(?=(a+))a*b",
    r"(a|aa)+b",
    r"\b(?P<word>[a-c]+)\b",
    r"(?i)(a)(?P<rest>.*)",
    r"[ ;]*",
]


def seen(found, numbers, names):
    if found is None:
        return None
    keys = [*range(numbers + 1), *names]
    each = [(found.group(key), found.start(key), found.end(key)) for key in keys]
    return (
        each,
        [found[number] for number in range(numbers + 1)],
        found.groups("-"),
        found.groupdict(),
        found.group(0, 0),
    )


@pytest.mark.parametrize("pattern", PATTERNS)
def test_an_embedded_regex_behaves_as_in_re(build, pattern):
    ours, theirs, rng = build(embedded(pattern, "regex")), re.compile(pattern), random.Random(pattern)
    shape = theirs.groups, theirs.groupindex
    for _ in range(150):
        text = "".join(rng.choices(["a", "a", "b", "b", "c", "ab", "=", "1", ";", " ", "A"], k=rng.randint(0, 6)))
        found = theirs.search(text)
        assert seen(ours.search(text), *shape) == seen(found, *shape), text
        assert seen(ours.fullmatch(text), *shape) == seen(theirs.fullmatch(text), *shape), text
        assert ours.findall(text) == [each[0] for each in theirs.finditer(text)], text
        assert ours.parse(text) == (found and found.groupdict()), text
        for most in (0, 1):
            assert ours.split(text, most) == theirs.split(text, maxsplit=most)[:: theirs.groups + 1], text
        for key in [*range(theirs.groups + 1), *theirs.groupindex] if found else ():
            assert ours.search(text).captures(key) == regex.search(pattern, text).captures(key), text


def test_what_is_not_set_and_what_does_not_exist(build):
    found = build("( 1 : EX : a %x ;; 2 : EX : b %y ;; )").search("-a", variables={"given": 1})
    assert (found.get("x"), found.get("y"), found.get("z", 5), found.get(3)) == ("a", None, 5, None)
    assert [name in found for name in ("x", "y", "z", "given", 0, 1)] == [True, False, False, True, True, False]
    assert (found.group("y"), found.start("y"), found.end("y"), found.captures("y")) == (None, -1, -1, [])
    assert (found.group("given"), found.start("given"), found.captures("given")) == (1, -1, [1])
    assert (found.groupdict(""), found.groups(), found.rule) == ({"x": "a", "y": ""}, (), None)
    for read in (found.group, found.start, found.end, found.captures):
        for key in ("z", 1, -1):
            with pytest.raises(IndexError, match="no such group"):
                read(key)
    with pytest.raises(KeyError):
        found["y"]


def test_a_failed_match_has_nothing(build):
    found = build("1 : EX : a %x ;;").match("b")
    assert (found.get("x"), "x" in found, found.group(), found.group("x"), found.groupdict()) == (
        None,
        False,
        None,
        None,
        {},
    )
    assert (found.start(), found.end("x"), found.captures("x"), found.rule) == (-1, -1, [], None)


def test_captures_are_typed_and_leave_out_what_backtracking_undid(build):
    found = build('ER {CONTIGUOUS;} : {{ REPEAT 1+; }} {{ ET : ~"{n:int}," ;; }} ;; & EX : 3 ;;').search("x1,22,3,")
    assert (found.captures("n"), found.group("n"), found.start("n"), found.end("n")) == ([1, 22], 22, 3, 5)


def test_captures_of_what_scripts_set(build):
    summing = build("""EC : !START : || #sum := 0; ||;;
        & ER : {{ REPEAT 1+; }} {{ EC : !d %d : || #sum += number(#d); if #sum > 6 then reject; ||;; }} ;;""")
    for options in ({}, {"functions": {}}):
        found = summing.search("1234", **options)
        assert (found.captures("sum"), found.captures("d"), found.start("sum")) == ([0, 1, 3, 6], ["1", "2", "3"], -1)
    found = build("EC : !d %d : || #d := [number(#d)]; ||;;").search("x7")
    assert (found.captures("d"), found.start("d"), found.end("d")) == (["7", [7]], 1, 2)


def test_fullmatch_pushes_only_from_the_solution_that_spans_the_text(build):
    matcher, seen = build("EC : !d %d : || push #d seen; ||;;"), {}
    assert (matcher.fullmatch("12", namespaces={"seen": seen}), seen) == (None, {})
    assert matcher.fullmatch("2", namespaces={"seen": seen}).text == "2" and seen == {"d": "2"}


@pytest.mark.parametrize("backend", ["auto", "dfa", "standalone"])
@pytest.mark.parametrize("pattern", ["(a|aa)+", "(a*)*b?", "(?:.*a){8}", r"(\w+\s?)+"])
def test_fullmatch_of_a_regular_program_is_linear(backend, pattern):
    matcher = built(embedded(pattern, "pcre"), backend)
    assert matcher.fullmatch("a" * 100_000 + "!") is None
    assert matcher.fullmatch("a" * 100_000).span == (0, 100_000)


@pytest.mark.parametrize("name", ["search", "fullmatch", "findall", "split", "parse"])
def test_each_function_takes_the_options(build, name):
    function = getattr(build("EX : #wanted %x ;;"), name)
    assert function("b", variables={"wanted": "b"}, timeout=60) not in (None, [], ["b"] * (name == "split"))
    plain = getattr(build("EX : b %x ;;"), name)
    with pytest.raises(TypeError, match="must be a str, not bytes"):
        plain(b"b")
    with pytest.raises(TypeError, match="timeuot"):
        plain("b", timeuot=1)
    with pytest.raises(ValueError, match="timeout must be"):
        plain("b", timeout=-1)


@pytest.mark.parametrize("read", [lambda m: m.results, lambda m: m.captures("x"), lambda m: m["x"]])
def test_the_timeout_holds_in_a_lazy_read(read, monkeypatch):
    found = beryl.compile("ER {CONTIGUOUS;} : {{ REPEAT 1+; }} {{ 1 : EC : !d %x ;; }} ;;").search(
        "1" * 5000, timeout=500
    )
    ticks = iter(range(10**6, 10**12, 1000))
    monkeypatch.setattr("time.monotonic", lambda: next(ticks))
    with pytest.raises(beryl.LimitError, match="timeout of 500 s"):
        read(found)


@pytest.mark.parametrize("backend", ["auto", "combinators", "dfa", "linked", "standalone"])
@pytest.mark.parametrize(
    "source",
    [
        'ET : ~"{k}={n:int};" ;;',
        'ET {REPEAT 1+;} : ~"{k:(a b)}={n:int};" ;;',
        'ET : ~"={n:int};" : || if #n = 1 then reject; ||;;',
        "{ EX : b %k ;; EX : 22 ;; }",
        embedded(r"(a|aa|b)+=(?<n>\d|\d\d)+;", "pcre"),
        'RULE x { ET : ~"b={n:int};" ;; } RULE y { EX : a %k ;; }',
    ],
)
def test_functions_and_matches_pickle(source, backend, tmp_path, monkeypatch):
    if backend in ("linked", "standalone"):
        (tmp_path / "sent.py").write_text(beryl.transpile(source, link=backend == "linked"), "utf-8")
        monkeypatch.syspath_prepend(tmp_path)
        monkeypatch.delitem(sys.modules, "sent", raising=False)
        matcher = importlib.import_module("sent")
    else:
        matcher = beryl.compile(source, backend=backend)

    def sent(value):
        return pickle.loads(pickle.dumps(value))

    for program in (matcher, *matcher.rules.values()):
        for text in ("a=1;b=22;", "b=22;", "none"):
            assert sent(program.parse)(text) == program.parse(text)
            assert list(sent(program.records)([text])) == list(program.records([text]))
            for function in (program.search, program.fullmatch):
                here, there = function(text), sent(sent(function)(text))
                assert (described(there), there and there.rule) == (described(here), here and here.rule)
    assert matcher.search("b=22;") and not sent(matcher.match("none"))


def described(found):
    if found is None:
        return None
    places = {name: (found.captures(name), found.start(name), found.end(name)) for name in found.groupdict()}
    return found.span, found.variables, found.results, found.output, found.groups(), places


def check(seed):
    rng = random.Random(seed)
    source = programs.wordy_program(rng) if seed % 4 == 0 else programs.program(rng, regular=seed % 4 == 1)
    definitions, _, main = source.rpartition("\n")
    chained = f"{definitions}\n EC : !START ;; & {{ {main} }} & EC : !END ;;"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        plain, anchored = built(source, "combinators"), built(chained, "combinators")
        others = [built(source, backend) for backend in ("auto", "dfa")]
    texts = [(programs.subject if seed % 4 else programs.wordy_subject)(rng) for _ in range(6)]
    for text in [*texts, *(part for each in texts for part in plain.findall(each)[:2])]:
        whole, first = described(anchored.search(text)), described(found := plain.search(text))
        for matcher in (plain, *others):
            assert described(matcher.fullmatch(text)) == whole, (source, text)
            assert described(matcher.search(text)) == first, (source, text)
            assert matcher.parse(text) == (found and found.groupdict()), (source, text)


@pytest.mark.parametrize("batch", range(4))
def test_generated_programs(batch):
    for seed in range(25 * batch, 25 * batch + 25):
        check(seed)
