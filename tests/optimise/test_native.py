"""The native back end against the default one and PCRE2's interpreter, and where its engines cannot help."""

import pickle
import random
import re
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import forcing
import pytest

import beryl_transpile as beryl
from beryl_runtime.engines.alphabet import Alphabet
from beryl_runtime.engines.hyperscan_set import HyperscanSet
from beryl_runtime.engines.pcre2_jit import Pcre2Jit, Pcre2Pattern
from beryl_runtime.prefilter.native_rules import HyperscanPrefilter
from beryl_transpile.cli.transpile import main
from support.generators import regexes
from support.regex_engines import imported
from support.regexes import embedded

WITNESSES = {
    "PCRE2 searches": (Pcre2Pattern, "search"),
    "PCRE2 scans": (Pcre2Pattern, "_located"),
    "Hyperscan skips": (HyperscanSet, "ends"),
    "Hyperscan picks rules": (HyperscanPrefilter, "possible"),
    "a codec's map": (Alphabet, "_mapped"),
}
FILLER = "- " * 1_000
KEYS = r"(?:token|secret|passw)\w*=[0-9]+"
WORDS = ["token", "secret", "passw", *(f"key{letter}" for letter in "abcdefgh")]
RULES = "".join(f"RULE {word} {{ {embedded(word + '=[0-9]+', 'pcre')} }}" for word in WORDS)


@pytest.fixture(autouse=True)
def reached(monkeypatch):
    def watching(name, method):
        return lambda *arguments: (names.add(name), method(*arguments))[1]

    imported("pcre2"), imported("hyperscan")
    names = set()
    for name, (owner, method) in WITNESSES.items():
        monkeypatch.setattr(owner, method, watching(name, getattr(owner, method)))
    return names


def force(patch, *settings):
    for each in settings:
        for name, value in each.items():
            patch.setattr(name, value)


def native(pattern, dialect="pcre"):
    return beryl.compile(embedded(pattern, dialect), backend="native")


def spans(matcher, text):
    found = [each.span for each in matcher.finditer(text)]
    assert matcher.match(text).span == next(iter(found), None)
    return found


def interpreted(pattern, text):
    """PCRE2 without the JIT and the optimisations, in which the faults are."""
    pcre2 = imported("pcre2")
    compiled = pcre2.compile(f"(*NO_START_OPT)(*NO_AUTO_POSSESS){pattern}", pcre2.ASCII, jit=False)
    found, origin = [], 0
    while origin <= len(text) and (each := compiled.search(text, origin)):
        found.append(each.span())
        origin = each.end() + (each.end() == each.start())
    return found


def test_random_regexes_on_every_path(reached, monkeypatch):
    modes, counts = [[], [forcing.LONG_SUBJECTS, forcing.NATIVE], [forcing.NOTHING_IS_CHEAP, forcing.NATIVE]], Counter()
    for seed in range(150):
        rng = random.Random(f"native {seed}")
        pattern, settings = regexes.regex(rng), modes[seed % 3]
        reached.clear()
        with monkeypatch.context() as patch:
            force(patch, *settings)
            matcher = native(pattern)
            for _ in range(3):
                stretches = (regexes.subject(rng, 300) for _ in range(3))
                text = (rng.choice(["", "\n", "Ж"]) if settings else FILLER).join(stretches)
                with suppress(imported("pcre2").LibraryError):  # its match limit
                    assert spans(matcher, text) == interpreted(pattern, text), (pattern, text, settings)
        counts.update(reached)
    assert min(counts[name] for name in ("PCRE2 searches", "PCRE2 scans", "Hyperscan skips")) >= 25, counts


def test_random_rule_sets(reached, monkeypatch):
    served = 0
    for seed in range(16):
        rng = random.Random(f"native rules {seed}")
        words = ("".join(rng.choices(["ab", "xa", "error", "é", "=", "A"], k=3)) for _ in range(6))
        patterns = [rng.choice(["", "(?i)", r"\b", r"\w+"]) + word + regexes.regex(rng) for word in words]
        source = "".join(f"RULE {n} {{ {embedded(each, 'pcre')} }}" for n, each in enumerate(patterns))
        ours, plain = beryl.compile(source, backend="native"), beryl.compile(source)
        reached.clear()
        with monkeypatch.context() as patch:
            force(patch, *[forcing.NATIVE] * (seed % 2))
            for text in ("".join(regexes.subject(rng, 60) for _ in range(rng.choice([1, 30]))) for _ in range(6)):
                assert ours.scan(text) == [name for name, rule in plain.rules.items() if rule.match(text)], source
                assert spans(ours, text) == spans(plain, text), (source, text)
        served += "Hyperscan picks rules" in reached
    assert served >= 12


@pytest.mark.parametrize(
    ("pattern", "text"),
    [
        ("(?:errorerror|xaba|xaab|baerror).{2}", "\nabab" + "xaab" * 35 + "errorerrorxx"),
        ("(?:xaxa|errorba)[a-z]{0,100}", "xaxa errorba"),
        ("[ab]?=[0-9]{0,3}", "=1 a=22"),
        ("a{1,3}(?>b*|c)a", "aa"),
        ("(?=a)b?a", "a"),
        (r"curl.*\|\s*python", "curl -s example | python"),
    ],
)
@pytest.mark.parametrize("settings", [{}, forcing.NATIVE])
def test_what_the_engines_miss_by_themselves(pattern, text, settings, monkeypatch):
    force(monkeypatch, settings)
    for padded in (text + FILLER, FILLER + text):
        assert spans(native(pattern), padded) == interpreted(pattern, padded) != []


# Astral and lone surrogates, the two letters that fold to ASCII, new in Unicode 15 and 16, and no character at all.
ODD = [*"éÉßẞσςΣжЖİı٣中😀\x85\u2028\xa0?\ud83d\udc00\u017f\u212a\U00011f04\U00010d50\ufffe\uffff"]


@pytest.mark.parametrize(
    "pattern",
    [
        r"\w\w=",
        r"\b[sk]\w\b",
        r"(?i)σs[éж]",
        r"(?i)ask|sks|kas",
        r"\p{Lu}\p{Ll}",
        r"[^a]\d",
        r"[as].[sk]",
        r"\s\S=",
        r"[?=]\W",
    ],
)
def test_offsets_and_classes_are_those_of_the_str(pattern, reached, monkeypatch):
    force(monkeypatch, forcing.LONG_SUBJECTS, forcing.NATIVE)
    monkeypatch.setattr("beryl_transpile.optimise.native.finders._skips_ahead", lambda search: False)
    rng, matches = random.Random(pattern), 0
    ours, oracle = native(pattern, "regex"), beryl.compile(embedded(pattern, "regex"), backend="combinators")
    crowd = "".join(map(chr, range(0x4E00, 0x4F00)))
    for _ in range(80):
        text = "".join(rng.choices([*"askS= 1", *rng.sample(ODD, 5)], k=200)) + crowd * (rng.random() < 0.1)
        expected = spans(oracle, text)
        assert spans(ours, text) == expected, ascii(text)
        matches += len(expected)
    assert matches and reached


def test_a_pattern_that_tells_too_many_characters_apart_stays_on_the_python_engines(reached):
    word = "".join(map(chr, range(0x4E00, 0x4F00)))
    assert spans(native(f"[0-9]{word}"), f"{FILLER}7{word}") == [(2_000, 2_257)]
    assert "PCRE2 scans" not in reached


def test_past_the_stack_of_the_jit():
    plain, text = re.compile("<(?:ab|cd|e)+>"), "<e> <" + "abcde" * 5_000 + "> <ab>"
    searching, scanning = (Pcre2Pattern(plain, plain, Pcre2Jit(plain.pattern), text.encode(), 0) for _ in range(2))
    assert searching.search(text, 1).span() == (4, 25_006)
    assert [found.start() for found in scanning.finditer(text)] == [0, 4, 25_007]
    assert searching.credit == scanning.credit == -1


@pytest.mark.parametrize("limit", ["(*LIMIT_MATCH=1)", "(*NO_SUCH_OPTION)"])
def test_where_pcre2_gives_up_or_refuses(limit):
    module, text = {"__name__": "limited"}, f"{FILLER}ab=1 {FILLER} cd=2"
    source = beryl.transpile(embedded("(?:[ab]b|[cd]d)[=:][0-9]", "pcre"), backend="native")
    assert "(*NO_AUTO_POSSESS)" in source
    exec(source.replace("(*NO_AUTO_POSSESS)", limit), module)
    assert [found.text for found in module["finditer"](text)] == ["ab=1", "cd=2"]
    assert module["match"](text).text == "ab=1"


def test_a_rule_that_hyperscan_refuses_is_always_tried():
    prefilter = HyperscanPrefilter(None, (), {"fine": ["abc"], "refused": ["(?:"], "absent": ["xyz"]}, 3)
    assert prefilter.possible("abc") == {"fine", "refused"}
    assert HyperscanSet([["abc", "(?:"]], Alphabet()).ends("abc") is None


def test_threads_share_a_matcher(reached):
    rules, keys = beryl.compile(RULES, backend="native"), native(KEYS)
    texts = [FILLER * 40 + f"{word}=1 é" for word in WORDS * 5]
    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(lambda text: (rules.scan(text), keys.findall(text)), texts))
    assert answers == [([word], [f"{word}=1"] * ("key" not in word)) for word in WORDS] * 5
    assert {"Hyperscan picks rules", "Hyperscan skips"} <= reached


def test_a_matcher_that_has_run_pickles():
    rules, text = beryl.compile(RULES, backend="native"), f"{FILLER}secret=1"
    found = rules.match(text)
    copy, found = pickle.loads(pickle.dumps((rules, found)))
    assert (copy.scan(text), found.rule, found.span) == (["secret"], "secret", (2_000, 2_008))


@pytest.mark.parametrize("missing", [["pcre2"], ["hyperscan"], ["pcre2", "hyperscan"]])
def test_a_module_runs_without_the_engines(missing, tmp_path):
    source = beryl.transpile(RULES + embedded(KEYS, "pcre"), backend="native")
    assert all(name in source for name in ("Pcre2Finder(", "HyperscanFinder(", "HyperscanPrefilter("))
    (tmp_path / "keys.py").write_text(source, "utf-8")
    script = f"""import sys
sys.modules.update(dict.fromkeys({[*missing, "beryl_runtime"]}))
import keys
text = "- " * 2000 + "token=1 passwd=2"
print(keys.scan(text), keys.findall(text), keys.rules["token"].search(text).span)"""
    ran = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert (ran.stdout, ran.stderr) == ("['token'] ['token=1', 'passwd=2'] (4000, 4007)\n", "")


@pytest.mark.parametrize("source", [RULES, embedded(KEYS, "pcre")])
def test_only_the_native_back_end_names_the_engines(source, capsys):
    assert not re.search("import (pcre2|hyperscan)", beryl.transpile(source))
    for backend in ("auto", "native"):
        assert main(["-e", source, "--explain", "--backend", backend]) == 0
        said = capsys.readouterr().out
        assert ("Hyperscan" in said, "JIT" in said) == (backend == "native",) * 2
