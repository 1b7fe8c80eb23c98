"""Time fields, against the standard library's reading and writing of times."""

import os
import pickle
import random
import re
from datetime import datetime, timedelta, timezone

import pytest

import beryl_transpile as beryl
from support.backends import built
from support.checking import diagnose
from support.grepping import grep

NOW = datetime(2031, 3, 9)


@pytest.fixture(params=["auto", "combinators"])
def build(request):
    """The two that read a value in different ways."""
    return lambda source: beryl.compile(source, backend=request.param)


def random_times(count):
    rng = random.Random(1)
    for _ in range(count):
        zone = timezone(timedelta(minutes=rng.choice([0, 60, -210, rng.randint(-1439, 1439)])))
        yield datetime(1970, 1, 2, tzinfo=zone) + timedelta(microseconds=rng.randrange(98 * 365 * 86_400 * 10**6))


def exactly(time):
    return time and time.isoformat()


@pytest.mark.parametrize(
    "format",
    ["%d/%b/%Y:%H:%M:%S %z", "%A, %B %d, %y %I:%M %p", "%Y%m%d%H%M%S%f", "%a %m%%%d %Y", "%Y-%m-%dT%H:%M:%S.%f%z"],
)
@pytest.mark.parametrize("backend", ["auto", "combinators", "standalone"])
def test_a_format_reads_what_strptime_does(backend, format):
    matcher = built(f'ET : ~"<{{t:{format}}}>" ;;', backend)
    for time in random_times(100):
        text = time.strftime(format)
        assert exactly(matcher.parse(f"<{text}>")["t"]) == exactly(datetime.strptime(text, format))


def test_every_spelling_of_a_datetime_gives_its_time():
    matcher, rng = beryl.template("<{t:datetime}>"), random.Random(2)
    for time in random_times(1_000):
        digits, offset = rng.randint(0, 9), time.isoformat()[-6:]
        zones = ["", offset, offset.replace(":", ""), f" {offset}", f" {offset.replace(':', '')}"]
        zone = rng.choice(zones + [offset[:3]] * offset.endswith("00") + ["Z", " UTC", " GMT"] * (offset == "+00:00"))
        fraction = rng.choice(".,") + f"{time.microsecond:06}987"[:digits] if digits else ""
        text = time.strftime(f"%Y-%m-%d{rng.choice('T ')}%H:%M:%S") + fraction + zone
        wanted = time.replace(microsecond=int(fraction[1:7].ljust(6, "0")), tzinfo=time.tzinfo if zone else None)
        assert exactly(matcher.parse(f"<{text}>")["t"]) == exactly(wanted), text


@pytest.mark.parametrize(
    ("template", "subject", "wanted"),
    [
        ("{t:%e.%m.%Y %H}", "9.3.2031 \t4", "2031-03-09T04:00:00"),
        ("{t:%Y%m%d}", "2031129", "2031-12-09T00:00:00"),
        ("{t:%F}", "2031-02-32 12031-02-03 2031-13-01", None),
        ("{t:%F %T}", "2030-12-31 23:59:60", "2030-12-31T23:59:59"),
        ("{t:datetime}", "2030-12-31 23:59:60.5Z", "2030-12-31T23:59:59.500000+00:00"),
        ("{t:%b %d}", "ſep 1, sEPTEMBER 2", "2030-09-02T00:00:00"),
        ("{t:%b %d %z}", "Mar 11 -2300", "2031-03-11T00:00:00-23:00"),
        ("{t:%b %d %S}", "Mar 11 1", "2030-03-11T00:00:01"),
        ("{t:%b %d}", "Feb 29", "2028-02-29T00:00:00"),
        ("{t:%F%z}60", "2031-03-09+0260", "2031-03-09T00:00:00+02:00"),
        ("{t:%s.%f}", f"{'0' * 5_000}1.9999999", "1970-01-01T00:00:01.999999+00:00"),
        ("{t:%Q}", "253402300799999", "9999-12-31T23:59:59.999000+00:00"),
        ("{t:%d/%m/%Y|%m/%d/%Y|%s}", "3/13/2031", "2031-03-13T00:00:00"),
        ("{t:datetime} {n:int}", "2031-03-09 04:05:06 +0200", "2031-03-09T04:05:06"),
        ("{t:datetime}{?,{n}?}", "2031-03-09 04:05:06,200", "2031-03-09T04:05:06"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_the_value(build, template, subject, wanted):
    assert exactly(build(f'ET : ~"{template}" ;;').match(subject, now=NOW).get("t")) == wanted


def test_a_choice_is_read_by_the_format_that_matched():
    formats = [
        "%F",
        "%F %T",
        "%F %T.%f",
        "%d/%m/%Y",
        "%m/%d/%Y",
        "%b %d %T",
        "%s",
        "%s.%f",
        "%F %T%z",
        "%Y%m%d",
        "%F\t%H",
    ]
    rng, times, direct = random.Random(4), list(random_times(6)), 0
    for _ in range(25):
        chosen = rng.sample([*formats, "datetime"], 3)
        matcher = beryl.template(f"<{{t:{'|'.join(chosen)}}}>")
        each = beryl.template([f"<{{t:{format}}}>" for format in chosen])
        texts = [f"<{time.strftime(format.replace('%s', '1930000000'))}>" for time in times for format in formats]
        texts += [text.replace(" ", "\t") for text in texts]
        read = [[exactly(record["t"]) for record in one.records(texts, now=NOW)] for one in (matcher, each)]
        assert read[0] == read[1] != []
        direct += "t" in matcher.rules.main.layout.direct
    assert 5 < direct < 25


@pytest.mark.parametrize(("command", "text"), [("CASE", "9 DÍA 3 2031"), ("ACCENT", "9  di\u0301a\u0301 3 2031")])
def test_the_text_in_a_format_follows_ignore(build, command, text):
    assert build(f"ET {{IGNORE {command}}} : {{t:%d día %m %Y}} ;;").parse(text) == {"t": NOW}


@pytest.mark.parametrize(
    ("kind", "bad", "good"),
    [
        ("%F", "2031-02-30", "2031-02-28"),
        ("%F", "0000-01-01", "0001-01-01"),
        ("%b %d", "Apr 31", "Apr 30"),
        ("%s", "9" * 5_000, "9"),
        ("datetime,...", "2031-02-29T00:00:00", "2032-02-29T00:00:00"),
    ],
    ids=lambda value: value[:20],
)
def test_a_date_that_does_not_exist_matches_but_cannot_be_read(build, kind, bad, good):
    matcher, missed = build(f'ET : ~"{{when:{kind}}}" ;;'), []
    found = matcher.match(bad)
    assert found.text == bad
    with pytest.raises(Exception, match="the field when holds a date that does not exist"):
        found["when"]
    assert (len(list(matcher.records([bad, good], on_miss=missed.append))), missed) == (1, [bad])


PROGRAMS = [
    "ET : {t:%b %d} ;;",
    "ET : {t:%b %d|%F} ;;",
    "ET : {t:%b %d|%d %b} ;;",
    "ET : {t:%b %d} {j:json} ;;",
    "ET : {t:%b %d} : || x := #t ||;;",
    "ET : {t:%b %d} : || x := t + '' ||;; & EV : * ;;",
    "{ ET : {t:%b %d} ;; EX : [ ;; }",
    "RULE a { EX : none ;; } RULE b { ET : {t:%b %d} ;; }",
]


@pytest.mark.parametrize("program", PROGRAMS)
def test_now_reaches_every_way_of_reading(build, program):
    matcher, text, now = build(program), "Dec 31 []", datetime(1999, 6, 1, tzinfo=timezone.utc)
    wanted = datetime(1998, 12, 31)
    for read in (lambda m: m["t"], lambda m: m.get("t"), lambda m: m.variables["t"], lambda m: m.captures("t")[0]):
        assert read(matcher.search(text, now=now)) == read(next(matcher.finditer(text, now=now))) == wanted
    assert matcher.parse(text, now=now)["t"] == next(matcher.records([text], now=now))["t"] == wanted
    assert matcher.table([text], now=now)["t"].to_pylist() == [wanted]
    assert matcher.sub("$t", text, now=now).startswith("1998-12-31T00:00:00")
    assert re.match(r"[0-9]{4}-12-31T00:00:00", matcher.sub("$t", text))
    assert matcher.match(text, now=now).get("x", "1998-12-31T00:00:00") == "1998-12-31T00:00:00"
    assert timedelta(days=-2) <= datetime.now() - matcher.parse(text)["t"] <= timedelta(days=366)


def test_now_is_checked_and_may_be_at_either_end_of_time():
    matcher = beryl.template("{t:%b %d}")
    with pytest.raises(TypeError, match="now must be a datetime, not str"):
        matcher.match("Jan 1", now="2031-03-09")
    assert matcher.parse("Dec 31", now=datetime.max) == {"t": datetime(9999, 12, 31)}
    assert list(matcher.records(["Dec 31"], now=datetime.min)) == []


def test_outside_python_a_time_is_its_iso_text():
    found = beryl.template("{t:%F}").match("2031-03-09")
    assert pickle.loads(pickle.dumps(found)).to_dict()["variables"] == {"t": "2031-03-09T00:00:00"}
    assert grep("--records", "-t", "{t:%F}", stdin=b"2031-03-09").records == [{"t": "2031-03-09T00:00:00"}]
    assert grep("--csv", "-t", "{t:%F}", stdin=b"2031-03-09").out.endswith(",2031-03-09T00:00:00\n")


@pytest.mark.parametrize("kind", ["%b %d", "%F|%b %d", "%d %b|%b %d"])
def test_the_command_takes_the_year_from_the_file(tmp_path, kind):
    (log := tmp_path / "log").write_text("Dec 31\n")
    os.utime(log, (datetime(2011, 6, 1).timestamp(),) * 2)
    assert grep("--records", "-t", f"{{t:{kind}}}", str(log)).records == [{"t": "2010-12-31T00:00:00"}]


@pytest.mark.parametrize(("year", "status"), [(2000, 0), (2031, 1)])
def test_a_test_runs_at_the_end_of_2000(year, status):
    from beryl_transpile.cli.transpile import main

    program = f'ET : {{t:%b %d}} {{n:int|-}} ;; TEST ~"Feb 29 -" GIVES {{ t = ~"{year}-02-29T00:00:00"; n = NULL; }}'
    assert main(["--check", "-e", program]) == status


@pytest.mark.parametrize(
    ("kind", "help"), [("date", "%F"), ("time", "`datetime`"), ("epoch", "%s"), ("%F %Z", "ambiguous")]
)
def test_the_help_says_what_to_write(kind, help):
    (error,) = diagnose(f'ET : ~"{{a:{kind}}}" ;;')
    assert help in error.help
