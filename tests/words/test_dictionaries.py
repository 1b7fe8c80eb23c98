"""What dictionaries, long lists and fuzzy words match."""

import pickle
import random

import pytest
import regex
from by_definition import near_matches

import beryl_transpile as beryl
from beryl_runtime import LimitError
from beryl_transpile.cli.transpile import main
from support.backends import loaded
from support.equivalences import POOLS, random_text


def compiled(folder, entries, commands, rest="", **options):
    (folder / "words.txt").write_text("\n".join(entries), "utf-8")
    source = f"ES {{FROM words.txt; {commands}}} : * $entry {'_edits' * ('FUZZY' in commands)} ;; {rest}"
    return beryl.compile(source, path=folder / "main.beryl", **options)


def random_entries(rng, least=1):
    def word():
        return random_text(rng, "abc", least, 5)

    return list(dict.fromkeys(word() + rng.choice(["", "", "+", f" {word()}"]) for _ in range(rng.randint(1, 6))))


def random_prose(rng, entries):
    chars = list("".join(rng.choice(entries) + rng.choice([" ", ", ", "\n ", "", "京"]) for _ in range(3)))
    for _ in range(rng.randint(0, 4)):
        at = rng.randrange(len(chars) + 1)
        chars[at : at + 2] = rng.choice([chars[at : at + 2][::-1], rng.choice("abB -"), [*chars[at : at + 2], " "]])
    return "".join(chars)


@pytest.mark.parametrize("is_dictionary", [True, False])
@pytest.mark.parametrize("seed", range(30))
def test_typos_agree_with_the_definition(seed, is_dictionary, tmp_path):
    rng = random.Random(seed)
    entries, amount = random_entries(rng, 1 if is_dictionary else 3), rng.choice(["0", "1", "1", "2", "25%", "50%"])
    words = is_dictionary or rng.random() < 0.6
    rules = {
        "transpose": rng.random() < 0.4,
        "only": rng.choice([None, None, "ab"]),
        "fold": rng.choice([str, str.lower]),
    }
    commands = f"FUZZY {amount} {'TRANSPOSE' * rules['transpose']} {'ONLY (a - b)' * bool(rules['only'])};"
    commands += "WORDS;" * words + "IGNORE CASE;" * (rules["fold"] is not str)
    listed = " ".join(f'~"{entry}"' for entry in entries)
    matchers = [
        compiled(tmp_path, entries, commands, backend=backend)
        if is_dictionary
        else beryl.compile(f"ES {{{commands}}} : ({listed}) $entry _edits ;;", backend=backend)
        for backend in ("auto", "combinators")
    ]
    number = int(amount.rstrip("%"))
    allowed = {each: len(each) * number // 100 if "%" in amount else number * (len(each) > number) for each in entries}
    for text in (random_prose(rng, entries) for _ in range(6)):
        wanted = list(near_matches(allowed, text, is_dictionary=is_dictionary, words=words, **rules))
        for matcher in matchers:
            found = [(each.span, each["entry"], each["edits"]) for each in matcher.finditer(text)]
            assert found == wanted, (commands, entries, text)


IGNORING = ["", "CASE", "ACCENT", "CASE tr; IGNORE ACCENT de", "ADORNMENTS; IGNORE DIGITSEPARATOR", "LOOKALIKES"]


@pytest.mark.parametrize("ignoring", IGNORING)
@pytest.mark.parametrize("words", ["", "WORDS;"])
def test_an_index_finds_what_a_regex_does(ignoring, words, tmp_path, monkeypatch):
    rng, commands = random.Random(ignoring + words), words + f"IGNORE {ignoring};" * bool(ignoring)
    pools = [pool.replace(" ", "") + "\u200b" for pool in POOLS]
    entries = sorted({random_text(rng, pool, 1, 3) for pool in pools for _ in range(3)})
    rng.shuffle(entries)
    source = f"ES {{{commands}}} : ({' '.join(entries)}) ;; & EC {{EXCEPT;}} : (.) ;;"
    spelt_out = beryl.compile(source)
    monkeypatch.setattr("beryl_transpile.plan.operands._MOST_WORDS_SPELT_OUT", 0)
    monkeypatch.setattr("beryl_transpile.plan.operands._MOST_LETTERS_SPELT_OUT", 0)
    monkeypatch.setattr("beryl_runtime.words.dictionary._FIRST_READ", 1)
    looked_up, dictionary = beryl.compile(source), compiled(tmp_path, entries, commands)
    any_entry = beryl.compile(f"ES {{{commands}}} : ({' '.join(entries)}) ;;", backend="combinators")
    assert "PDictionary" in beryl.transpile(source)
    for pool in pools * 20:
        text = random_text(rng, pool + "  .", 0, 14)
        assert [each.span for each in looked_up.finditer(text)] == [each.span for each in spelt_out.finditer(text)]
        assert dictionary.match(text).start() == any_entry.match(text).start()


@pytest.mark.parametrize("seed", range(12))
def test_a_small_dictionary_prints_as_a_pattern(seed, tmp_path):
    rng = random.Random(seed)
    entries, commands = random_entries(rng), rng.choice(["", "WORDS;", "WORDS; IGNORE CASE;"])
    matcher = compiled(tmp_path, entries, commands)
    source = f"ES {{FROM words.txt; {commands}}} : * ;;"
    printed = regex.compile(beryl.to_regex(source, path=tmp_path / "main.beryl", flavor="regex"))
    for text in (random_prose(rng, entries) for _ in range(40)):
        assert [each.span for each in matcher.finditer(text)] == [each.span() for each in printed.finditer(text)]


@pytest.fixture
def places(tmp_path):
    rows = ["name,id,in land", "New York,7,US", "York,8,GB", "New  York City,9,US", 'Łódź,"1\t""\\n\n0",PL']
    (tmp_path / "places.csv").write_text("\n".join(rows), "utf-8")
    return tmp_path / "main.beryl"


@pytest.mark.parametrize(
    ("source", "text", "expected"),
    [
        (
            "{WORDS; IGNORE CASE;} : * $p ;;",
            "in new\r\n york city",
            {"p": "New  York City", "id": "9", "in_land": "US"},
        ),
        ("{IGNORE ACCENT;} : * ;;", "Lodz", {"id": '1\t"\\n\n0', "in_land": "PL"}),
        (': * ;; & EX : ~" City" ;;', "New York City", {"id": "7", "in_land": "US"}),
        (": * : || if #in_land = 'US' { reject } || ;;", "New York", {"id": "8", "in_land": "GB"}),
        ('{NOT PRECEDED BY ~"to ";} : * @at ;;', "to York, York", {"at": 9, "id": "8", "in_land": "GB"}),
        ("{RANGE 9;} : * ;;", "New York  City", {"id": "7", "in_land": "US"}),
        ("{REPEAT 2;} : * ;;", "YorkNew York", {"id": "7", "in_land": "US"}),
        (": * ;; EX : City ;;", "New York City", {"id": "8", "in_land": "GB"}),
        ("{WORDS; FUZZY 20%; IGNORE ACCENT;} : * _e ;;", "Ne\u0301w  Yrk", {"e": 1, "id": "7", "in_land": "US"}),
    ],
)
def test_an_entry_sets_its_columns(source, text, expected, places, build):
    assert build(f"ES {{FROM places.csv;}} {source}", places).parse(text) == expected


def test_rules_and_tokens_share_one_index(places, build):
    source = "RULE place { ES {FROM places.csv;} : * ;; } HIDDEN RULE gap { EC : !w ;; }"
    matcher = build(source, places)
    assert [token.text for token in matcher.tokenize("York New York")] == ["York", "New York"]
    assert (matcher.scan("to York"), matcher.search("to York").start("id")) == (["place"], 3)
    assert beryl.transpile(source, path=places).count('_ENTRIES["places.csv"],') == 1


def test_stored_forms_hold_the_entries_once_and_need_no_file(places):
    source = "DEFINE unused { ES {FROM places.csv;} : * ;; } ES {FROM places.csv; WORDS;} : * ;;"
    linked, standalone = (beryl.transpile(source, path=places, link=link) for link in (True, False))
    pickled = pickle.dumps(beryl.compile(source, path=places))
    (places.parent / "places.csv").unlink()
    assert linked.count("York City\t9") == standalone.count("York City\t9") == pickled.count(b"York City\t9") == 1
    assert standalone.index("York City\t9") > standalone.index("ends at this fence")
    assert loaded(standalone).parse("Łódź")["id"] == pickle.loads(pickled).parse("Łódź")["id"] == '1\t"\\n\n0'
    for text in (linked, linked.replace("if is_current(", "if is_current(-")):
        exec(text, module := {"__name__": "linked"})
        assert module["parse"]("Łódź")["id"] == '1\t"\\n\n0'


def test_the_views_show_a_dictionary_and_its_context(places, capsys):
    places.write_text("ES {FROM places.csv; WORDS; NOT NEAR(to at) WITHIN 1;} : * ;;\n", "utf-8")
    main([str(places), "--explain", "--test", "to York", "--test", "in York"])
    explained = capsys.readouterr().out
    assert all(part in explained for part in ("its 4 entries are looked up", "no match", 'id = "8"'))
    main([str(places), "--html", str(page := places.with_suffix(".html"))])
    assert all(part in page.read_text("utf-8") for part in ("one of 4 in places.csv", "not near (to at) within 1"))
    main([str(places), "--format"])
    assert "NOT NEAR (to at) WITHIN 1;" in places.read_text("utf-8")


def test_an_entry_stays_text(tmp_path):
    entries = ['"""', "a\\", "\\N{x}", "\u202eb", "c\x0cd", "# fmt: on", "'", "if is_current(1):"]
    (tmp_path / "words.txt").write_text("\n".join(entries), "utf-8-sig")
    module = beryl.transpile("ES {FROM words.txt;} : * ;;", path=tmp_path / "main.beryl")
    assert "\u202e" not in module
    assert loaded(module).findall(" ".join(entries)) == entries


@pytest.mark.parametrize("commands", ["IGNORE LOOKALIKES;", "WORDS; FUZZY 1; IGNORE ACCENT;"])
def test_long_runs_that_are_passed_over_stay_within_the_budget(commands, tmp_path):
    matcher = compiled(tmp_path, ["new york", "new", "x" * 300], commands)
    for filler in (" ", "\u200b", "\u0301"):
        assert matcher.count(f"new {filler * 20_000} york") in (1, 2)
    with pytest.raises(LimitError):
        matcher.count("new yorl " * 500_000, timeout=0.02)


def test_a_share_of_a_variable(build):
    matcher = build("EQ {FUZZY 25%; WORDS;} : #word ;;")
    assert [matcher.findall("cot cart", variables={"word": word}) for word in ("cat", "card")] == [[], ["cart"]]
