import json
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import beryl_transpile as beryl
from support.shorthand import chain, either, members, run, unordered

NUMBER = members(run("1+", "EC : !d", captures="%n @at"))
SCRIPTED = members(run("1+", "EC : !d", "ATOMIC;", "%n : || #double := 2 * number(#n); ||"))


def spans(matcher, subject):
    return [found.span for found in matcher.finditer(subject)]


def test_a_match(build):
    found = build("1 : EX : b %x ;;").match("ab")
    assert (bool(found), found.status, found.span, found.text) == (True, True, (1, 2), "b")
    assert (found["x"], found.output) == ("b", "")
    as_data = {"status": True, "span": [1, 2], "results": {"1": "b"}, "variables": {"x": "b"}}
    assert found.to_dict() == json.loads(json.dumps(found.to_dict())) == as_data
    with pytest.raises(KeyError):
        found["y"]


def test_a_failure_is_a_match_too(build):
    matcher = build(NUMBER)
    matcher.match("a").variables["left"] = "over"
    failed = matcher.match("b", variables={"given": 1})
    assert (bool(failed), failed.text, failed.match_count) == (False, None, 0)
    assert failed.to_dict() == {"status": False, "span": None, "results": {}, "variables": {}}


def test_the_hosts_variables_are_reported_and_not_changed(build):
    given = {"n": "old", "other": 1}
    assert build(NUMBER).match("7", variables=given).variables == {"n": "7", "at": 0, "other": 1}
    assert given == {"n": "old", "other": 1}


@pytest.mark.parametrize(
    ("item", "subject", "expected"),
    [
        ("EX : aa", "aaaaa", [(0, 2), (2, 4)]),
        (run("0+", "EX : a"), "ab", [(0, 1), (1, 1), (2, 2)]),
        ("EY : NULL", "ab", [(0, 0)]),
        ("EX {OFFSET 1;} : a", "aaaa", [(1, 2), (3, 4)]),
        ("EX {ANCHOR 0;} : a", "aa.a", [(0, 1), (1, 2)]),
        (either("EX : b", "EX : a"), "aba", [(0, 1), (1, 2), (2, 3)]),
        (unordered("EX : b", "EX : a"), "ab.ba.a", [(0, 2), (3, 5)]),
    ],
)
def test_finditer_and_count(build, item, subject, expected):
    matcher = build(members(item))
    assert (spans(matcher, subject), matcher.count(subject)) == (expected, len(expected))


def test_sub(build):
    matcher = build(NUMBER)
    assert matcher.sub("[$0 $& $n ${at}th $$n]", "a12") == "a[12 12 12 1th $n]"
    with pytest.warns(UserWarning, match=r"write \$\{1\}") as caught:
        assert matcher.sub(r"\1$n", "1 2 3", 2) == r"\11 \12 3"
    assert caught[0].filename == __file__
    assert matcher.sub(lambda found: found["n"] * 2, "1 23") == "11 2323"
    with pytest.raises(ValueError, match=r"\$m, which the program never sets"):
        matcher.sub("$m", "1")


@pytest.mark.parametrize("source", [NUMBER, SCRIPTED, unordered("EX : a", "EX : b"), "RULE r { 1 : EX : a ;; }"])
@pytest.mark.parametrize("subject", [b"a", None, 5, ["a"]])
def test_a_subject_must_be_text(build, source, subject):
    matcher = build(source)
    for call in (matcher.match, matcher.finditer, matcher.count, matcher.scan, matcher.tokenize):
        with pytest.raises(TypeError, match="must be a str"):
            call(subject)
    with pytest.raises(TypeError, match="must be a str"):
        matcher.sub("", subject)


@pytest.mark.parametrize("source", [NUMBER, SCRIPTED, chain(unordered("EC : !d %n", "EX : x"), "EX : .")])
def test_threads_share_a_matcher(build, source):
    subjects = [f"{'.' * (number % 7)}{number}x." for number in range(400)]
    expected = [found.to_dict() for found in map(build(source).match, subjects)]
    matcher, interval = build(source), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            assert list(pool.map(lambda subject: matcher.match(subject).to_dict(), subjects)) == expected
    finally:
        sys.setswitchinterval(interval)


def test_a_matcher_pickles():
    assert pickle.loads(pickle.dumps(beryl.compile(SCRIPTED))).match("21")["double"] == 42


def test_load_reads_a_file_and_names_it_in_errors(tmp_path):
    path = tmp_path / "rules.beryl"
    path.write_text("1 : EX : é ;;\r\n", "utf-16")
    assert beryl.load(path).match("é")
    path.write_text("1 : EX : é ;;", "cp1252")
    assert beryl.load(path, encoding="cp1252").match("é")
    with pytest.raises(beryl.CompileError, match=r"rules\.beryl.*encoding"):
        beryl.load(path)


def test_errors_come_together():
    with pytest.raises(beryl.CompileError) as raised:
        beryl.compile("1 : EX {OFSET 1;} : a ;;\n2 : EX : \\d ;;")
    first, second = raised.value.diagnostics
    assert (first.code, first.severity, first.line, first.column, second.line) == ("E201", "error", 1, 9, 2)
    assert "OFFSET" in first.help
    assert "!d" in second.help


def test_a_warning_is_a_python_warning():
    with pytest.warns(beryl.CompileWarning, match="W502"):
        beryl.compile("1 : EX : #word ;;")


@pytest.mark.parametrize(
    ("mistake", "error"),
    [
        (lambda: beryl.compile(NUMBER.encode()), TypeError),
        (lambda: beryl.compile(NUMBER, backend="fast"), ValueError),
        (lambda: beryl.to_regex(NUMBER, flavor="perl"), ValueError),
        (lambda: beryl.compile(NUMBER).match("1", timeout=-1), ValueError),
        (lambda: beryl.compile(NUMBER).match("1", variables=["n"]), TypeError),
        (lambda: beryl.pipelines, AttributeError),
    ],
)
def test_mistakes_are_refused(mistake, error):
    with pytest.raises(error):
        mistake()


@pytest.mark.parametrize("package", ["beryl_transpile", "beryl_runtime"])
def test_every_public_name_is_the_projects_own(package):
    code = f"import {package} as p; print({{getattr(p, name).__module__[:6] for name in p.__all__}})"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "{'beryl_'}\n"
