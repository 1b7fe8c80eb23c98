"""The native back end against the default one, and where Hyperscan cannot help."""

import _thread
import pickle
import random
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import forcing
import pytest

import beryl_transpile as beryl
from beryl_runtime.engines.alphabet import Alphabet
from beryl_runtime.engines.hyperscan_set import HyperscanSet
from beryl_runtime.prefilter.native_rules import HyperscanPrefilter
from beryl_transpile.cli.transpile import main
from support.generators import regexes
from support.regex_engines import imported
from support.regexes import embedded

WITNESSES = {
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

    imported("hyperscan")
    names = set()
    for name, (owner, method) in WITNESSES.items():
        monkeypatch.setattr(owner, method, watching(name, getattr(owner, method)))
    return names


def force(patch, *settings):
    for each in settings:
        for name, value in each.items():
            patch.setattr(name, value)


def spans(matcher, text):
    found = [each.span for each in matcher.finditer(text)]
    assert matcher.match(text).span == next(iter(found), None)
    return found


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
def test_classes_are_those_of_the_str(pattern, reached, monkeypatch):
    force(monkeypatch, forcing.NATIVE)
    rng, source = random.Random(pattern), RULES + f"RULE odd {{ {embedded(f'ask(?:{pattern})', 'regex')} }}"
    ours, oracle = beryl.compile(source, backend="native"), beryl.compile(source, backend="combinators")
    crowd, met = "".join(map(chr, range(0x4E00, 0x4F00))), 0
    for _ in range(300):
        text = "".join(rng.choices(["ask", "ask", *"askS= 1", *rng.sample(ODD, 5)], k=80)) + crowd * (
            rng.random() < 0.1
        )
        assert ours.scan(text) == oracle.scan(text), ascii(text)
        met += len(ours.scan(text))
    assert "Hyperscan picks rules" in reached
    assert met < 300


def test_a_rule_that_hyperscan_refuses_is_always_tried():
    prefilter = HyperscanPrefilter(None, (), {"fine": ["abc"], "refused": ["(?:"], "absent": ["xyz"]}, 3)
    assert prefilter.possible("abc") == {"fine", "refused"}


def test_threads_share_a_matcher(reached):
    rules, keys = beryl.compile(RULES, backend="native"), beryl.compile(embedded(KEYS, "pcre"), backend="native")
    texts = [FILLER * 40 + f"{word}=1 é" for word in WORDS * 5]
    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(lambda text: (rules.scan(text), keys.findall(text)), texts))
    assert answers == [([word], [f"{word}=1"] * ("key" not in word)) for word in WORDS] * 5
    assert "Hyperscan picks rules" in reached


def test_threads_scan_while_the_collector_runs():
    """Without a GIL this could deadlock, so it has a process of its own."""
    script = f"""import gc, beryl_transpile as beryl
from concurrent.futures import ThreadPoolExecutor
matchers = [beryl.compile({RULES!r}, backend="native") for _ in range(3)]
def scan(number):
    gc.collect(0)
    return matchers[number % 3].scan("- " * 50_000 + " ".join(word + "=1" for word in {WORDS!r}))
with ThreadPoolExecutor(4) as pool:
    print(sum(map(len, pool.map(scan, range(300)))))"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    assert done.stdout == f"{300 * len(WORDS)}\n"


def test_a_signal_is_not_kept_waiting_by_the_compiler(monkeypatch):
    released, ended = threading.Event(), []

    def compile_slowly(self, indexes):
        assert threading.current_thread() is not threading.main_thread()
        _thread.interrupt_main()
        ended.append(released.wait(60))

    monkeypatch.setattr(HyperscanSet, "_database", compile_slowly)
    with pytest.raises(KeyboardInterrupt):
        HyperscanSet([["a"]], Alphabet()).ends("a")
    assert ended == []
    released.set()


def test_a_matcher_that_has_run_pickles():
    rules, text = beryl.compile(RULES, backend="native"), f"{FILLER}secret=1"
    found = rules.match(text)
    copy, found = pickle.loads(pickle.dumps((rules, found)))
    assert (copy.scan(text), found.rule, found.span) == (["secret"], "secret", (2_000, 2_008))


def test_a_module_runs_without_hyperscan(tmp_path):
    source = beryl.transpile(RULES + embedded(KEYS, "pcre"), backend="native")
    assert "HyperscanPrefilter(" in source
    (tmp_path / "keys.py").write_text(source, "utf-8")
    script = """import sys
sys.modules.update(dict.fromkeys(["hyperscan", "beryl_runtime"]))
import keys
text = "- " * 2000 + "token=1 passwd=2"
print(keys.scan(text), keys.findall(text), keys.rules["token"].search(text).span)"""
    ran = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert (ran.stdout, ran.stderr) == ("['token'] ['token=1', 'passwd=2'] (4000, 4007)\n", "")


def test_only_the_native_back_end_names_hyperscan(capsys):
    assert "import hyperscan" not in beryl.transpile(RULES)
    for backend in ("auto", "native"):
        assert main(["-e", RULES, "--explain", "--backend", backend]) == 0
        assert ("Hyperscan" in capsys.readouterr().out) == (backend == "native")
