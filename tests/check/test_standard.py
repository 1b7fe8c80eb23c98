"""`INCLUDE STANDARD;`."""

import calendar
import datetime
import ipaddress
import itertools
import random
import warnings
from contextlib import suppress
from email.errors import HeaderParseError
from email.headerregistry import Address
from functools import cache
from urllib.parse import urlsplit, urlunsplit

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
    "ip": (["10.0.0.1", "::ffff:1.2.3.4", "fe80::1"], ["1.2.3", "1:2"]),
    "hostname": (
        ["LabSZ", "3com.example", "xn--bcher-kva.example", "a" * 63 + ".b", "a." * 126 + "a"],
        ["-a.b", "a-.b", "a..b", "a.b.", "a_b.c", "10.0.0.1", "7", "a" * 64 + ".b", "a." * 126 + "ab"],
    ),
    "mac": (
        ["00:1a:2B:3c:4d:5e", "00-1A-2B-3C-4D-5E", "001a.2b3c.4d5e"],
        ["00:1a:2b:3c:4d", "00:1a-2b:3c:4d:5e", "00:1a:2b:3c:4d:5e:6f", "0:1:2:3:4:5", "00:1a:2b:3c:4d:5g"],
    ),
    "path": (
        ["/", "/a/.b/c.tar.gz", "~/é/", "../a", "/a/..", "/a(1).txt", "/pci0:00/x", r"C:\a\b.c", "C:/a", r"\\host\a"],
        ["a", "a/b", "/a b", "/a.", "//a", "/a:1", "C:"],
    ),
    "iso_datetime": (
        ["2031-03-09T04:05:06.7+02:00", "2031-03-09 04:05:06,789", "2031-03-09t04:05z"],
        ["2031-03-09", "2031-02-30T04:05", "2031-03-09T24:05", "2031-03-09  04:05"],
    ),
    "clf_time": (
        ["10/Oct/2000:13:55:36 -0700", "29/Feb/2000:00:00:00 +0000"],
        [
            "10/Oct/2000:13:55:36",
            "29/Feb/1900:00:00:00 +0000",
            "31/Apr/2000:00:00:00 +0000",
            "1/May/2000:00:00:00 +0000",
        ],
    ),
    "duration": (
        ["250ms", "1h30m", "-1.5s", ".5µs", "5min", "P1DT2H", "PT0.5S", "P2W"],
        ["5", "ms", "1h30", "5 s", "5miles", "P", "PT", "P1DT", "P1H"],
    ),
    "semver": (
        ["0.1.20", "1.0.0-rc.1+build.007", "1.0.0-0a.0", "1.0.0-x-y.--"],
        ["1.2", "01.2.3", "1.2.3.4", "1.2.3-01", "1.2.3-a.01", "1.2.3-", "1.2.3+", "v1.2.3", "1.2.3rc1"],
    ),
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
        ("ipv6", "1:2:3:4:5:6:7:8:a 1:2:3:4:5:6:7:8:9:10 ::1:123456 1::2::3:4:5:6:7:80", []),
        (
            "ipv6",
            "1::2::3 std::deque 12:30:45 ::1.2.3.456 aa:bb:cc:dd:ee:ff",
            [],
        ),
        ("email", "<a.b@c.example>, or write to 'd@e.ee'. Or f@g.gg.", ["a.b@c.example", "d@e.ee", "f@g.gg"]),
        ("url", "See http://a.example/x. (Or ftp://b/y_(z), maybe?)", ["http://a.example/x", "ftp://b/y_(z)"]),
        ("uuid", f"req-{UUID}, a{UUID} {UUID}b", [UUID]),
        ("iso_date", "12031-01-01 2031-01-011 2031-03-09T04:00", ["2031-03-09"]),
        ("iso_time", "25:10:10 10:10:61 2031-03-09T04:00:02Z, 05:06.", ["04:00:02Z", "05:06"]),
        ("syslog_time", "Omar 10 04:02:16 <3>Mar 10 04:02:16 host", ["Mar 10 04:02:16"]),
        ("log_level", "terror INFORMED error_count [warning] level=ERROR", ["warning", "ERROR"]),
        ("ipv6", "2001:db8::7:51234 ::1:65535: ::1:80 :::22", ["2001:db8::7", "::1", "::1:80", "::"]),
        ("ipv6", "/0:0:0:0:0:0:0:1:2181 1:2::4:5:6:7:8:80.", ["0:0:0:0:0:0:0:1", "1:2::4:5:6:7:8"]),
        ("ipv6", "::ffff:192.0.2.1:35606", ["::ffff:192.0.2.1"]),
        ("email", "r&d@a.example, `b@c.dd` ssh://git@e.ff *g@h.ii*", ["r&d@a.example", "b@c.dd", "git@e.ff", "g@h.ii"]),
        (
            "email",
            "müller@münchen.de «иван@пример.рф» 请联系a@b.co获取",
            ["müller@münchen.de", "иван@пример.рф", "a@b.co"],
        ),
        ("quoted", "café's menu and José's, 他说'你好'", ["'你好'"]),
        (
            "url",
            "{ftp://a/{b}} “ftp://c” `ftp://d`, 见ftp://e。好 \x1b[4m ftp://f\x1b[0m",
            ["ftp://a/{b}", "ftp://c", "ftp://d", "ftp://e", "ftp://f"],
        ),
        (
            "url",
            "(ftp://a?b=c(d(e[0]),1)&f) the end.http://g com.example.app://h",
            ["ftp://a?b=c(d(e[0]),1)&f", "http://g", "com.example.app://h"],
        ),
        ("url", "redis://:pw@db:6379/0 http://:80 unix:///run/a.sock", ["redis://:pw@db:6379/0", "unix:///run/a.sock"]),
        ("hostname", "a.example. b_c.example münchen.de d.é 1.2.3.4 (e-f:22)", ["a.example", "e-f"]),
        ("mac", "MAC:00:11:22:33:44:55: up, 00:11:22:33:44:55:66:77 1::00:11:22:33:44:55", ["00:11:22:33:44:55"]),
        (
            "path",
            'and/or 1/2 http://a/b "/c/d.py:12", (/e/f). /bin:/sbin /g[7]:',
            ["/c/d.py", "/e/f", "/bin", "/sbin", "/g"],
        ),
        ("duration", "took 5s. 10-20ms a5s 1.2.3s 1h30 1m.5", ["5s", "20ms"]),
        ("semver", "v1.2.3, a-4.5.6.tar 1.2.3.4 7.8.9-rc.1.", ["1.2.3", "4.5.6", "7.8.9-rc.1"]),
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


def found_in(name, text):
    return [found.text for found in library("auto").rules[name].finditer(text)]


def random_texts(pieces, most, count=1_500):
    rng = random.Random(1)
    return ["".join(rng.choices(pieces, k=rng.randint(1, most))) for _ in range(count)]


@pytest.mark.parametrize("letter", ["é", "ß", "ệ", "e\u0301", "λ", "я", "ա", "א", "م", "क", "ქ"])
def test_a_letter_beyond_ascii_is_an_edge_as_one_within_is(letter):
    for name in CASES.keys() - {"word"}:
        for text in CASES[name][0]:
            for around in ("{0}{1}", "{1}{0}"):
                if text not in found_in(name, around.format("q", text)):
                    assert text not in found_in(name, around.format(letter, text)), (name, text)


@pytest.mark.parametrize("name", sorted(CASES.keys() - {"word", "url", "path"}))
def test_scripts_without_spaces_may_touch_a_match(name):
    text = CASES[name][0][0]
    assert [found_in(name, f"{word}{text}{word}") for word in ("地址", "です", "ที่", "에서")] == [[text]] * 4


def test_email_against_the_email_package():
    def parse(text):
        with suppress(HeaderParseError, IndexError):
            return Address(addr_spec=text)

    for name in random_texts([*"!#$%&'*+-/=?^_`{|}~", *"ab1..." * 3], 7):
        text = f"a{name}@mail.example"
        assert is_whole("email", text) == is_valid(parse, text), text
        assert not is_valid(parse, text) or found_in("email", f"to <{text}>, or") == [text]


def test_url_against_urllib():
    rng = random.Random(2)
    pieces = [*"ab1-._~!$&'*+,;=:@/é", "%20", "(a)", "[0]", "{b}", "(a(b[c(d)]),e)"]
    for tail in random_texts(pieces, 6):
        user, host = rng.choice(["", "u@", "u:p@", ":p@"]), rng.choice(["a.example", "[::1]", "10.0.0.1", "bücher.de"])
        parts = (rng.choice(["https", "git+ssh", "soap.beep"]), f"{user}{host}:80", f"/{tail}", f"q={tail}", f"{tail}z")
        text = rng.choice(["{}", "({}).", "<{}>", "“{}”", "'{}',", "[a]({})", "{{{}}}"]).format(urlunsplit(parts))
        assert [urlsplit(found) for found in found_in("url", text)] == [parts], text


def test_an_address_in_a_line_is_whole_and_valid():
    for text in random_texts(["1", "25", "abc", ":", ":", "::", ".", "1.2.3.4", " ", "é"], 9):
        assert all(is_valid(ipaddress.ip_address, found) for found in found_in("ip", text)), text
        assert is_whole("ip", text) == is_valid(ipaddress.ip_address, text), text


def test_hostname_against_its_grammar():
    for text in random_texts([*"ab1-.._", "c" * 31], 8):
        labels = text.split(".")
        are_labels = all(0 < len(label) < 64 and label.strip("-") == label and "_" not in label for label in labels)
        assert found_in("hostname", text) in ([], [text], [text.rstrip(".")]) or ".." in text, text
        assert is_whole("hostname", text) == (are_labels and not labels[-1].isdigit()), text


def test_semver_against_its_grammar():
    def is_version(text):
        text, plus, build = text.partition("+")
        core, hyphen, early = text.partition("-")
        compared = core.split(".") + (early.split(".") if hyphen else [])
        if not all(part and "+" not in part for part in compared + (build.split(".") if plus else [])):
            return False
        is_core = core.count(".") == 2 and core.replace(".", "").isdigit()
        return is_core and all(str(int(part)) == part for part in compared if part.isdigit())

    for text in random_texts("001a..--+", 7):
        assert is_whole("semver", f"1.0.{text}") == is_version(f"1.0.{text}"), text


def test_clf_time_against_strptime():
    for year, month, day in itertools.product(
        (1900, 2000, 2031, 2032), calendar.month_abbr[1:], (0, 1, *range(28, 33))
    ):
        text = f"{day:02}/{month}/{year}:23:59:59 -0330"
        is_time = is_valid(lambda text: datetime.datetime.strptime(text, "%d/%b/%Y:%H:%M:%S %z"), text)
        assert is_whole("clf_time", text) == is_time, text


@pytest.mark.parametrize(
    ("name", "text", "keys"),
    [
        ("number", ".5", "sign apart point decimals exponent"),
        ("quoted", "'a'", "apart in_single single"),
        ("ipv6", "::1", "start first_group bare gap last end no_more"),
        ("email", "o'neil@a.bc", "start name more at domain letter top_level end"),
        ("url", "ftp://a", "start letter scheme slashes has_host rest"),
    ],
)
def test_the_keys_of_results_stay(name, text, keys):
    assert list(library("auto").rules[name].match(text).results[1]) == keys.split()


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
        ("email", "a=" * 30_000 + "@"),
        ("url", "ab://:" * 10_000),
        ("url", "http://" + "(" * 60_000),
        ("hostname", "1." * 30_000),
        ("duration", "1s" * 30_000 + "1"),
        ("semver", "1.2.3-" + "a." * 30_000 + "01"),
    ],
    ids=lambda value: value[:9],
)
def test_hostile_text_stays_within_the_budget(name, text):
    assert not library("auto").rules[name].match(text)


def test_a_program_may_reuse_a_name_of_the_library(build):
    matcher = build("INCLUDE STANDARD; DEFINE digits { 1 : EX : x ;; } 1 : EM : digits ;; & 2 : EM : integer ;;")
    assert matcher.match("1 x12").text == "x12"
