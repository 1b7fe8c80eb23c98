"""The compiled core's times, listings and columns, against their twins in Python."""

import io
import random
import struct
from datetime import datetime, timedelta, timezone

import pytest

import beryl_transpile as beryl
from beryl_runtime.fields.times import TimeField
from beryl_runtime.loading import compiled_core
from beryl_runtime.records.listing import LineListing

pytestmark = pytest.mark.skipif(not compiled_core(), reason="needs the compiled core")

FORMATS = [
    "%d/%b/%Y:%H:%M:%S %z", "%a %B %e %T", "%y%m%d %I:%M%p", "%m-%d %T.%f%z", "%A, %d. %m €%%%Y", "%s", "%s.%f", "%Q",
    "%b%d%H%M", "%z %F", "datetime",
]  # fmt: skip
ZONES = ["Z", "UTC", "GMT", "+00", "-0000", "+0530", "-23:59", "+01"]
ALPHABETS = ["ab", "aé\0", "a€é", "a😀€", "a\ud800"]


def time_text(rng, format):
    def number(low, high, width=2):
        return f"{rng.choice([low, high, rng.randint(low, high)]):0{rng.choice([1, width, width])}}"

    def name(whole):
        return rng.choice([str.lower, str.upper, str.title])(whole[: rng.choice([3, None])])

    if format == "datetime":
        start = f"{rng.choice([0, 1, 1900, 2000, 2031, 9999]):04}-{rng.randint(1, 12):02}-{rng.randint(26, 31)}"
        fraction = rng.choice(["", ".5", ",000001", ".123456789"])
        zone = rng.choice(["", "Z", "+01", "-05:30", " UTC", " +0100"])
        return f"{start}{rng.choice('T ')}23:{rng.randint(0, 59):02}:{rng.choice(['00', '59', '60'])}{fraction}{zone}"
    day = datetime(2001, 1, 1) + timedelta(rng.choice([40, rng.randrange(365)]))
    made = {
        "Y": f"{rng.choice([0, 1, 1900, 2000, 9999, rng.randrange(10_000)]):04}", "y": f"{rng.randrange(100):02}",
        "m": number(1, 12), "d": number(1, 31), "e": number(1, 29), "H": number(0, 23), "I": number(1, 12),
        "M": number(0, 59), "S": number(0, 60), "f": str(rng.getrandbits(rng.randrange(1, 40))), "z": rng.choice(ZONES),
        "p": rng.choice(["am", "PM"]), "s": str(rng.getrandbits(rng.randrange(1, 42))), "%": "%",
        "Q": str(rng.getrandbits(rng.randrange(30, 52))),
        **dict.fromkeys("bB", name(f"{day:%B}")), **dict.fromkeys("aA", name(f"{day:%A}")),
    }  # fmt: skip
    letters = iter(format.replace("%F", "%Y-%m-%d").replace("%T", "%H:%M:%S"))
    return "".join(
        made[next(letters)] if it == "%" else rng.choice([" ", " \t"]) if it == " " else it for it in letters
    )


def outcome(function, *arguments, **options):
    try:
        return function(*arguments, **options)
    except beryl.MatchError as error:
        return str(error)


@pytest.mark.parametrize("format", FORMATS)
def test_times(format):
    rng, template = random.Random(format), f"<{{at:{format}}}>"
    fast, plain = beryl.template(template), beryl.template(template, backend="combinators")
    for now in (
        None,
        datetime(1, 1, 1),
        datetime(2032, 2, 27, 5, tzinfo=timezone.utc),
        datetime(1903, 12, 31),
        datetime.max,
    ):
        lines = [f"<{time_text(rng, format)}>" for _ in range(120)]
        wanted = list(plain.records(lines, now=now))
        assert repr(list(fast.records(lines, now=now))) == repr(wanted)
        assert wanted or now.year == 1
        for line in lines[:25]:
            assert fast.table([line], now=now) == plain.table([line], now=now)


def test_the_core_itself_reads_a_plain_time(monkeypatch):
    matcher = beryl.template("{a:%b %d %T} {b:%F %z}")
    monkeypatch.setattr(TimeField, "__call__", None)
    assert list(matcher.records(["Mar  9 04:05:06 2031-03-09 +01"], now=datetime(2031, 1, 1))) == [
        {"a": datetime(2030, 3, 9, 4, 5, 6), "b": datetime(2031, 3, 9, tzinfo=timezone(timedelta(hours=1)))}
    ]


@pytest.mark.parametrize(
    "templates",
    [
        "{a|-} {n:int|-} {x:float}{? {at:datetime}?}",
        ["{a} {n:int} {x:hex};", "{n:float} {a:int}", "{x:int,...} {a:string}"],
        "{a:rest}",
    ],
    ids=range(3),
)
def test_tables(templates, monkeypatch):
    fast, plain = beryl.template(templates), beryl.template(templates, backend="combinators")
    assert fast.rules.main.core_search.has_records
    for seed in range(150):
        rng = random.Random(seed)
        monkeypatch.setattr("beryl_runtime.records.sources.BLOCK_SIZE", rng.choice([40, 1 << 20]))
        alphabet, rare = rng.choice(ALPHABETS), rng.choice([0, 0, 0.03])

        def word(rng=rng, alphabet=alphabet, rare=rare):
            if rng.random() < rare:
                return rng.choice(
                    ["9" * 19, str(2**63 - 1), "1e999", "2031-02-30 00:00:00", "2031-02-03 00:00:00Z", "\n"]
                )
            text = "".join(rng.choices(alphabet, k=rng.randrange(4)))
            return rng.choice([text, f'"{text}"', "-", "-7", "12", "3", "1.5e3", "f;", "1,2", "2031-03-09T04:05:06"])

        lines = [" ".join(word() for _ in range(rng.randrange(6))) for _ in range(rng.randrange(40))]
        data = "\n".join(lines).encode(errors="replace")
        results = []
        for matcher in (fast, plain):
            missed, source = [], [io.BytesIO(data), lines, [None, *lines]][seed % 3]
            table = outcome(matcher.table, source, on_miss=missed.append, keep_misses=seed % 2)
            results.append(table if isinstance(table, str) else (table.validate(full=True), table, missed))
        assert results[0] == results[1]


def test_a_line_that_the_core_gives_up_on():
    matcher = beryl.compile('EQ {INTERPRET PCRE;} : ~"^(?:a|aa)+(?<end>[bc])$" ;;')
    lines = ["ab", "a" * 60 + "bb", "ac"]
    assert not LineListing(matcher.rules.main.core_search, "\n".join(lines)).is_settled
    assert matcher.table(lines, keep_misses=True)["end"].to_pylist() == ["b", None, "c"]


def test_a_listing_that_makes_no_sense_touches_no_other_memory():
    core, rng = compiled_core(), random.Random(1)
    finder = beryl.template("{a} {n:int}").rules.main.core_search.finder
    for _ in range(500):
        listing = struct.pack("30q", *rng.choices([0, 0, 0, 1, 3, 4, -1, 2**63 - 1, -(2**63)], k=30))[
            : rng.randrange(241)
        ]
        arguments = finder, "123", listing, (fields := rng.randint(1, 4)), rng.randrange(fields)
        core.column_buffers(*arguments)
        try:
            values = core.column_values(*arguments)
        except ValueError:  # an empty text is no number
            continue
        assert all(value is None or str(value) in "123" for value in values)
    with pytest.raises(ValueError, match="no such field"):
        core.column_values(finder, "", b"", 1, 1)
