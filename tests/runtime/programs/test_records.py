"""`parse` and `records`, against a reading of the template character by character."""

import io
import random

import pytest

import beryl_transpile as beryl
from support import templates

pytestmark = pytest.mark.filterwarnings("ignore::beryl_transpile.CompileWarning")

TEXTS = [" ", " ", " ", ",", ": ", " to ", " b", "a b", " a b ", "-", "1", "\t", "] [", '"']
KINDS = [None] * 5 + ["int", "int", (1, 20), (-12, 7)]
WORDS = ["", "a", "b", "to", "a b", "a  b", " ", "  ", ",", "\x0b", "é", "\t", "\n", "\r"]
NUMBERS = ["7", "7", "0", "-12", "007", "+20", "21", "1_0", "٧", "²", "-", "7 ", "\x0c7", "1" * 25]


def random_parts(rng):
    parts = [rng.choice(TEXTS)] * rng.randint(0, 1)
    for number in range(rng.randint(1, 4)):
        parts += [(rng.choice([f"f{number}"] * 4 + [""]), rng.choice(KINDS)), rng.choice(TEXTS)]
    return rng.choice([parts, parts[:-1], [*parts, ("last", "rest")]])


def random_line(rng, parts):
    pieces = []
    for part in parts * rng.choice([1, 1, 1, 2]):
        if rng.random() < 0.1:
            pieces.append(rng.choice([*WORDS, *TEXTS]))
        if isinstance(part, str):
            pieces += [rng.choice([" ", " ", " ", "  "]) if char == " " else char for char in part]
        else:
            choices = WORDS if part[1] in (None, "rest") else NUMBERS
            pieces.append(rng.choice(choices[: rng.choice([5, len(choices)])]))
    return "".join(pieces)


def expected(parts, text):
    return (found := templates.search(parts, text)) and found[1]


def test_random_templates():
    for seed in range(50):
        rng = random.Random(seed)
        parts = random_parts(rng)
        matcher = beryl.compile(f"ET : {templates.written(parts)} ;;")
        lines, missed = [random_line(rng, parts) for _ in range(150)], []
        for line in lines:
            assert matcher.parse(line) == expected(parts, line), (parts, line)
        wanted = [(text := line.rstrip("\r\n"), expected(parts, text)) for line in lines]
        assert list(matcher.records(lines, on_miss=missed.append)) == [each for _, each in wanted if each is not None]
        assert missed == [text for text, each in wanted if each is None]


@pytest.mark.parametrize("template", ["{a} n={n:int}", "{a} n={n:0..99}", "{a:(x y)} n={n:int}"])
@pytest.mark.parametrize("options", [{}, {"timeout": 60}])
def test_records_of_a_file(build, template, options):
    matcher, missed = build(f'ET : ~"{template}" ;;'), []
    file = io.StringIO("x n=1\r\nnothing\r\n\ny  n=0", newline="")
    assert list(matcher.records(file, on_miss=missed.append, **options)) == [{"a": "x", "n": 1}, {"a": "y", "n": 0}]
    assert missed == ["nothing", ""]
    with pytest.raises(TypeError, match="takes lines, not one str"):
        matcher.records("x n=1", **options)
    for wrong in (b"x n=1", None):
        with pytest.raises(TypeError, match=f"must be a str, not {type(wrong).__name__}"):
            list(matcher.records([wrong], **options))


@pytest.mark.parametrize(
    ("source", "record"),
    [
        ('ET {OFFSET 2;} : ~"k={v};" ;;', {"v": "2"}),
        ('ET {IGNORE CASE;} : ~"K={v};" ;;', {"v": "1"}),
        ('ET : ~"k={v};" %all ;;', {"v": "1", "all": "k=1;"}),
        ('ET {REPEAT 2;} : ~"k={v};" ;;', {"v": "2"}),
        ('ET : ~"k={v};" ;; & EC : !END ;;', {"v": "2"}),
        ('ET : ~"k={class};k={é};" ;;', {"class": "1", "é": "2"}),
        ('ET : ~"k={text};k={rest:int};" ;;', {"text": "1", "rest": 2}),
    ],
)
def test_what_stands_round_a_template_counts(build, source, record):
    assert build(source).parse("k=1;k=2;") == record


def test_columns_padded_with_spaces(build):
    matcher = build('ET : ~"<{a} {b} {c} | {d} {e}" ;;')
    assert matcher.parse("<1   2  3 3  |  4  5  6") == {"a": "1", "b": "2", "c": "3 3", "d": "4", "e": "5  6"}


def test_a_field_that_is_too_large_is_named(build):
    matcher = build('ET : ~"{a} {size:int}" ;;')
    with pytest.raises(Exception, match="the field size is too large") as raised:
        matcher.parse(line := "a " + "9" * 5_000)
    assert raised.typename == "MatchError"
    missed = []
    assert (list(matcher.records([line, "b 1"], missed.append)), missed) == ([{"a": "b", "size": 1}], [line])
