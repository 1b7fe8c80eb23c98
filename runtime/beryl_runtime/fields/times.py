"""The value of a time field, built from its digits. The field's pattern has seen to it that each is in range."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta, timezone
from functools import cache, cached_property
from typing import Any

from beryl_runtime.text.conversions import conversion_at, unreadable_field

MONTH_NAMES = "January February March April May June July August September October November December"
DAY_NAMES = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"
_UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=timezone(timedelta(0)))
# A log's clock may be ahead of the host's, by a zone or more.
_CLOCKS_DIFFER = timedelta(days=2)
_YEARS_BETWEEN_LEAP_DAYS = 8
_ISO_TIME = r"(.{17})(..)(?:[.,]([0-9]+))? ?(.*)"
_TIME_SIGNS = frozenset(" !\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~")
_TIME_GROUPS = ("Y", "m", "d", "H", "M", "S", "f", "z", "y", "b", "p", "s", "Q")


@cache
def _zone_of(text: str) -> timezone:
    if text[0] not in "+-":
        return timezone(timedelta(0))
    offset = timedelta(hours=int(text[1:3]), minutes=int(text[3:].lstrip(":") or 0))
    return timezone(-offset if text[0] == "-" else offset)


def _no_such_time(text: str, name: str, defers: bool) -> Any:
    shown = text if len(text) <= 60 else f"{text[:60]}..."
    return unreadable_field(name, f"holds a date that does not exist or is out of range: {shown!r}", defers)


def datetime_field(text: str, name: str, defers: bool = False) -> Any:
    # What `fromisoformat` makes of any other form depends on Python's version.
    if len(text) == 19 or text.find(" ", 19) < 0:
        try:
            return datetime.fromisoformat(text)
        except ValueError:
            pass
    parts: Any = re.match(_ISO_TIME, text)
    to_the_minute, second, fraction, zone = parts.groups("")
    try:
        time = datetime.fromisoformat(f"{to_the_minute}{min(second, '59')}.{fraction[:6]:0<6}")
    except ValueError:
        return _no_such_time(text, name, defers)
    return time.replace(tzinfo=_zone_of(zone)) if zone else time


class TimeField:
    """Each of `parts` is a directive, of `%Y %y %m %b %d %a %H %I %p %M %S %f %z %s %Q`, or else literal text.

    In a literal a space stands for a run of spaces and tabs, and any other character for one character; if it is
    `loose`, an IGNORE command lets that be any number. A missing year comes from `now`, or else from the clock.
    """

    leeway = _CLOCKS_DIFFER

    def __init__(self, *parts: str, loose: bool = False, now: datetime | None = None) -> None:
        self.parts, self.loose, self.now = parts, loose, now
        self.needs_now = not {"%Y", "%y", "%s", "%Q"} & {*parts}
        self.numbers = {f"{number:0{width}}": number for number in range(100) for width in (1, 2)} | {"": 0}
        self.months = {month[:3].lower(): number for number, month in enumerate(MONTH_NAMES.split(), 1)}
        self.latest = now and _latest_time(now)

    def at_time(self, now: datetime) -> TimeField:
        other = object.__new__(TimeField)
        vars(other).update(vars(self), read=self.read, now=now, latest=_latest_time(now))
        return other

    @cached_property
    def read(self) -> Any:
        """Takes a field's text apart. The group of a directive that the format lacks is empty."""
        source = "".join(self._pieces())
        source += "".join(f"(?P<{group}>)" for group in _TIME_GROUPS if f"<{group}>" not in source)
        return re.compile(source, re.ASCII | re.DOTALL | re.IGNORECASE).fullmatch

    def _pieces(self) -> Iterator[str]:
        def names(listed: str) -> str:
            return "|".join(f"{name[:3]}(?:{name[3:]})?" for name in listed.split())

        takes = {"Y": r"\d{4}", "b": names(MONTH_NAMES), "a": names(DAY_NAMES), "p": "[AP]M"}
        takes |= dict.fromkeys("fsQ", r"\d+") | {"z": r"Z|UTC|GMT|[-+]\d\d(?::?[0-5]\d)?"}
        for part in self.parts:
            if part[0] == "%" and part[1:]:
                yield "(?P<{}>{})".format(part[1].replace("I", "H"), takes.get(part[1], r"\d\d?"))
            elif self.loose:
                yield f".{{{sum(map(str.isdigit, part)) or 1},}}?"
            else:
                yield re.sub(" +", r"[ \\t]+", re.sub("[^ ]", ".", part))

    def __call__(self, text: str, name: str, defers: bool = False) -> Any:
        numbers, groups = self.numbers, self.read(text).group(*_TIME_GROUPS)
        year, month, day, hour, minute, second, fraction, zone, short_year, month_name, half, seconds, millis = groups
        microsecond = int(fraction[:6].ljust(6, "0")) if fraction else 0
        try:
            if seconds or millis:
                count = int((seconds or millis).lstrip("0")[:20] or 0)
                return _UNIX_EPOCH + timedelta(0, 0, count * (1_000_000 if seconds else 1_000) + microsecond)
            in_the_year = (
                numbers[month] or self.months[month_name[:3].lower()],
                numbers[day],
                numbers[hour] % 12 + 12 * (half[0] in "Pp") if half else numbers[hour],
                numbers[minute],
                59 if second == "60" else numbers[second],
                microsecond,
            )
            if year or short_year:
                year = int(year) if year else numbers[short_year] + (1900 if short_year >= "69" else 2000)
                return datetime(year, *in_the_year, _zone_of(zone) if zone else None)
            time = _in_latest_year(in_the_year, self.latest or _latest_time(datetime.now()))
        except (ValueError, OverflowError):
            return _no_such_time(text, name, defers)
        return time.replace(tzinfo=_zone_of(zone)) if zone else time


def time_signs(parts: Sequence[str]) -> tuple[set[str], set[str]]:
    """Of ASCII's punctuation and the space: what each time in a format has, and what it can. `()` is a `datetime`."""
    if not parts:
        return {*"-:"}, {*"-:+., "}
    needed = {char for part in parts if part[0] != "%" or part == "%" for char in part.replace("\t", " ")} & _TIME_SIGNS
    return needed, needed | {*"+-:" * ("%z" in parts)}


class TimeChoice:
    """The `options` of a field, a `TimeField` or `datetime_field` each, whose `time_signs` tell their texts apart."""

    def __init__(self, *options: Any) -> None:
        self.options, self.needs_now = options, any(getattr(each, "needs_now", False) for each in options)
        self.signs = [(*time_signs(getattr(each, "parts", ())), each) for each in options]

    def at_time(self, now: datetime) -> TimeChoice:
        return TimeChoice(*(conversion_at(each, now) for each in self.options))

    def __call__(self, text: str, name: str, defers: bool = False) -> Any:
        signs = _TIME_SIGNS.intersection(text.replace("\t", " "))
        return next(each for needed, possible, each in self.signs if needed <= signs <= possible)(text, name, defers)


def _latest_time(now: datetime) -> datetime:
    now = now if now.tzinfo is None else now.replace(tzinfo=None)
    return now + _CLOCKS_DIFFER if now.year < 9999 else now + min(_CLOCKS_DIFFER, datetime.max - now)


def _in_latest_year(in_the_year: tuple[int, int, int, int, int, int], latest: datetime) -> datetime:
    for year in range(latest.year, latest.year - _YEARS_BETWEEN_LEAP_DAYS - 1, -1):
        try:
            if (time := datetime(year, *in_the_year)) <= latest:
                return time
        except ValueError:
            continue
    raise ValueError
