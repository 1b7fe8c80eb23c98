"""Values that a reader would expect in a field, by its kind or its name. Addresses are those reserved for examples."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from datetime import datetime, timedelta, timezone
from random import Random

Maker = Callable[[Random], str]

WORDS = ("alpha", "river", "stone", "cache", "north", "delta", "maple", "queue", "green", "report", "item", "fox", "ox")
_PEOPLE = ("ann", "bob", "carol", "dmitri", "eve", "root", "guest", "mei")


def _one_of(choices: str) -> Maker:
    return lambda rng: rng.choice(choices.split())


def word(rng: Random) -> str:
    return rng.choice(WORDS)


def phrase(rng: Random) -> str:
    return " ".join(rng.sample(WORDS, rng.randint(1, 3)))


def number(rng: Random) -> str:
    return str(rng.randrange(10 ** rng.randint(1, 5)))


def moment(rng: Random) -> datetime:
    zone = timezone(timedelta(hours=rng.choice([0, 0, 1, -5, 9])))
    return datetime(2030, 1, 1, tzinfo=zone) + timedelta(milliseconds=rng.randrange(1_000 * 86_400 * 730))


def _time(*formats: str) -> Maker:
    return lambda rng: formatted(moment(rng), rng.choice(formats))


def formatted(time: datetime, format: str) -> str:
    """As `strftime` in English, whatever the locale and the platform."""
    day, month = time.ctime().split()[:2]
    seconds = int(time.timestamp())
    own = {"a": day, "A": day, "b": month, "B": month, "e": str(time.day), "p": "AM" if time.hour < 12 else "PM"}
    own |= {"s": str(seconds), "Q": f"{seconds}{time.microsecond // 1_000:03}", "f": f"{time.microsecond // 1_000:03}"}
    own |= {"F": time.date().isoformat(), "T": time.strftime("%H:%M:%S")}
    return re.sub("%(.)", lambda found: own.get(found[1]) or time.strftime(found[0]), format)


def _ipv4(rng: Random) -> str:
    return f"{rng.choice(['192.0.2', '198.51.100', '203.0.113'])}.{rng.randint(1, 254)}"


def _ipv6(rng: Random) -> str:
    return f"2001:db8:{rng.choice(['', f'{rng.randrange(256):x}:'])}:{rng.randrange(1, 65_536):x}"


def _host(rng: Random) -> str:
    return f"{rng.choice(['www', 'mail', 'db1', word(rng)])}.example.{rng.choice(['org', 'com', 'net'])}"


def _path(rng: Random) -> str:
    return "/" + "/".join(rng.sample(WORDS, rng.randint(1, 2))) + rng.choice(["", ".html", ".txt"])


def _uuid(rng: Random) -> str:
    return "-".join(f"{rng.getrandbits(4 * digits):0{digits}x}" for digits in (8, 4, 4, 4, 12))


# A template's own kinds, and the definitions of the standard library.
BY_KIND: dict[str, Maker] = {
    "int": number,
    "integer": number,
    "float": lambda rng: f"{rng.choice(['', '', '', '-'])}{rng.randrange(200)}.{rng.randrange(100)}",
    "number": lambda rng: number(rng) + rng.choice(["", ".5", ".25"]),
    "hex": lambda rng: f"{rng.choice(['', '0x'])}{rng.randrange(65_536):x}",
    "string": lambda rng: f'"{phrase(rng)}"',
    "quoted": lambda rng: f'"{phrase(rng)}"',
    "rest": phrase,
    "datetime": _time("%FT%TZ", "%F %T", "%FT%T.%f%z"),
    "json": lambda rng: json.dumps(rng.choice([{word(rng): word(rng), "n": rng.randrange(100)}, [1, word(rng)], {}])),
    "logfmt": lambda rng: " ".join(f"{key}={rng.choice([word, number])(rng)}" for key in rng.sample(WORDS, 2)),
    "word": word,
    "log_level": _one_of("INFO DEBUG WARN ERROR warning notice"),
    "semver": lambda rng: f"{rng.randrange(5)}.{rng.randrange(20)}.{rng.randrange(9)}{rng.choice(['', '', '-rc.1'])}",
    "ip": lambda rng: rng.choice([_ipv4, _ipv4, _ipv6])(rng),
    "ipv4": _ipv4,
    "ipv6": _ipv6,
    "mac": lambda rng: f"00:00:5e:00:53:{rng.randrange(256):02x}",
    "hostname": _host,
    "email": lambda rng: f"{rng.choice(_PEOPLE)}@example.{rng.choice(['org', 'com', 'net'])}",
    "url": lambda rng: f"https://{_host(rng)}{_path(rng)}",
    "path": _path,
    "uuid": _uuid,
    "iso_date": _time("%F"),
    "iso_time": _time("%T", "%T.%f"),
    "iso_datetime": _time("%FT%TZ", "%FT%T.%fZ", "%FT%T"),
    "clf_time": _time("%d/%b/%Y:%T %z"),
    "syslog_time": _time("%b %d %T"),
    "duration": lambda rng: f"{rng.randint(1, 90)}{rng.choice(['ms', 's', 'm', 'h'])}",
}
_BY_NAME: dict[str, Maker] = {
    "user|login|owner|name|author": lambda rng: rng.choice(_PEOPLE),
    "e?mail": BY_KIND["email"],
    "ip|addr|address|client|src|dst": _ipv4,
    "host|hostname|server|domain": _host,
    "url|uri|referr?er|link": BY_KIND["url"],
    "path|file|dir": _path,
    "method|verb": _one_of("GET GET POST PUT DELETE"),
    "level|severity": BY_KIND["log_level"],
    "version": _one_of("1.0 1.1 2.0"),
    "port": _one_of("22 80 443 8080 38926 51234"),
    "status|code": _one_of("200 200 301 404 500"),
    "date": BY_KIND["iso_date"],
    "time|at|timestamp": _time("%T"),
    "year": _time("%Y"),
    "month": _time("%b", "%m"),
    "day": _time("%d"),
    "p?id|size|bytes|count|length|ms|n|num|number": number,
    "message|msg|content|text|reason|rest": phrase,
}


def by_name(name: str) -> Maker | None:
    """The last word of a name says most: `user_id` is a number."""
    last = re.split("_|(?<=[a-z])(?=[A-Z])", name)[-1].lower()
    return next((maker for names, maker in _BY_NAME.items() if re.fullmatch(names, last)), None)
