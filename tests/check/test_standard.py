"""`INCLUDE STANDARD;`."""

import datetime
import ipaddress
import itertools
import random
import warnings
from contextlib import suppress
from functools import cache

import pytest

import beryl_transpile as beryl

UUID = "3f2b8c1e-9a4d-4E6F-b1c7-0d5e2a7f9c34"
# What each definition accepts whole, and what it refuses.
CASES = {
    "integer": (["0", "007", "-12", "+3"], ["-", "1.5", "1e3", "--1", "1 2", "x"]),
    "number": (["1", "-1.50", ".5", "+.5e-3", "6E23"], [".", "1.", "1e", "e5", "1.2.3", "1,5"]),
    "word": (["a", "snake_case2", "Ёлка", "e\u0301te\u0301", "猫"], ["two words", "a-b", "it's"]),
    "quoted": (
        ['""', "''", r'"a \" b"', r'"\\"', '"it\'s"', r"'it\'s'"],
        ['"', "\"a'", r'"a\"', '"a"b"', '"a\nb"', "a"],
    ),
    "ipv4": (["0.0.0.0", "255.249.199.10"], ["256.1.1.1", "1.2.3", "1.2.3.4.5", "1.2.3.04", "1.2.3.256", "1..2.3"]),
    "ipv6": (
        ["::", "::1", "fe80::", "2001:DB8::8:800", "::ffff:1.2.3.4"],
        [":::", "1::2::3", "12345::", "g::1", "1:2"],
    ),
    "email": (
        ["a@b.co", "first.last+tag@mail.x-y.example", "o'neil@example.xn--p1ai"],
        ["a@b", "@b.co", "a.@b.co", ".a@b.co", "a..b@c.co", "a@-b.co", "a@b-.co", "a@b..co", "a@b.co.", "a@1.2.3.44"],
    ),
    "url": (
        ["http://a", "https://u@a.example:8443/p/?q=1&r=%20#f", "svn+ssh://[::1]/x", "file:///etc", "ftp://a/b_(c)"],
        ["http://", "http:///x", "http:/a", "://a", "a.example", "http://a b", "http://a.", "http://a)"],
    ),
    "uuid": ([UUID], [UUID[1:], UUID + "0", UUID.replace("-", ""), UUID.replace("f", "g")]),
    "iso_date": (["2031-12-31", "2000-02-29"], ["2031-13-01", "2031-00-10", "2031-04-31", "1900-02-29", "2031-1-1"]),
    "iso_time": (
        ["00:00", "23:59:60", "04:05:06.789Z", "04:05:06,7+05:30", "04:05-0800", "04:05:06+02"],
        ["24:00:00", "12:60:00", "12:00:60", "4:05:06", "04:05:", "04:05:06.", "04:05:06+24:00", "04:05:06:07"],
    ),
    "syslog_time": (
        ["Mar  7 04:02:16", "Mar 07 04:02:16", "Mar 7 04:02:16", "Feb 29 00:00:00", "Dec 31 23:59:59"],
        [
            "Feb 30 00:00:00",
            "Apr 31 00:00:00",
            "Mar  0 00:00:00",
            "Mar  17 00:00:00",
            "Mar 17 24:00:00",
            "Mar 17 04:02",
        ],
    ),
    "log_level": (["INFO", "warn", "Warning", "ERROR", "FATAL", "debug"], ["INFORM", "WARNINGS", "ERRO", "loud"]),
}
RULES = "INCLUDE STANDARD;" + "".join(f"RULE {name} {{ 1 : EM : {name} ;; }}" for name in CASES)


@cache
def library(backend):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return beryl.compile(RULES, backend=backend)


def is_whole(name, text, backend="auto"):
    return library(backend).rules[name].match(text).span == (0, len(text))


@pytest.mark.parametrize("backend", ["auto", "combinators"])
@pytest.mark.parametrize("name", CASES)
def test_accepted_and_refused(name, backend):
    accepted, refused = CASES[name]
    assert [text for text in [*accepted, *refused, ""] if is_whole(name, text, backend)] == accepted


@pytest.mark.parametrize("name", CASES)
def test_each_is_a_regex_that_serves_in_a_chain_and_sets_nothing(name):
    source = f"INCLUDE STANDARD; 1 : EX {{ANCHOR 0;}} : < ;; & 2 : EM : {name} ;; & 3 : EX : > ;;"
    accepted, refused = CASES[name]
    matches = list(map(beryl.compile(source).match, (f"<{text}>" for text in accepted + refused)))
    assert [found.variables for found in matches if found] == [{}] * len(accepted)
    assert all(matches[: len(accepted)])
    assert beryl.to_regex(source) is not None


@pytest.mark.parametrize(
    ("name", "line", "expected"),
    [
        ("integer", "x=-5, 10-20, took 30ms", ["-5", "10", "20", "30"]),
        ("number", "at 1.5e3. Then.5 or -.25, 2e", ["1.5e3", "5", "-.25", "2"]),
        ("word", "naïve, user_1!", ["naïve", "user_1"]),
        ("quoted", r"""it's "a \"b\"" and 'c', isn't \"it""", [r'"a \"b\""', "'c'"]),
        ("ipv4", "999.1.2.3.4567 256.1.1.1 1.2.3.4.5 from 10.0.0.1:22, 10.0.0.255.", ["10.0.0.1", "10.0.0.255"]),
        ("ipv6", "addr:2001:db8::1, [::1]:80 ::ffff:1.2.3.4.", ["2001:db8::1", "::1", "::ffff:1.2.3.4"]),
        ("ipv6", "1:2:3:4:5:6:7:8:9 1::2::3 std::deque 12:30:45 ::1.2.3.456 aa:bb:cc:dd:ee:ff", []),
        ("email", "<a.b@c.example>, or write to 'd@e.ee'. Or f@g.gg.", ["a.b@c.example", "d@e.ee", "f@g.gg"]),
        ("url", "See http://a.example/x. (Or ftp://b/y_(z), maybe?)", ["http://a.example/x", "ftp://b/y_(z)"]),
        ("uuid", f"req-{UUID}, a{UUID} {UUID}b", [UUID]),
        ("iso_date", "12031-01-01 2031-01-011 2031-03-09T04:00", ["2031-03-09"]),
        ("iso_time", "25:10:10 10:10:61 2031-03-09T04:00:02Z, 05:06.", ["04:00:02Z", "05:06"]),
        ("syslog_time", "Omar 10 04:02:16 <3>Mar 10 04:02:16 host", ["Mar 10 04:02:16"]),
        ("log_level", "terror INFORMED error_count [warning] level=ERROR", ["warning", "ERROR"]),
    ],
)
def test_searching_a_line(name, line, expected):
    for backend in ("auto", "combinators"):
        assert [found.text for found in library(backend).rules[name].finditer(line)] == expected


@pytest.mark.parametrize("backend", ["auto", "combinators"])
def test_as_tokens(backend):
    for name, (accepted, _) in CASES.items():
        for text in accepted:
            (token,) = library(backend).tokenize(text)
            assert token.rule == name or list(CASES).index(token.rule) > list(CASES).index(name)


def is_valid(parse, text):
    with suppress(ValueError):
        return parse(text) is not None
    return False


def test_addresses_against_ipaddress():
    for left, gap, right, last in itertools.product(range(10), (":", "::"), range(10), ([], ["1.2.3.4"], ["1.2.3"])):
        text = ":".join(["a1"] * left) + gap + ":".join(["0FfF"] * right + last)
        assert is_whole("ipv6", text) == is_valid(ipaddress.IPv6Address, text), text
    for text in (f"1.{octet:0{digits}}.3.4" for octet in range(300) for digits in (1, 2, 3)):
        assert is_whole("ipv4", text) == is_valid(ipaddress.IPv4Address, text), text
    rng = random.Random(0)
    for text in (
        "".join(rng.choices(["1", "abc", ":", ":", "::", "1.2.3.4"], k=rng.randint(1, 9))) for _ in range(2_000)
    ):
        assert is_whole("ipv6", text) == is_valid(ipaddress.IPv6Address, text), text


def test_dates_against_datetime():
    days = (f"2031-{month:02}-{day:02}" for month in range(14) for day in range(33))
    for text in [*days, *(f"{year}-02-29" for year in range(1580, 2420))]:
        assert is_whole("iso_date", text) == is_valid(datetime.date.fromisoformat, text), text


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("quoted", '"' + r"\"" * 30_000),
        ("ipv4", "1." * 30_000),
        ("ipv6", "a:" * 30_000),
        ("email", "a." * 15_000 + "@" + "1." * 15_000),
        ("email", "a@" + "a-" * 30_000),
        ("url", "a+" * 10_000),
        ("url", "http://(" + "a" * 60_000),
        ("iso_time", "11:" * 20_000),
    ],
    ids=lambda value: value[:9],
)
def test_hostile_text_stays_within_the_budget(name, text):
    assert not library("auto").rules[name].match(text)


def test_a_program_may_reuse_a_name_of_the_library(build):
    matcher = build("INCLUDE STANDARD; DEFINE digits { 1 : EX : x ;; } 1 : EM : digits ;; & 2 : EM : integer ;;")
    assert matcher.match("1 x12").text == "x12"
